import type { Attrs, Logger } from "slogline";
import { assign, failure, interpolate, isAttrs, isError, isObject, messageOf, put, stateOf } from "#core";
import type { ValueRules } from "../values/rules.js";

/** pino's `(object?, message?, ...interpolated)`. */
export type PinoLogMethod = (first?: unknown, ...args: unknown[]) => void;

type Serializers = Record<string, (value: never) => unknown>;

/** The second argument of pino's `child`. */
export interface PinoChildOptions {
  /** `""` means inherit. */
  level?: string;
  serializers?: Serializers;
  msgPrefix?: string;
}

/** The part of pino's interface that frameworks and libraries use. */
export interface PinoLogger
  extends Record<"trace" | "debug" | "info" | "warn" | "error" | "fatal" | "silent", PinoLogMethod> {
  level: string;
  readonly levelVal: number;
  readonly levels: { values: Record<string, number>; labels: Record<number, string> };
  readonly msgPrefix: string | undefined;
  child(bindings: Record<string, unknown>, options?: PinoChildOptions): PinoLogger;
  bindings(): Record<string, unknown>;
  setBindings(bindings: Record<string, unknown>): void;
  isLevelEnabled(level: string): boolean;
  flush(done?: (error?: Error) => void): void;
}

const VALUES = { trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60 };
type Name = keyof typeof VALUES;
const NAMES = Object.keys(VALUES) as Name[];
const LEVELS = {
  values: { ...VALUES, silent: Infinity },
  labels: Object.fromEntries(NAMES.map((name) => [VALUES[name], name])),
};

/** pino's methods are called as methods, so `this` is always the adapter. */
function method(name: Name): PinoLogMethod {
  return function (this: PinoAdapter, ...args: unknown[]) {
    const { logger } = this;
    if (name !== "fatal" && !logger.enabled(name)) return;
    logger[name](...this.translate(args));
  };
}

class PinoAdapter {
  constructor(
    readonly logger: Logger,
    private readonly rules: ValueRules,
    // Not named `serializers`: Fastify would copy a property of that name over its own.
    private readonly shapers: Serializers = {},
    readonly msgPrefix: string | undefined = undefined,
    private bound: Attrs = {},
  ) {}

  get level(): string {
    return NAMES.find((name) => this.logger.enabled(name)) ?? "silent";
  }

  set level(level: string) {
    if (level) this.logger.setLevel(level);
  }

  get levelVal(): number {
    return VALUES[this.level as Name] ?? Infinity;
  }

  get levels(): PinoLogger["levels"] {
    return LEVELS;
  }

  silent(): void {}

  isLevelEnabled(level: string): boolean {
    return this.logger.enabled(level as Name);
  }

  child(bindings: Attrs, { level, serializers, msgPrefix }: PinoChildOptions = {}): PinoAdapter {
    let { shapers } = this;
    if (serializers) {
      shapers = { ...shapers };
      // Fastify chains its serializers through the prototype.
      for (const key in serializers) put(shapers, key, serializers[key]);
    }
    const prefix = msgPrefix ? (this.msgPrefix ?? "") + msgPrefix : this.msgPrefix;
    const logger = this.logger.with(this.serialize(bindings, shapers));
    const child = new PinoAdapter(logger, this.rules, shapers, prefix, assign({ ...this.bound }, bindings));
    child.level = level ?? "";
    return child;
  }

  bindings(): Attrs {
    return { ...this.bound };
  }

  setBindings(bindings: Attrs): void {
    this.bound = assign({ ...this.bound }, bindings);
    this.logger.setAttrs(this.serialize(bindings, this.shapers));
  }

  flush(done?: (error?: Error) => void): void {
    this.logger.flush().then(() => done?.());
  }

  /** Turns pino's arguments into ours. */
  translate(args: unknown[]): [string, ...unknown[]] {
    const { rules } = this;
    const hasObject = isObject(args[0]) || (args[0] == null && args.length > 1);
    const object = hasObject ? (args.shift() ?? undefined) : undefined;
    const attrs = this.serialize(isError(object) ? { err: object } : object, this.shapers);
    let message = "";
    if (typeof args[0] === "string") message = interpolate(args.shift() as string, args, rules);
    else if (args.length && !isObject(args[0])) message = String(args.shift() ?? "");
    else if (isAttrs(attrs) && typeof attrs.msg === "string") {
      message = attrs.msg;
      attrs.msg = undefined;
    }
    const err = isError(object) ? object : isAttrs(attrs) ? attrs.err : undefined;
    // Fastify logs an error's message as text, and quotes the URL when it has no route for it.
    if (isError(err)) message = rules.cleanErrorText(message || messageOf(err));
    else if (rules.redactor) message = rules.maskUrls(message);
    return [(this.msgPrefix ?? "") + message, attrs, ...args];
  }

  private serialize(object: unknown, shapers: Serializers): unknown {
    if (!isAttrs(object)) return object;
    const attrs = assign({}, object);
    for (const key of Object.keys(attrs)) {
      const shaper = Object.hasOwn(shapers, key) ? shapers[key] : undefined;
      if (shaper) put(attrs, key, this.shape(attrs[key], shaper));
    }
    return attrs;
  }

  private shape(value: unknown, shaper: Serializers[string]): unknown {
    try {
      const shaped = shaper(value as never);
      if (!isAttrs(shaped)) return shaped;
      // pino's error serializer, known by `raw`, copies every field: an HTTP client's credentials too.
      if (isError(value) && shaped.raw === value) return value;
      return typeof shaped.url === "string" ? { ...shaped, url: this.rules.maskUrls(shaped.url) } : shaped;
    } catch (thrown) {
      return isError(value) ? value : failure(thrown);
    }
  }
}

for (const name of NAMES) Object.assign(PinoAdapter.prototype, { [name]: method(name) });

/** Gives a logger pino's interface, as in `Fastify({ loggerInstance: toPino(log) })`. */
export function toPino(logger: Logger): PinoLogger {
  const { values: rules } = stateOf(logger, "toPino").refresh().settings;
  return new PinoAdapter(logger.withCallerSkip(1), rules) as unknown as PinoLogger;
}
