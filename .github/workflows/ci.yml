name: CI

on:
  push:
    branches: [main]
  pull_request:

jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian, where Chromium is an ordinary package.
    container: node:24-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # a test builds an earlier release
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run

  # The other systems have other pipes, renames and paths. Tests that need Linux's tools skip themselves.
  portable:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - run: npm run test:unit
