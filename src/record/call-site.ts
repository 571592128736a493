import { platform } from "#platform";
import type { PathShortener } from "../privacy/paths.js";

/** Where a log call was made. */
export interface Source {
  /** Empty at the top level of a module and in an anonymous function. */
  readonly function: string;
  readonly file: string;
  readonly line: number;
}

/** The public method that the user called. The stack is read from its caller on. */
export type Entrance = (...args: never[]) => unknown;

const V8_FRAME = /^\s*at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/;
const OTHER_FRAME = /^(.*?)@(.+):(\d+):(\d+)$/;

/** Reflect.set does not throw where the intrinsics are frozen. */
function withErrorSetting<T>(name: keyof ErrorConstructor, value: unknown, action: () => T): T {
  const before = Error[name];
  Reflect.set(Error, name, value);
  try {
    return action();
  } finally {
    Reflect.set(Error, name, before);
  }
}

/** Reads the stack as text, because that is where source maps are applied, whoever applies them. */
function stackBelow(entrance: Entrance): string | undefined {
  const holder: { stack?: unknown } = {};
  try {
    Error.captureStackTrace(holder, entrance);
    return typeof holder.stack === "string" ? holder.stack : undefined;
  } catch {
    return undefined;
  }
}

/** The caller of `entrance`, or the one `skip` frames above it. Nothing if the stack does not say. */
export function callSite(
  entrance: Entrance,
  skip: number,
  paths: PathShortener | undefined,
): Source | undefined {
  const read = () => stackBelow(entrance);
  // A program's own `prepareStackTrace` may give something other than text.
  const stack = withErrorSetting(
    "stackTraceLimit",
    skip + 1,
    () => read() ?? withErrorSetting("prepareStackTrace", undefined, read),
  );
  const frame = stack?.split("\n").filter((line) => /^\s*at |@/.test(line))[skip] ?? "";
  const [, name = "", found, line, column] = V8_FRAME.exec(frame) ?? OTHER_FRAME.exec(frame) ?? [];
  if (!found) return undefined;
  const original = platform.originalPosition(found, Number(line), Number(column));
  const file = original?.file ?? found;
  return {
    function: name.endsWith("<anonymous>") ? "" : name.replace(/ \[as .*/, ""),
    file: paths ? paths.shorten(file) : file,
    line: original?.line ?? Number(line),
  };
}
