import { platform } from "#platform";
import { type Context, currentContext } from "../src/record/context.js";
import { type Handler, HELD_BACK, type OwnHandler } from "../src/record/handler.js";
import { aLevel, DEBUG, ERROR, INFO, type LevelInput, parseLevel } from "../src/record/levels.js";
import type { OwnRecord } from "../src/record/record.js";
import { attempt } from "../src/support/attempt.js";
import { anInteger, checkOptions } from "../src/support/checks.js";
import { type Filter, FilteringHandler, LEVEL_RULES, type LevelOption } from "./base.js";
import { exposed } from "./exposed.js";
import { guarded } from "./guarded.js";

/** Options of `fingersCrossedHandler`. */
export interface FingersCrossedOptions extends LevelOption {
  /** The lowest level that is held. Default: debug, or the logger's level if that is lower. */
  level?: LevelInput | undefined;
  /** From this level up, records are written at once. Default: `"info"`. */
  passLevel?: LevelInput | undefined;
  /** From this level up, a record first releases those held. Default: `"error"`. */
  triggerLevel?: LevelInput | undefined;
  /** How many records are held for each context; the oldest make way. Default: 100. */
  size?: number | undefined;
}

type Settings = Record<"passLevel" | "triggerLevel" | "size", number> & {
  level: number | undefined;
  independent: boolean;
};

interface Held {
  /** Writes the record, in the span that it was logged in. Gone once it has. */
  write: (() => void) | undefined;
  readonly serial: number;
  readonly context: object;
}

class FingersCrossed implements Filter {
  /** Weak, so that the records of a request that ended well go with its context. */
  private readonly held = new WeakMap<object, Held[]>();
  private serial = 0;

  constructor(private readonly settings: Settings) {}

  enabled(inner: OwnHandler, level: number, fallback: number, logger: string | undefined): boolean {
    const isWanted = level >= this.settings.passLevel || level >= this.lowest(fallback);
    return isWanted && inner.enabled(level, this.fallbackFor(level, fallback), logger);
  }

  private lowest(fallback: number): number {
    return this.settings.level ?? Math.min(fallback, DEBUG);
  }

  /** The `fallback` for the handler behind this one. */
  private fallbackFor(level: number, fallback: number): number {
    const { independent, passLevel } = this.settings;
    return (fallback === HELD_BACK ? independent : level < passLevel) ? this.lowest(fallback) : fallback;
  }

  /** The current context and those around it. Records outside any context are held under the handler. */
  private lineage(): object[] {
    const contexts: Context[] = [];
    for (let context = currentContext(); context; context = context.outer) contexts.push(context);
    return contexts.length ? contexts : [this];
  }

  handle(inner: OwnHandler, given: OwnRecord): void {
    const { passLevel, triggerLevel } = this.settings;
    const fallback = this.fallbackFor(given.level, given.origin.fallback);
    const record =
      fallback === given.origin.fallback ? given : { ...given, origin: { ...given.origin, fallback } };
    if (record.level >= triggerLevel) this.release();
    else if (record.level < passLevel) return this.hold(inner, record);
    inner.handle(record);
  }

  /** Listed in the outer contexts too, since a request may fail after one of its steps has ended. */
  private hold(inner: OwnHandler, record: OwnRecord): void {
    const contexts = this.lineage();
    const write = platform.bindToNow(() => attempt(() => inner.handle(record), record.origin.report));
    const entry: Held = { write, serial: this.serial++, context: contexts[0] as object };
    for (const context of contexts) {
      const list = this.held.get(context) ?? [];
      if (list.push(entry) > this.settings.size) list.shift();
      this.held.set(context, list);
    }
  }

  /** Writes what this context and its inner ones logged, and what the outer ones logged themselves. */
  private release(): void {
    const due = this.lineage().flatMap((context, depth) =>
      (this.held.get(context) ?? []).filter((entry) => depth === 0 || entry.context === context),
    );
    for (const entry of due.sort((a, b) => a.serial - b.serial)) {
      const { write } = entry;
      entry.write = undefined;
      write?.();
    }
  }
}

/**
 * Holds debug records back, for each `withContext` separately, and writes them as they were when
 * logged only if an error follows.
 *
 * @example
 * configure({ handler: fingersCrossedHandler(jsonHandler()) }); // debug records, only before an error
 */
export function fingersCrossedHandler(handler: Handler, options: FingersCrossedOptions = {}): Handler {
  const inner = guarded(handler, "the first argument of fingersCrossedHandler");
  const rules = { ...LEVEL_RULES, passLevel: aLevel, triggerLevel: aLevel, size: anInteger(1) };
  checkOptions("fingersCrossedHandler", options, rules);
  const { level, independent = false, passLevel, triggerLevel, size = 100 } = options;
  const settings = {
    level: parseLevel(level),
    independent,
    passLevel: parseLevel(passLevel) ?? INFO,
    triggerLevel: parseLevel(triggerLevel) ?? ERROR,
    size,
  };
  return exposed(new FilteringHandler(inner, new FingersCrossed(settings)));
}
