import { aLevel, type LevelInput, parseLevel } from "../../record/levels.js";
import { consoleMethod } from "../../sinks/console-method.js";
import type { Sink, SinkOption } from "../../sinks/sink.js";
import { attempt } from "../../support/attempt.js";
import { checkOptions, isFunction, type Rule } from "../../support/checks.js";
import { type Attrs, displacedKey } from "../../values/attrs.js";
import { report } from "./console.js";
import { flushWhenHidden, watchPage } from "./page-flush.js";
import type { Output } from "./types.js";

/** Options of `jsonHandler`. */
interface JsonHandlerOptions {
  /** Such as `httpSink(url)`, or a function `(line, level)`. Default: the console. */
  sink?: SinkOption | undefined;
  /** The lowest level that this handler takes. Default: whatever its logger's level lets through. */
  level?: LevelInput | undefined;
}

const aSink: Rule = ["a sink or a function", (sink) => isFunction((sink as Sink | null)?.write ?? sink)];

/** As in the main entry: no half of a surrogate pair, and no character that a terminal obeys or a reader breaks lines at. */
const toJson = (plain: unknown): string =>
  JSON.stringify(plain).replace(/\\\\|\\ud[89a-f]..|[\x80-\x9f\u2028\u2029]/g, (found) => {
    if (found.length > 1) return found === "\\\\" ? found : "\ufffd";
    return `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });

/** In parts, since one object would move an integer key in front of the time. */
function toLine(head: Attrs, attrs: Attrs): string {
  const nameOf = (key: string) =>
    Object.hasOwn(head, key) ? displacedKey(key, (name) => name in attrs) : key;
  const members = toJson(
    Object.fromEntries(Object.entries(attrs).map(([key, value]) => [nameOf(key), value])),
  );
  return `${toJson(head).slice(0, -1)}${members === "{}" ? "" : ","}${members.slice(1)}\n`;
}

const toConsole = (line: string, level: number) => console[consoleMethod(level)](line.trimEnd());

/**
 * Writes each record as one line of JSON, the same as the main entry's.
 *
 * @example
 * configure({ also: [jsonHandler({ sink: httpSink("/logs"), level: "info" })] });
 */
export function jsonHandler(options: JsonHandlerOptions = {}): Output {
  checkOptions("jsonHandler of slogline/lite", options, {
    sink: aSink,
    level: aLevel,
  });
  const sink = (options.sink ?? toConsole) as Partial<Sink>;
  const take = (line: string, level: number) => {
    if (isFunction(sink)) return sink(line, level);
    // The second argument of any other `write` may mean something else, such as an encoding.
    return sink.flush && sink.close ? sink.write?.(line, level) : sink.write?.(line);
  };
  const calls = new Set<unknown>();
  async function flush() {
    if (calls.size > 0) await Promise.all(calls);
    await sink.flush?.();
  }
  watchPage();
  return {
    threshold: parseLevel(options.level),
    print({ label, value }, logger, msg, attrs) {
      const line = toLine(
        { time: new Date().toISOString(), level: label, ...(logger && { logger }), msg },
        attrs,
      );
      const call = attempt(() => take(line, value), report);
      if (call) calls.add(call);
      call?.then(() => calls.delete(call));
      if (sink.flush) flushWhenHidden(flush);
    },
    flush,
  };
}
