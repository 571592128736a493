// To compare your own handler, add a line like the slogline ones at the bottom.
import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { createWriteStream, openSync, writeSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { DestinationStream, LoggerOptions as PinoOptions } from "pino";
import type { Handler, LoggerOptions, Sink } from "slogline";
import { type Contender, contender } from "./adapter.js";
import { at, poolOf, seeded } from "./seeded.js";

type Slogline = typeof import("slogline");
type Pino = typeof import("pino");
type Method = (message: string, attrs?: never) => unknown;
type MessageFirst = Record<"info" | "debug" | "warn" | "error", Method>;

const messageFirst = {
  info: (log: MessageFirst, message: string, attrs?: object) =>
    attrs ? log.info(message, attrs as never) : log.info(message),
  debug: (log: MessageFirst, message: string, attrs: object) => log.debug(message, attrs as never),
  warn: (log: MessageFirst, message: string, error: Error) => log.warn(message, error as never),
  error: (log: MessageFirst, message: string, error: Error) => log.error(message, error as never),
};

/** The fastest destination known for a logger that makes strings: join the lines, write every 16 KiB. */
function joiningDestination(file: string) {
  const fd = openSync(file, "a");
  let pending = "";
  const flushSync = () => {
    if (pending) writeSync(fd, pending);
    pending = "";
  };
  return {
    flushSync,
    write(line: string) {
      pending += line;
      if (pending.length >= 16384) flushSync();
    },
  };
}

/** Keys with a shared prefix, UUIDs, short passwords and numbers. */
function madeUpSecrets(count: number): string[] {
  const { below, uuid } = seeded(7);
  const letters = (length: number) => poolOf(length, () => below(36).toString(36)).join("");
  const kinds = [
    () => `acme_key_${letters(32)}`,
    uuid,
    () => letters(6 + below(10)),
    () => `${1e11 + below(1e9)}`,
  ];
  return poolOf(count, (index) => at(kinds, index)());
}

interface Variant extends Pick<LoggerOptions, "redact"> {
  flush?: "always";
  isText?: boolean;
  from?: string;
  /** How many secrets are given to `addSecret`. */
  secrets?: number;
  also?(lib: Slogline): Handler;
}

const slogline = (makeHandler: (lib: Slogline, sink: Sink) => Handler, variant: Variant = {}) =>
  contender(async (file) => {
    const { flush, isText, redact, from = "slogline" } = variant;
    const lib: Slogline = await import(from);
    for (const secret of madeUpSecrets(variant.secrets ?? 0)) lib.addSecret(secret);
    const also = variant.also && { also: [variant.also(lib)] };
    const options = { handler: makeHandler(lib, lib.fileSink(file, { flush })), env: false, redact, ...also };
    const log = lib.createLogger(options);
    return {
      ...messageFirst,
      log,
      isText,
      child: (parent, attrs) => parent.with(attrs),
      named: (parent, name) => parent.child(name),
      flush: () => log.flush(),
      withSource: lib.createLogger({ ...options, source: true }),
      inContext: (attrs, run) => lib.withContext(attrs, () => run(log)),
    } satisfies import("./adapter.js").Adapter<typeof log>;
  });

type MakeOutput = (lib: Pino, file: string) => Promise<{ destination: DestinationStream; flush(): unknown }>;

const pino = (options: PinoOptions, makeOutput: MakeOutput, isText?: boolean) =>
  contender<import("pino").Logger>(async (file) => {
    const { default: lib } = await import("pino");
    const { destination, flush } = await makeOutput(lib, file);
    const store = new AsyncLocalStorage<object>();
    const contextual = lib({ ...options, mixin: () => ({ ...store.getStore() }) }, destination);
    return {
      log: lib(options, destination),
      isText,
      info: (log, message, attrs) => (attrs ? log.info(attrs, message) : log.info(message)),
      debug: (log, message, attrs) => log.debug(attrs, message),
      warn: (log, message, err) => log.warn({ err }, message),
      error: (log, message, err) => log.error({ err }, message),
      child: (parent, attrs) => parent.child(attrs),
      named: (parent, name) => parent.child({ name }),
      flush,
      inContext: (attrs, run) => store.run(attrs, () => run(contextual)),
    };
  });

const batched: MakeOutput = async (_, file) => {
  const destination = joiningDestination(file);
  return { destination, flush: destination.flushSync };
};

const synchronous: MakeOutput = async (lib, file) => ({
  destination: lib.destination({ dest: file, sync: true }),
  flush() {},
});

/** What `pino()` writes to when given nothing: asynchronous, with no way to ask for a flush. */
const asynchronous: MakeOutput = async (lib, file) => {
  const destination = lib.destination(openSync(file, "a"));
  return { destination, flush: () => Reflect.get(destination, "_writing") && once(destination, "drain") };
};

const pretty: MakeOutput = async (_, file) => {
  const { prettyFactory } = await import("pino-pretty");
  const prettify = prettyFactory({ colorize: true });
  const out = joiningDestination(file);
  return { destination: { write: (line) => out.write(prettify(line)) }, flush: out.flushSync };
};

const winston = contender<import("winston").Logger>(async (file) => {
  const { createLogger, format, transports } = (await import("winston")).default;
  const stream = createWriteStream(file, { fd: openSync(file, "a") });
  const log = createLogger({
    format: format.combine(format.timestamp(), format.json()),
    transports: [new transports.Stream({ stream })],
  });
  async function flush() {
    do await new Promise(setImmediate);
    while (log.writableLength || log.readableLength || stream.writableLength);
  }
  return {
    ...messageFirst,
    log,
    child: (parent, attrs) => parent.child(attrs),
    named: (parent, name) => parent.child({ name }),
    flush,
  };
});

const logtape = contender<import("@logtape/logtape").Logger>(async (file) => {
  const { configure, getLogger, jsonLinesFormatter, withContext } = await import("@logtape/logtape");
  const out = joiningDestination(file);
  await configure({
    sinks: { file: (record) => out.write(jsonLinesFormatter(record)) },
    loggers: [
      { category: "app", lowestLevel: "info", sinks: ["file"] },
      { category: ["logtape", "meta"], sinks: [] },
    ],
    contextLocalStorage: new AsyncLocalStorage(),
  });
  const log = getLogger("app");
  return {
    ...messageFirst,
    log,
    warn: (logger, message, err) => logger.warn(message, { err }),
    error: (logger, message, err) => logger.error(message, { err }),
    child: (parent, attrs) => parent.with(attrs as Record<string, unknown>),
    named: (parent, name) => parent.getChild(name),
    flush: out.flushSync,
    inContext: (attrs, run) => withContext(attrs as Record<string, unknown>, () => run(log)),
  };
});

const tslog = contender<import("tslog").Logger<unknown>>(async (file) => {
  const { Logger } = await import("tslog");
  const out = joiningDestination(file);
  const log = new Logger<unknown>({ type: "hidden", minLevel: "INFO", stack: { capture: "off" } });
  log.attachTransport({ format: "json", write: (_, line) => out.write(`${line}\n`) });
  return {
    ...messageFirst,
    log,
    child: (parent, bindings) => parent.getSubLogger({ bindings: bindings as Record<string, unknown> }),
    named: (parent, name) => parent.getSubLogger({ name }),
    flush: out.flushSync,
  };
});

const json = ({ jsonHandler }: Slogline, sink: Sink) => jsonHandler({ sink });
const text = ({ textHandler }: Slogline, sink: Sink) => textHandler({ sink, color: true });

/** The nearest that pino comes to our default rules: their commonest keys, at the top and one level down. */
const REDACTED_PATHS = "password secret token authorization cookie apiKey accessToken refreshToken"
  .split(" ")
  .flatMap((key) => [key, `*.${key}`]);

const OF_GUIDE = { redact: { env: true, keys: ["dateOfBirth"] }, secrets: 10 };

/** Another build of slogline, named by `--against`. */
function otherBuild(folder: string | undefined): Record<string, Contender> {
  if (!folder) return {};
  const from = pathToFileURL(resolve(folder, "dist/index.js")).href;
  return { "other json": slogline(json, { from }), "other text": slogline(text, { from, isText: true }) };
}

export const contenders: Record<string, Contender> = {
  "slogline json": slogline(json),
  // A second handler waits for errors, as Sentry's does.
  "slogline also": slogline(json, { also: (lib) => lib.handlerFrom(() => {}, { level: "error" }) }),
  "slogline gcp": slogline(({ jsonHandler }, sink) => jsonHandler({ sink, preset: "gcp" })),
  "slogline guide": slogline(json, OF_GUIDE),
  // The guide's last step, but for the network: a second handler makes a line of each record.
  "slogline twice": slogline(json, { ...OF_GUIDE, also: (lib) => lib.jsonHandler({ sink() {} }) }),
  "slogline exact": slogline(json, { redact: { defaults: "exact" } }),
  "slogline personal": slogline(json, { redact: { personal: true } }),
  "slogline secrets": slogline(json, { secrets: 1000 }),
  "slogline logfmt": slogline(({ logfmtHandler }, sink) => logfmtHandler({ sink }), { isText: true }),
  "slogline text": slogline(text, { isText: true }),
  "slogline always": slogline(json, { flush: "always" }),
  ...otherBuild(process.env.BENCH_AGAINST),
  "pino batched": pino({ base: null }, batched),
  "pino redacting": pino({ base: null, redact: REDACTED_PATHS }, batched),
  "pino sync": pino({ base: null }, synchronous),
  "pino default": pino({}, asynchronous),
  "pino-pretty": pino({ base: null }, pretty, true),
  winston,
  logtape,
  tslog,
};
