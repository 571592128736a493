import type { PinoRedact, Serializers } from "./shaping.js";

/** pino's `(object?, message?, ...interpolated)`. */
export type PinoLogMethod = (first?: unknown, ...args: unknown[]) => void;

/** The second argument of pino's `child`. Any other option gets a warning. */
export interface PinoChildOptions {
  /** `""` means inherit. */
  level?: string | undefined;
  serializers?: Serializers | undefined;
  redact?: PinoRedact | undefined;
  msgPrefix?: string | undefined;
  /** More levels, by their numbers on pino's scale. Each becomes a method. */
  customLevels?: Record<string, number> | undefined;
}

/** The part of pino's interface that frameworks and libraries use. */
export interface PinoLogger
  extends Record<"trace" | "debug" | "info" | "warn" | "error" | "fatal" | "silent", PinoLogMethod> {
  level: string;
  readonly levelVal: number;
  readonly levels: { values: Record<string, number>; labels: Record<number, string> };
  readonly msgPrefix: string | undefined;
  child(bindings: Record<string, unknown>, options?: PinoChildOptions | null): PinoLogger;
  bindings(): Record<string, unknown>;
  setBindings(bindings: Record<string, unknown>): void;
  isLevelEnabled(level: string): boolean;
  flush(done?: (error?: Error) => void): void;
}

type EventName = string | symbol;
type Listener = (...args: never[]) => void;

/** What `toPino` gives: a `PinoLogger` that also fits where the type is pino's own `Logger`. */
export interface FullPinoLogger extends PinoLogger {
  /** The release of pino whose interface this follows. */
  readonly version: string;
  /** Has no effect, as in pino. */
  useLevelLabels: boolean;
  levelVal: number;
  /** Called with each child that is made. */
  onChild(child: object): void;
  /** The logger's own levels, and those given to `child`. */
  readonly customLevels: Record<never, number>;
  readonly useOnlyCustomLevels: boolean;
  child<Custom extends string = never>(
    bindings: Record<string, unknown>,
    options?: (PinoChildOptions & { customLevels?: Record<Custom, number> | undefined }) | null,
  ): this & Record<Custom, PinoLogMethod> & { customLevels: Record<Custom, number> };
  /** The one event that is emitted for you is `level-change`. */
  emit(event: EventName, ...args: unknown[]): boolean;
  on(event: EventName, listener: Listener): this;
  addListener(event: EventName, listener: Listener): this;
  once(event: EventName, listener: Listener): this;
  prependListener(event: EventName, listener: Listener): this;
  prependOnceListener(event: EventName, listener: Listener): this;
  off(event: EventName, listener: Listener): this;
  removeListener(event: EventName, listener: Listener): this;
  removeAllListeners(event?: EventName): this;
  listeners(event: EventName): ((...args: unknown[]) => void)[];
  rawListeners(event: EventName): ((...args: unknown[]) => void)[];
  listenerCount(event: EventName): number;
  eventNames(): EventName[];
  setMaxListeners(count: number): this;
  getMaxListeners(): number;
}
