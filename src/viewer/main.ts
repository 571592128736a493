#!/usr/bin/env node
import { fstatSync } from "node:fs";
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { runCommand } from "./command.js";
import { Screen } from "./output/screen.js";

const YOUNG_BYTES = 16 << 20;

const screen = new Screen(process);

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

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") screen.leave();
  screen.say(`cannot write: ${error.message}`);
  process.exit(1);
});

// With `2>&1 | head` the notices have no reader either.
process.stderr.on("error", () => {});

keepHeapSmall();
process.exitCode = await runCommand(process.argv.slice(2), process, screen, outliveWriter);
