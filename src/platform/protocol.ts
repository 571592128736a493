import type { ContextStore } from "./platform.js";

// How the releases of slogline in one process work together. Every release from 0.3 on reads this object, so
// NOTHING HERE MAY EVER CHANGE: not its symbol, its fields, nor the shape of a context. The same holds for what
// crosses it inside attrs: the symbols in values/wrappers.ts, the classes in values/stand-ins.ts, and `SPREAD`.

/** One release's default logger. Its members are public API, which is kept for good too. */
export interface Host<Logger = unknown> {
  /** The same for the ESM and CommonJS builds of a release. */
  readonly release: object;
  readonly log: Logger;
  libraryLogger(name: string): Logger;
}

/** One `withContext` call. */
export interface Context {
  /** Those added by this call and by `addContext` inside it. */
  attrs: Record<string, unknown>;
  outer: Context | undefined;
  isRequest: boolean;
  /** Loggers also write from this level up. It is inherited. */
  readonly level: number | undefined;
  /** From a request's `traceparent` header, for records that have no `trace_id` otherwise. It is inherited. */
  readonly traceId: string | undefined;
}

interface Protocol {
  /** The release that was loaded first. */
  first?: Host;
  /** The release whose `configure` or `setDefault` is in force. All others write through it. */
  chosen?: Host | undefined;
  contexts?: ContextStore<Context>;
  /** The lowest level that any context has ever had. */
  lowestLevel: number;
  /** Each release's listener for a change of `chosen` or `lowestLevel`. */
  readonly listeners: Map<object, () => void>;
  hasWarned?: boolean;
}

const KEY = Symbol.for("slogline.protocol");
const shared = globalThis as unknown as Record<symbol, Protocol | undefined>;

export const protocol: Protocol = shared[KEY] ?? { lowestLevel: Infinity, listeners: new Map() };
shared[KEY] = protocol;

export function announceChange(): void {
  for (const listener of protocol.listeners.values()) listener();
}
