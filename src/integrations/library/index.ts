import type { Logger } from "slogline";
import { type Host, protocol } from "../../platform/protocol.js";

// This file is all that a library carries, so it imports nothing but the protocol.

type Methods = Record<string, (...args: unknown[]) => unknown>;

const WRITING = "verbose trace debug info ok success warn error fail fatal log".split(" ");
const DERIVING = "child with withGroup withLevel withFormat withCallerSkip".split(" ");
const SETTING = ["setAttrs", "setLevel", "setFormat"];
/** Of these calls, so many are kept to be made again if the app's logger changes. */
const MAX_SETTINGS = 100;

const symbol = (name: "dispose" | "asyncDispose"): symbol => Symbol[name] ?? Symbol.for(`Symbol.${name}`);
const nothing = () => {};

/** A logger that stands for the one that `derive` gives on whichever release is the app's. */
function standIn(name: string, derive: (host: Host<Logger>) => unknown): Logger {
  const settings: [method: string, args: unknown[]][] = [];
  let known: Host | undefined;
  let real: Methods | undefined;
  /** The same, with a call site one frame up, past this stand-in. */
  let writer: Methods | undefined;
  const find = () => {
    const host = protocol.chosen ?? protocol.first;
    if (host && host !== known) {
      real = derive(host as Host<Logger>) as Methods;
      for (const [method, args] of settings) real[method]?.(...args);
      writer = real.withCallerSkip?.(1) as Methods;
      known = host;
    }
    return real;
  };
  const flush = async () => void (await find()?.flush?.());
  const logger: Record<PropertyKey, unknown> = {
    name,
    get level() {
      return find()?.level ?? "off";
    },
    enabled: (level: unknown) => !!find()?.enabled?.(level),
    timer: (...args: unknown[]) => find()?.timer?.(...args) ?? { end: nothing, [symbol("dispose")]: nothing },
    panic(message: unknown, ...args: unknown[]) {
      if (find()) writer?.panic?.(message, ...args);
      throw message instanceof Error ? message : new Error(String(message));
    },
    flush,
    close: flush,
    [symbol("asyncDispose")]: flush,
    [Symbol.for("slogline.logValue")]: () => `[Logger ${name}]`,
    // What lets a request logger or `toPino` take this logger.
    [Symbol.for("slogline.standsFor")]: find,
  };
  for (const method of WRITING)
    logger[method] = (...args: unknown[]) => void (find() && writer?.[method]?.(...args));
  for (const method of DERIVING) {
    logger[method] = (...args: unknown[]) =>
      // The app's release may be one whose `child` takes only a name.
      method === "child" && typeof args[0] === "object"
        ? standIn(name, () => find()?.with?.(args[0]))
        : standIn(method === "child" && args[0] ? `${name}.${args[0]}` : name, () =>
            find()?.[method]?.(...args),
          );
  }
  for (const method of SETTING) {
    logger[method] = (...args: unknown[]) => {
      find()?.[method]?.(...args);
      if (settings.push([method, args]) > MAX_SETTINGS) settings.shift();
    };
  }
  // Now, if it can be, so that attrs are captured as they are.
  find();
  return logger as unknown as Logger;
}

/**
 * A logger for a package to use. It writes through whichever slogline the app has loaded, with the app's level and
 * redaction. It is silent without one, and until the app has called `configure` or a rule in `LOG_LEVEL` names it.
 *
 * @example
 * const log = libraryLogger("my-lib");
 * log.debug("retrying", { attempt: 2 });
 */
export function libraryLogger(name: string, attrs?: object): Logger {
  if (typeof name !== "string" || !name)
    throw new TypeError("slogline: the name of a library's logger must be a string that is not empty");
  return standIn(name, (host) => host.libraryLogger(name).with(attrs));
}
