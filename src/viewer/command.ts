import { messageOf } from "../support/thrown.js";
import { parseFlags } from "./flags.js";
import { isPlainFile } from "./input/files.js";
import { findPager } from "./output/pager.js";
import type { Screen } from "./output/screen.js";
import { Run } from "./run.js";
import { Sources } from "./sources.js";
import type { Streams } from "./streams.js";
import { HELP, UsageError } from "./usage.js";

/** Set by the build. */
declare const VERSION: string;

async function view(args: string[], streams: Streams, screen: Screen, onPipe: () => void): Promise<number> {
  const flags = parseFlags(args);
  if (flags.help || flags.version) {
    streams.stdout.write(flags.help ? HELP : `${VERSION}\n`);
    return 0;
  }
  const { paths } = flags;
  const sources = new Sources(flags, streams, screen);
  const run = new Run(flags, sources, streams.stdout, screen);
  if (!flags.hasFiles && streams.stdin.isTTY) throw new UsageError("give a file, or pipe logs in");
  if (!paths.every((path) => sources.isReadable(path))) return 1;
  if (paths.includes("-") && !flags.follow) onPipe();
  const { isTTY, rows = 0 } = streams.stdout;
  if (flags.pages && isTTY && rows > 0 && !flags.follow && paths.every(isPlainFile))
    screen.pageWith(findPager());
  await run.start();
  return sources.hasFailed ? 1 : 0;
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
