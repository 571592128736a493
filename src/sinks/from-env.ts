import { platform } from "#platform";
import { standardSinks } from "#sinks";
import { unquote, warnOfEnv } from "../platform/env.js";
import { warnOnce } from "../platform/faults.js";
import { messageOf } from "../support/thrown.js";
import type { BaseSink, Sink } from "./sink.js";
import { splitSink } from "./split.js";

const OUTPUTS = "stdout, stderr or file:PATH";

/** Vercel takes a record's level from its stream: stdout is info, and stderr is error. */
function sinkForHost(): Sink | undefined {
  const isOnVercel = platform.env("VERCEL") === "1" && !(standardSinks.stdout() as BaseSink).isTerminal;
  return isOnVercel ? splitSink(undefined, undefined, "error") : undefined;
}

/** The sink that `LOG_OUTPUT` names. A file that cannot be opened must not cost the records. */
export function sinkFromEnv(): Sink | undefined {
  const text = unquote(platform.env("LOG_OUTPUT") ?? "");
  if (!text) return IS_BROWSER ? undefined : sinkForHost();
  const name = text.toLowerCase();
  if (name === "stdout" || name === "stderr") return standardSinks[name]();
  if (!/^file:\s*\S/.test(name)) return void warnOfEnv("LOG_OUTPUT", text, OUTPUTS);
  try {
    return standardSinks.file(name.startsWith("file:///") ? new URL(text) : unquote(text.slice(5)));
  } catch (error) {
    // Not to stdout: keeping that clean is a common reason to name a file.
    warnOnce(`writing to stderr in place of LOG_OUTPUT: ${messageOf(error)}`);
    return standardSinks.stderr();
  }
}
