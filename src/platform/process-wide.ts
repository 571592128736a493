import { internalSymbol } from "../support/symbols.js";

/** Something that holds records back and must let go of them before the process ends. */
export interface Pending {
  drain(): void;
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
  contextStore?: unknown;
  /** Goes up when a context that has inner ones is added to. */
  contextEdition: number;
  /** How many log calls are on the stack. Above one, a getter, handler or sink is logging. */
  depth: number;
  /** Who holds unwritten records, by destination. */
  pending: Map<unknown, Pending>;
  /** Standard sinks and open files, so that a hot reload makes no more of them. */
  sinks: Map<string, unknown>;
  crashLog?: { loggers: { logger: unknown }[]; stop(): void } | undefined;
  /** Whether a sink has been told never to block the program. */
  mustNotWait?: boolean;
  exitHook?: boolean;
  exiting?: boolean;
  /** What a user's handler is being given right now; see `guarded`. */
  handedOut?: unknown;
  warned: Set<string>;
  /** The console as it was before `captureConsole`. */
  console?: Console;
}

const host = globalThis as unknown as Record<symbol, ProcessWide | undefined>;
const ROOT = internalSymbol("root");

/** State that every loaded copy of the package has in common. */
export const processWide: ProcessWide = host[ROOT] ?? {
  epoch: 0,
  gates: new Map(),
  contextEdition: 0,
  sinks: new Map(),
  depth: 0,
  pending: new Map(),
  warned: new Set(),
};
host[ROOT] = processWide;

export const originalConsole = (): Console => processWide.console ?? console;
