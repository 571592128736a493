#!/usr/bin/env node
import { accessSync, constants, fstatSync, statSync } from "node:fs";
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { codeOf, messageOf } from "../support/thrown.js";
import { parseFlags } from "./flags.js";
import { isPlainFile } from "./input/files.js";
import { findPager } from "./output/pager.js";
import { Screen } from "./output/screen.js";
import { Run } from "./run.js";
import { HELP, UsageError } from "./usage.js";

/** Set by the build. */
declare const VERSION: string;

const YOUNG_BYTES = 16 << 20;

const screen = new Screen();

function isReadable(path: string, run: Run, mayComeLater: boolean): boolean {
  try {
    if (path === "-") return true;
    accessSync(path, constants.R_OK);
    if (statSync(path).isDirectory()) throw new Error("it is a directory");
    return true;
  } catch (error) {
    if (mayComeLater && codeOf(error) === "ENOENT") return true;
    run.complain(path, error);
    return false;
  }
}

/**
 * Over a long stream V8 would grow its space for new objects to 128 MB, for a gain of a few per cent, so it is stopped early.
 * An engine that does not know a flag complains aloud, so this is set only where it is known to exist.
 */
function keepHeapSmall(): void {
  const { v8, bun } = process.versions;
  if (bun || Number.parseInt(v8, 10) > 14) return;
  const watch = setInterval(() => {
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
    if (young && young.space_size < YOUNG_BYTES) return;
    setFlagsFromString("--semi-space-growth-factor=1");
    clearInterval(watch);
  }, 20).unref();
}

/** Ctrl-C reaches the whole of `node app | slogline`, and the app may log as it stops. A second one ends this too. */
function outliveWriter(): void {
  if (process.stdin.isTTY || fstatSync(0).isFile()) return;
  process.once("SIGINT", () => {
    setTimeout(() => screen.say("waiting for the input to end; press Ctrl-C again to quit"), 1000).unref();
  });
}

async function main(): Promise<void> {
  const flags = parseFlags(process.argv.slice(2));
  if (flags.help || flags.version) return void process.stdout.write(flags.help ? HELP : `${VERSION}\n`);
  const paths = flags.files.length ? flags.files : ["-"];
  const run = new Run(flags, paths, screen);
  if (!flags.files.length && process.stdin.isTTY) throw new UsageError("give a file, or pipe logs in");
  if (!paths.every((path) => isReadable(path, run, flags.follow))) return;
  keepHeapSmall();
  if (paths.includes("-") && !flags.follow) outliveWriter();
  const { isTTY, rows } = process.stdout;
  if (flags.pages && isTTY && rows > 0 && !flags.follow && paths.every(isPlainFile))
    screen.pageWith(findPager());
  await run.start();
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  screen.clearProgress();
  // The reader has seen enough, as with `| head`.
  if (error.code === "EPIPE") process.exit();
  screen.say(`cannot write: ${error.message}`);
  process.exit(1);
});

main().catch((error) => {
  screen.say(error instanceof UsageError ? `${error.message} (see slogline --help)` : messageOf(error));
  if (error instanceof UsageError) for (const line of error.place) process.stderr.write(`  ${line}\n`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
  return screen.end();
});
