import { isoTime } from "../support/iso-time.js";
import { type Attrs, isEmpty, put } from "./attrs.js";
import { isAttrs } from "./convert.js";
import { type Encoder, type Place, sizeOfNumber, sizeOfPlace, type Trace } from "./encoder.js";
import type { ValueRules } from "./rules.js";
import { CapturedError } from "./stand-ins.js";
import type { StringGuard } from "./string-guard.js";
import { Walk, type WalkMode } from "./walk.js";

type Branch = Attrs | unknown[];

/** Builds plain data that shares nothing with its input, and estimates its size as JSON. */
class TreeEncoder implements Encoder {
  readonly items = this;
  current: Branch | undefined = undefined;
  bytes = 0;
  private readonly outer: (Branch | undefined)[] = [];

  size(): number {
    return this.bytes;
  }

  private add(place: Place, value: unknown, bytes: number): void {
    if (typeof place === "number") (this.current as unknown[]).push(value);
    else put(this.current as Attrs, place.name, value);
    this.bytes += bytes + sizeOfPlace(place);
  }

  string(place: Place, value: string): void {
    this.add(place, value, value.length + 2);
  }

  stringIfClean(place: Place, value: string, guard: StringGuard): boolean {
    if (!guard.passesUnscanned(value)) return false;
    this.string(place, value);
    return true;
  }

  date(place: Place, time: number): void {
    this.string(place, isoTime(time));
  }

  stack(place: Place, head: string, trace: Trace, guard?: StringGuard): boolean {
    if (guard && !guard.passesUnscanned(head)) return false;
    this.string(place, head + trace.text);
    return true;
  }

  number(place: Place, value: number): void {
    this.add(place, value, sizeOfNumber(value));
  }

  literal(place: Place, value: unknown): void {
    this.add(place, value, 4);
  }

  private open(place: Place, branch: Branch): number {
    this.outer.push(this.current);
    this.current = branch;
    // The key counts from now, or a chain of long ones would pass the limit unseen.
    const keyBytes = typeof place === "number" ? 0 : place.name.length;
    this.bytes += keyBytes;
    return keyBytes;
  }

  openObject(place: Place, isCapturedError = false): number {
    return this.open(place, isCapturedError ? (new CapturedError() as unknown as Attrs) : {});
  }

  closeObject(place: Place, keyBytes: number, dropIfEmpty: boolean): void {
    const finished = this.current;
    this.current = this.outer.pop();
    if (!dropIfEmpty || !isEmpty(finished as Attrs)) this.add(place, finished, 1 - keyBytes);
  }

  openArray(place: Place): number {
    return this.open(place, []);
  }

  closeArray(place: Place, keyBytes: number): void {
    this.closeObject(place, keyBytes, false);
  }
}

let spare: Snapshots | undefined;

/** Takes resolved, redacted copies of attrs. All that one borrower takes share one size limit. */
export class Snapshots {
  readonly walk = new Walk();
  private readonly tree = new TreeEncoder();

  /** A getter may log while its object is being copied, so each caller has one to itself until `release`. */
  static borrow(rules: ValueRules, mode: WalkMode = "write"): Snapshots {
    const snapshots = spare ?? new Snapshots();
    spare = undefined;
    snapshots.walk.begin(rules);
    snapshots.walk.mode = mode;
    snapshots.tree.bytes = 0;
    return snapshots;
  }

  release(): void {
    this.tree.current = undefined;
    spare = this;
  }

  take(attrs: Attrs, rules: ValueRules, groups: readonly string[]): Attrs {
    const { walk, tree } = this;
    const copy: Attrs = {};
    tree.current = copy;
    for (let i = 0; i < groups.length; i++) walk.enterGroup(rules.keys.get(groups[i] as string));
    walk.attrs(attrs, rules, tree);
    for (let i = 0; i < groups.length; i++) walk.leaveGroup();
    return copy;
  }

  /** Copies a value that has no key. */
  item(value: unknown, rules: ValueRules): unknown {
    const copy: unknown[] = [];
    this.tree.current = copy;
    this.walk.single(0, value, rules, this.tree);
    return copy[0];
  }
}

/** One value as plain data, resolved and redacted. */
export function snapshotOf(value: unknown, rules: ValueRules): unknown {
  const snapshots = Snapshots.borrow(rules);
  const copy = isAttrs(value) ? snapshots.take(value, rules, []) : snapshots.item(value, rules);
  snapshots.release();
  return copy;
}

/** Attrs as plain data, resolved and redacted, with a size limit of their own. */
export function snapshotAttrs(attrs: Attrs, rules: ValueRules, groups: readonly string[]): Attrs {
  const snapshots = Snapshots.borrow(rules);
  const copy = snapshots.take(attrs, rules, groups);
  snapshots.release();
  return copy;
}
