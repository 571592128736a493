import { type Handler, handlerFrom, type LevelOption, type LogRecord, originalError } from "slogline";
import { now } from "../../platform/clock.js";
import { isTooLate } from "../../platform/ending.js";
import { processWide, TAKES_ON_ERROR } from "../../platform/process-wide.js";
import { aBoolean, checkedLater, checkOptions, isFunction, isObject, reject } from "../../support/checks.js";
import { type LoggedError, locateError } from "../../values/error-shape.js";
import { currentWork } from "../shipping/own-work.js";
import type { OnError } from "../shipping/reports.js";
import { claim, guardClaims } from "./claims.js";
import { type Client, type Hint, OURS, type Ours } from "./client.js";
import { rebuild } from "./errors.js";
import { Receipts } from "./receipts.js";

type Severity = "debug" | "info" | "warning" | "error" | "fatal";

/** What `sentryHandler` uses of a Sentry SDK, such as `import * as Sentry from "@sentry/node"`. */
export interface SentryLike {
  captureException(error: unknown, hint?: object): unknown;
  captureEvent(event: object, hint?: object): unknown;
  addBreadcrumb(breadcrumb: object): void;
  flush?(timeout?: number): PromiseLike<boolean>;
  getClient?(): unknown;
  logger?: object;
}

/** Options of `sentryHandler`. */
export interface SentryHandlerOptions extends LevelOption {
  /** From this level up a record is an event, and below it a breadcrumb. Default: `"error"`. */
  errorLevel?: LevelOption["level"];
  /** Whether records also go to Sentry's logs. Default: whether the SDK's own `enableLogs` is true. */
  logs?: boolean | undefined;
}

const FLUSH_MS = 2000;
/** Groups as no fingerprint does, but Sentry's Dedupe takes the event for another. */
const PAST_DEDUPE = { fingerprint: ["{{ default }}"] };

/** Sentry's logs call `warning` "warn", and have `trace` too. */
const NAMES: [from: number, severity: Severity, logMethod: string][] = [
  [12, "fatal", "fatal"],
  [8, "error", "error"],
  [4, "warning", "warn"],
  [0, "info", "info"],
  [-4, "debug", "debug"],
];

/** A program that is still there this long after `beforeExit` is not waiting for its logs. */
const ENDING_MS = 30_000;

/** The SDK sends its logs at each `beforeExit`, so one more entry each time would keep the program alive. */
const isTooLateForLogs = (): boolean =>
  isTooLate() && now() < (processWide.idleRound?.startedAt ?? 0) + ENDING_MS;

const clients = new WeakMap<Client, Receipts>();

/** Hooks into a client once, however many handlers a hot reload makes. */
function watch(client: Client): Receipts {
  if (!clients.has(client)) {
    guardClaims(client);
    clients.set(client, new Receipts(client));
  }
  return clients.get(client) as Receipts;
}

/**
 * Sends errors to Sentry as events, and other records as breadcrumbs, all redacted. Call `Sentry.init` as usual.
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
  checkOptions("sentryHandler", options, {
    level: checkedLater,
    independent: checkedLater,
    errorLevel: checkedLater,
    logs: aBoolean,
  });
  // A handler knows how to read a level.
  const events = handlerFrom(() => {}, { level: options.errorLevel ?? "error" });

  const getClient = () => Sentry.getClient?.() as Client | undefined;

  function capture(original: Error | undefined, action: (hint: { [OURS]: Ours }) => void): void {
    const client = getClient();
    const ours = { original, isEcho: !!currentWork() };
    if (isObject(client)) watch(client).capture(ours, () => action({ [OURS]: ours }));
    else action({ [OURS]: ours });
  }

  /** Tells whether the error needed an event. */
  function captureError(
    error: LoggedError,
    context: { level: Severity; tags: object; extra: object },
  ): boolean {
    const original = originalError(error);
    const send = (mechanism: Hint["mechanism"], more?: object) =>
      capture(original, (hint) =>
        Sentry.captureException(rebuild(error), {
          ...hint,
          mechanism,
          captureContext: { ...context, ...more },
        }),
      );
    const captureCrash = ({ mechanism, captureContext }: Hint) =>
      send(mechanism, { ...PAST_DEDUPE, level: captureContext?.level ?? context.level });
    const isCrash = context.level === "fatal";
    const needed = original ? claim(original, isCrash, captureCrash) : "first";
    if (needed)
      send({ type: "auto.log.slogline", handled: !isCrash }, needed === "second" ? PAST_DEDUPE : undefined);
    return !!needed;
  }

  function take({ time, level: value, logger, msg: message, attrs }: LogRecord, onError?: OnError): void {
    const client = getClient();
    const [, level, logMethod] = NAMES.find(([from]) => value >= from) ?? [0, "debug", "trace"];
    const tags = logger ? { logger } : {};
    const wantsLogs = options.logs ?? client?.getOptions?.().enableLogs === true;
    const toLogs = wantsLogs && Reflect.get(Sentry.logger ?? {}, logMethod);
    if (isFunction(toLogs)) {
      if (!isTooLateForLogs()) toLogs(message, { ...attrs, ...tags });
      else if (isObject(client)) watch(client).reports.lose([{ isEcho: true }], "too late for its logs");
    }
    if (events.enabled(value)) {
      if (isObject(client)) watch(client).reports.follow(onError);
      const error = locateError(attrs)?.[1];
      if (!error)
        return capture(undefined, (hint) =>
          Sentry.captureEvent({ message, level, tags, extra: attrs }, hint),
        );
      if (captureError(error, { level, tags, extra: { msg: message, ...attrs } })) return;
    }
    Sentry.addBreadcrumb({ timestamp: time / 1000, level, category: logger || "log", message, data: attrs });
  }

  async function flush(): Promise<void> {
    const client = getClient();
    const isDone = await Sentry.flush?.(FLUSH_MS);
    if (client) clients.get(client)?.reports.drain();
    // Before `Sentry.init` there is no client and nothing to send, and yet the flush says that it failed.
    if (isDone === false && (client || !Sentry.getClient))
      throw Object.assign(new Error(`Sentry has not sent all its events after ${FLUSH_MS / 1000} s`), {
        lost: 0,
      });
  }

  return handlerFrom(Object.assign(take, { [TAKES_ON_ERROR]: true }), {
    level: options.level,
    independent: options.independent,
    flush,
  });
}
