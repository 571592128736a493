import { platform } from "#platform";
import { attempt, type Report } from "../support/attempt.js";
import { escapeControls } from "../support/escape.js";
import { codeOf, DROPPED, messageOf } from "../support/thrown.js";
import { processWide } from "./process-wide.js";

const QUIET_MS = 10_000;
const LINES_PER_PERIOD = 10;
const MAX_WARNINGS = 1000;
const recent = new Set<string>();
let periodStart = 0;
let unreported = 0;

function warn(text: string): void {
  platform.warn(`slogline: ${escapeControls(text.slice(0, 1000))}`);
}

export function warnOnce(text: string): void {
  if (processWide.warned.has(text)) return;
  if (processWide.warned.size >= MAX_WARNINGS) processWide.warned.clear();
  processWide.warned.add(text);
  warn(text);
}

/** Hides the secrets in the message of `error`. */
type FaultMask = (text: string, error: unknown) => string;

/** One line on stderr, and the same line not again for ten seconds. A sink's fault may well quote its credentials. */
export function printFault(error: unknown, mask: FaultMask | undefined): void {
  const now = platform.now();
  if (Math.abs(now - periodStart) > QUIET_MS) {
    periodStart = now;
    recent.clear();
  }
  const text = messageOf(error);
  if (codeOf(error) !== DROPPED && (recent.has(text) || recent.size >= LINES_PER_PERIOD)) {
    unreported++;
    return;
  }
  recent.add(text);
  const masked = mask ? mask(text, error) : text;
  warn(unreported ? `${masked} (and ${unreported} earlier faults not shown)` : masked);
  unreported = 0;
}

/** The default `onError`, under the default rules of redaction. */
export const reportToStderr: Report = (error) => printFault(error, processWide.maskFault);

export const callDepth = (): number => processWide.callDepth?.getStore() ?? 0;

/** Calls a user's handler, sink or `onError` so that a record which it causes, however much later, can be told. */
export function callCounted<T>(action: () => T): T {
  processWide.callDepth ??= platform.contextStore();
  return processWide.callDepth.run(callDepth() + 1, action);
}

/** Wraps a user's `onError`, which may throw, or log through the very sink that failed. Those faults go to `print`. */
export function reporter(onError: ((error: Error) => void) | undefined, print = reportToStderr): Report {
  if (!onError) return print;
  return (thrown) => {
    if (processWide.isReporting) return print(thrown);
    processWide.isReporting = true;
    attempt(() => {
      const error = thrown instanceof Error ? thrown : new Error(messageOf(thrown), { cause: thrown });
      return callCounted(() => onError(error));
    }, print);
    processWide.isReporting = false;
  };
}
