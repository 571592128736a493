import { internalSymbol } from "../support/symbols.js";
import type { AsyncStore, ContextStore } from "./platform.js";

/** Something that holds records back and must let go of them before the process ends. */
export interface Pending {
  drain(): void;
  /** For one that cannot write at once: the end comes in `ms`, so send what matters most. */
  hurry?(ms: number): Promise<void>;
}

/** The loggers that one hook on the process serves. */
interface SharedHook {
  readonly loggers: { logger: unknown }[];
  stop(): void;
}

/** The time from one `beforeExit` to the next. */
export interface IdleRound {
  readonly startedAt: number;
  /** How many rounds in a row, before this one, only logging has kept alive. */
  readonly heldBefore: number;
  /** Whether a flush has been started in it. */
  isHeld: boolean;
  /** Whether work that a listener of this `beforeExit` started has logged. */
  hasWork?: boolean;
  /** Set while the event is emitted: first our own actions run, and then the program's listeners. */
  phase: "actions" | "first listeners" | "repeated listeners" | undefined;
}

interface ProcessWide {
  /** The state behind `log`, and the one that `setDefault` has put in its place. */
  ownDefault?: unknown;
  chosenDefault?: unknown;
  /** What `ownDefault` takes its settings from. */
  defaultRoot?: unknown;
  /** Whether the app has called `configure` or `setDefault`. */
  isConfigured?: boolean;
  /** Goes up when a logger with descendants changes. They notice at their next call; nobody tells them. */
  epoch: number;
  gates: Map<number, { min: number }>;
  /** Counts up, for keys that must differ. */
  serial: number;
  /** How many log calls are on the stack. Above one, a getter, handler or sink is logging. */
  depth: number;
  /** Who holds unwritten records, by destination. */
  pending: Map<unknown, Pending>;
  /** How many calls of users' handlers, sinks and `onError` have led to this moment, across awaits. */
  callDepth?: ContextStore<number>;
  /** Hides the secrets in a fault's message, by the default rules. Set with the first logger. */
  maskFault?: (text: string, error: unknown) => string;
  /** Whether an `onError` is running. */
  isReporting?: boolean;
  /** What to do, once, when the program has nothing left to do or the page is hidden. */
  atIdle: Set<() => void>;
  idleHook?: boolean;
  idleRound?: IdleRound;
  /** The round whose `beforeExit` listeners started the code that is running, across awaits. */
  idleWork?: AsyncStore<IdleRound> | undefined;
  /** Above zero while the listeners of a closing page run: how many more flushes their records may start. */
  lateFlushes?: number;
  /** Whether the flush that is being started is the last, and has little time. */
  isLastFlush?: boolean;
  /** The flushes of outputs that the default logger has had, and that still hold records. */
  replaced?: Set<() => Promise<void>>;
  /** What a subpath that ships records is doing at this moment, across awaits. */
  ownWork?: ContextStore<unknown>;
  /** The diagnostics channels that pass that on. Node would forget one that nobody holds. */
  requestChannels?: unknown[];
  /** Standard sinks and open files, so that a hot reload makes no more of them. */
  sinks: Map<string, unknown>;
  crashLog?: SharedHook | undefined;
  signalFlush?: SharedHook | undefined;
  /** Set while a signal is shutting the program down: when its flush has to end. */
  signalDeadline?: number | undefined;
  /** Whether a sink has been told never to block the program. */
  mustNotWait?: boolean;
  exitHook?: boolean;
  exiting?: boolean | undefined;
  warned: Set<string>;
  /** For the copy of an error in a record, the error that it was made from. Kept once there is a user's handler to ask. */
  originals?: WeakMap<object, Error>;
  /** The console as it was before `captureConsole`. */
  console?: Console;
}

const host = globalThis as unknown as Record<symbol, ProcessWide | undefined>;
const ROOT = internalSymbol("root");

/** State that the ESM and CommonJS builds of this release have in common. For other releases, see protocol.ts. */
export const processWide: ProcessWide = host[ROOT] ?? {
  epoch: 0,
  gates: new Map(),
  atIdle: new Set(),
  sinks: new Map(),
  serial: 0,
  depth: 0,
  pending: new Map(),
  warned: new Set(),
};
host[ROOT] = processWide;

/** On a subpath's function for `handlerFrom`, which then gets the logger's `onError` as its second argument. */
export const TAKES_ON_ERROR = internalSymbol("takesOnError");

export const originalConsole = (): Console => processWide.console ?? console;
