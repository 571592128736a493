import { accessSync, constants, statSync } from "node:fs";
import { codeOf, messageOf } from "../support/thrown.js";
import { parseFlags } from "./flags.js";
import { isPlainFile } from "./input/files.js";
import { findPager } from "./output/pager.js";
import type { Screen } from "./output/screen.js";
import { Run } from "./run.js";
import type { Streams } from "./streams.js";
import { HELP, UsageError } from "./usage.js";

/** Set by the build. */
declare const VERSION: string;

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

async function view(args: string[], streams: Streams, screen: Screen, onPipe: () => void): Promise<number> {
  const flags = parseFlags(args);
  if (flags.help || flags.version) {
    streams.stdout.write(flags.help ? HELP : `${VERSION}\n`);
    return 0;
  }
  const paths = flags.files.length ? flags.files : ["-"];
  const run = new Run(flags, paths, streams, screen);
  if (!flags.files.length && streams.stdin.isTTY) throw new UsageError("give a file, or pipe logs in");
  if (!paths.every((path) => isReadable(path, run, flags.follow))) return 1;
  if (paths.includes("-") && !flags.follow) onPipe();
  const { isTTY, rows = 0 } = streams.stdout;
  if (flags.pages && isTTY && rows > 0 && !flags.follow && paths.every(isPlainFile))
    screen.pageWith(findPager());
  await run.start();
  return run.hasFailed ? 1 : 0;
}

/** Runs the command, and gives its exit status. `onPipe` is called if it is to read standard input to its end. */
export async function runCommand(
  args: string[],
  streams: Streams,
  screen: Screen,
  onPipe = () => {},
): Promise<number> {
  try {
    return await view(args, streams, screen, onPipe);
  } catch (error) {
    screen.say(error instanceof UsageError ? `${error.message} (see slogline --help)` : messageOf(error));
    if (error instanceof UsageError) for (const line of error.place) streams.stderr.write(`  ${line}\n`);
    await screen.end();
    return error instanceof UsageError ? 2 : 1;
  }
}
