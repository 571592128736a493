import { type Handler, handlerFrom, type LevelName, type LogRecord, originalError } from "slogline";
import { aBoolean, checkedLater, checkOptions, isFunction, isObject, reject } from "../../support/checks.js";
import { type LoggedError, locateError } from "../../values/error-shape.js";
import { rebuild } from "./errors.js";

type Severity = "debug" | "info" | "warning" | "error" | "fatal";

/** What `sentryHandler` uses of a Sentry SDK, such as `import * as Sentry from "@sentry/node"`. */
export interface SentryLike {
  captureException(error: unknown, hint?: object): unknown;
  captureEvent(event: object): unknown;
  addBreadcrumb(breadcrumb: object): void;
  flush?(timeout?: number): PromiseLike<boolean>;
  getClient?(): unknown;
  logger?: object;
}

/** Options of `sentryHandler`. */
export interface SentryHandlerOptions {
  /** The lowest level that Sentry gets at all. Default: whatever the logger's level lets through. */
  level?: LevelName | "off" | number;
  /** From this level up a record is an event, and below it a breadcrumb. Default: `"error"`. */
  errorLevel?: LevelName | "off" | number;
  /** Whether records also go to Sentry's logs, where the SDK has those on. Default: true. */
  logs?: boolean;
}

const FLUSH_MS = 2000;

/** Sentry's logs call `warning` "warn", and have `trace` too. */
const NAMES: [from: number, severity: Severity, logMethod: string][] = [
  [12, "fatal", "fatal"],
  [8, "error", "error"],
  [4, "warning", "warn"],
  [0, "info", "info"],
  [-4, "debug", "debug"],
];

/** The errors that have had their event. Not marked, as Sentry would, since a log call changes nothing. */
const reported = new WeakSet<object>();
const watchedClients = new WeakSet<object>();

/** Whether this error needs an event. If so, Sentry's own integrations will pass it over from now on. */
function claim(logged: LoggedError, client: unknown): boolean {
  const original = originalError(logged);
  if (!original) return true;
  if (reported.has(original) || "__sentry_captured__" in original) return false;
  reported.add(original);
  if (isObject(client) && isFunction(client.addEventProcessor) && !watchedClients.has(client)) {
    watchedClients.add(client);
    client.addEventProcessor((event: object, hint?: { originalException: object }) =>
      hint && reported.has(hint.originalException) ? null : event,
    );
  }
  return true;
}

/**
 * Sends errors to Sentry as events, and other records as breadcrumbs and logs, all redacted. Call `Sentry.init` as usual.
 *
 * @example
 * configure({ also: [sentryHandler(Sentry)] });
 */
export function sentryHandler(Sentry: SentryLike, options: SentryHandlerOptions = {}): Handler {
  if (!isFunction(Sentry?.captureException))
    reject(
      "the first argument of sentryHandler",
      'the SDK, as in `import * as Sentry from "@sentry/node"`',
      Sentry,
    );
  checkOptions("sentryHandler", options, { level: checkedLater, errorLevel: checkedLater, logs: aBoolean });
  // A handler knows how to read a level.
  const events = handlerFrom(() => {}, { level: options.errorLevel ?? "error" });

  function take({ time, level: value, logger, msg: message, attrs }: LogRecord): void {
    const [, level, logMethod] = NAMES.find(([from]) => value >= from) ?? [0, "debug", "trace"];
    const tags = logger ? { logger } : {};
    const toLogs = options.logs !== false && Reflect.get(Sentry.logger ?? {}, logMethod);
    if (isFunction(toLogs)) toLogs(message, { ...attrs, ...tags });
    const error = events.enabled(value) ? locateError(attrs)?.[1] : undefined;
    if (error && claim(error, Sentry.getClient?.())) {
      const captureContext = { level, tags, extra: { msg: message, ...attrs } };
      const mechanism = { type: "auto.log.slogline", handled: level !== "fatal" };
      Sentry.captureException(rebuild(error), { captureContext, mechanism });
    } else if (!error && events.enabled(value)) Sentry.captureEvent({ message, level, tags, extra: attrs });
    else
      Sentry.addBreadcrumb({
        timestamp: time / 1000,
        level,
        category: logger || "log",
        message,
        data: attrs,
      });
  }

  return handlerFrom(take, {
    level: options.level,
    flush: async () => void (await Sentry.flush?.(FLUSH_MS)),
  });
}
