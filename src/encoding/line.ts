import { platform } from "#platform";
import type { OwnRecord } from "../record/record.js";
import { Scope } from "../record/scope.js";
import { isObject } from "../support/checks.js";
import { TRUNCATED } from "../support/markers.js";
import { type Attrs, displacedKey, put } from "../values/attrs.js";
import { locateError } from "../values/error-shape.js";
import { fit } from "../values/limits.js";
import { Resolver, resolveValue } from "../values/resolve.js";
import { ValueRules } from "../values/rules.js";
import { formatTime, type Layout } from "./layout.js";

/** The values of a record's built-in fields. One that is undefined is left out. */
export interface Head {
  readonly time: unknown;
  readonly level: string | number;
  readonly logger: string | undefined;
  readonly msg: string;
  readonly source: unknown;
}

/** Writes the head, the bound attrs and a call's attrs, among which no key repeats. It may stop far past `maxSize`. */
type WriteLine = (head: Head, scope: Scope, attrs: Attrs, maxSize: number) => string;

export type LineFormat = (layout: Layout) => WriteLine;

const NO_SCOPE = new Scope();

/** Turns records into lines of JSON or logfmt, with no key twice and none past the size limit. */
export class LineEncoder {
  /** The keys that an attr may have to give way to. */
  private readonly special: Set<string>;
  private readonly format: WriteLine;

  constructor(
    readonly layout: Layout,
    format: LineFormat,
  ) {
    this.format = format(layout);
    const { keys, constants = {}, reserved = [] } = layout;
    this.special = new Set([...Object.values(keys), ...Object.keys(constants), ...reserved]);
  }

  encode(record: OwnRecord, scope: Scope): string {
    const maxSize = this.maxSizeOf(record);
    const head = this.headOf(record);
    const mustMerge = this.layout.reshape !== undefined || this.hasRepeats(scope, record.attrs);
    const line = mustMerge
      ? this.format(head, NO_SCOPE, this.arrange(scope.merge(record.attrs), head), maxSize)
      : this.format(head, scope, record.attrs, maxSize);
    // UTF-8 takes at most three bytes for each unit of a string.
    if (line.length * 3 <= maxSize || platform.byteLength(line) <= maxSize) return line;
    return this.cut(head, this.arrange(scope.merge(record.attrs), head), maxSize);
  }

  maxSizeOf({ origin }: OwnRecord): number {
    return Math.min(origin.rules.limits.size, this.layout.maxSize ?? Infinity);
  }

  private headOf({ time, logger, msg, source, origin }: OwnRecord): Head {
    const { layout } = this;
    const level = layout.level(origin.level, origin.report);
    return {
      time: this.timeOf(time, origin),
      level,
      logger: logger || undefined,
      msg,
      source: source && layout.source(source),
    };
  }

  timeOf(time: number, { rules, report }: OwnRecord["origin"]): unknown {
    const format = this.layout.time;
    try {
      const formatted = formatTime(format, time);
      return typeof format === "function" ? (resolveValue(formatted, rules.bare) ?? null) : formatted;
    } catch (error) {
      report(error);
      return time;
    }
  }

  private hasRepeats(scope: Scope, attrs: Attrs): boolean {
    if (scope.hasAny(attrs)) return true;
    let top = scope;
    let group: string | undefined;
    for (; top.outer; top = top.outer) {
      group = top.group;
      if (top.outer.has(group)) return true;
    }
    if (group === undefined ? this.hasSpecial(attrs) : this.special.has(group)) return true;
    return this.arrangesAny(top);
  }

  /** Whether an attr under this key may be moved or renamed. */
  arranges(key: string): boolean {
    const { reshape, reshapedKeys } = this.layout;
    // Merging moves an integer key to the front. The other two usually hold an error.
    return (
      this.special.has(key) ||
      (!IS_BROWSER && !!reshape && (/^\d|^err(or)?$/.test(key) || !!reshapedKeys?.includes(key)))
    );
  }

  /** Whether the layout would move an error out of this resolved value. */
  movesErrorIn(value: unknown): boolean {
    return !IS_BROWSER && !!this.layout.reshape && isObject(value) && !!locateError({ value });
  }

  /** The same two for bound attrs. */
  arrangesAny(scope: Scope): boolean {
    scope.isArranged ??= scope.layers.some((layer) => {
      for (const key in layer) if (this.arranges(key) || this.movesErrorIn(layer[key])) return true;
      return false;
    });
    return scope.isArranged;
  }

  private hasSpecial(attrs: Attrs): boolean {
    for (const key in attrs) if (this.special.has(key)) return true;
    return false;
  }

  /** Puts merged attrs where the layout wants them, and renames those that its fields would hide. */
  private arrange(attrs: Attrs, head: Head): Attrs {
    const { reshape, keys } = this.layout;
    const { own, rest } = reshape?.(attrs) ?? { own: {}, rest: attrs };
    if (!this.hasSpecial(rest) && Object.values(own).every((value) => value === undefined)) return rest;
    const absent = (["time", "logger", "source"] as const).filter((field) => head[field] === undefined);
    const isBuiltIn = (key: string) => this.special.has(key) && !absent.some((field) => keys[field] === key);
    // The layout's own fields go first, so that a cut spares them.
    const arranged: Attrs = {};
    const isTaken = (name: string) => isBuiltIn(name) || name in rest || name in arranged;
    for (const fields of [own, rest]) {
      for (const key of Object.keys(fields)) {
        if (fields[key] === undefined) continue;
        const clashes = isBuiltIn(key) || Object.hasOwn(arranged, key);
        put(arranged, clashes ? displacedKey(key, isTaken) : key, fields[key]);
      }
    }
    return arranged;
  }

  /** Escapes, dotted keys and bound attrs can take a line past the limit. Its data is then cut until it fits. */
  private cut(whole: Head, attrs: Attrs, maxSize: number): string {
    for (let budget = maxSize; ; ) {
      const resolver = new Resolver(new ValueRules({ depth: Infinity, size: budget }));
      const head = {
        ...whole,
        logger: whole.logger && fit(whole.logger, budget >> 1, 0),
        msg: resolver.text(whole.msg),
        source: budget > 0 ? whole.source : undefined,
      };
      const rest = budget > 0 ? resolver.attrs(attrs) : { [TRUNCATED]: true };
      const line = this.format(head, NO_SCOPE, rest, maxSize);
      const size = platform.byteLength(line);
      if (size <= maxSize || budget <= 0) return line;
      budget = Math.floor(budget * Math.min(maxSize / size, 0.9) * 0.99);
    }
  }
}
