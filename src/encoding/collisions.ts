import { NO_ATTRS } from "../record/args.js";
import type { Bindings } from "../record/bindings.js";
import type { RawRecord } from "../record/raw-record.js";
import { TRUNCATED } from "../support/markers.js";
import { detached } from "../support/memo.js";
import { type Attrs, displacedKey, holdsObjects, isAmong, put } from "../values/attrs.js";
import type { Layout } from "./layout.js";

/** Keeps a key from appearing twice in a record of JSON or logfmt. */
export class Collisions {
  /** The top-level keys that need a second look, by their length. Comparing a few beats a look-up. */
  private readonly special = Array.from({ length: 32 }, (): string[] => []);

  constructor(private readonly layout: Layout) {
    const { keys, constants = {}, watched = [], reserved = [] } = layout;
    for (const key of [...Object.values(keys), ...Object.keys(constants), ...watched, ...reserved, TRUNCATED])
      this.special[key.length & 31]?.push(detached(key));
  }

  private isSpecial(key: string): boolean {
    return isAmong(this.special[key.length & 31] as string[], key);
  }

  /** Whether each attr of the call can be written as it comes, with no merging or renaming. */
  areAbsent({ bindings, context, attrs, rules }: RawRecord): boolean {
    if (rules.replaceAttr !== undefined) return false;
    if (this.layout.reshape && (bindings.outer || holdsObjects(attrs) || (context && holdsObjects(context))))
      return false;
    const top = bindings.outer === undefined ? bindings : this.topIfGroupsAreClear(bindings, context);
    if (top === undefined || (top.clearFor !== this && !this.isBindingsClear(top))) return false;
    if (context !== undefined && !this.isClear(context, top, undefined)) return false;
    return attrs === NO_ATTRS || this.isClear(attrs, bindings, bindings === top ? context : undefined);
  }

  /** The bindings outside all groups, unless a group's name is taken. */
  private topIfGroupsAreClear(bindings: Bindings, context: Attrs | undefined): Bindings | undefined {
    let top = bindings;
    for (; top.outer; top = top.outer) {
      const { outer, group } = top;
      if (outer.has(group) || top.has(TRUNCATED)) return undefined;
      if (!outer.outer && (this.isSpecial(group) || (context && group in context))) return undefined;
    }
    return top;
  }

  private isBindingsClear(bindings: Bindings): boolean {
    const { base, keys } = bindings;
    if (base !== undefined && base.clearFor !== this && !this.isBindingsClear(base)) return false;
    for (let i = 0; i < keys.length; i++) if (this.isSpecial(keys[i] as string)) return false;
    if (this.layout.reshape && holdsObjects(bindings.attrs)) return false;
    bindings.clearFor = this;
    return true;
  }

  private isClear(attrs: Attrs, bindings: Bindings, context: Attrs | undefined): boolean {
    const isTop = bindings.outer === undefined;
    const isBound = bindings.keys.length > 0;
    const around = context && Object.keys(context);
    try {
      for (const key in attrs) {
        if ((isTop && this.isSpecial(key)) || (isBound && bindings.has(key))) return false;
        if (around !== undefined && isAmong(around, key)) return false;
      }
      return true;
    } catch {
      // A proxy that will not list its keys. The walk will say so.
      return false;
    }
  }

  /** Puts merged attrs where the layout wants them, and renames those that its fields would hide. */
  settle(attrs: Attrs, { logger, source }: RawRecord): Attrs {
    const { keys, time, constants = {}, reserved = [] } = this.layout;
    const { own, rest } = this.layout.reshape?.(attrs) ?? { own: NO_ATTRS, rest: attrs };
    const builtIn = new Set([keys.level, keys.msg, ...Object.keys(constants), ...reserved]);
    if (time && time !== "none") builtIn.add(keys.time);
    if (logger) builtIn.add(keys.logger);
    if (source) builtIn.add(keys.source);

    // The layout's own fields go first, so that a cut spares them.
    const settled: Attrs = {};
    const isTaken = (name: string) => builtIn.has(name) || name in rest || name in settled;
    for (const fields of [own, rest]) {
      for (const key of Object.keys(fields)) {
        if (fields[key] === undefined) continue;
        const clashes = builtIn.has(key) || Object.hasOwn(settled, key);
        put(settled, clashes ? displacedKey(key, isTaken) : key, fields[key]);
      }
    }
    return settled;
  }
}
