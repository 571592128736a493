import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["*.test.js"],
    setupFiles: ["../helpers/setup.js"],
    testTimeout: 60_000,
    hookTimeout: 600_000,
  },
});
