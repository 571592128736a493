import type { Source } from "../../record/call-site.js";
import { isObject } from "../../support/checks.js";
import { type Attrs, displacedKey, put } from "../../values/attrs.js";
import { isLoggedError } from "../../values/error-shape.js";
import { DIALECTS, type Dialect } from "./dialects.js";
import { removeAt, valueAt, withoutUndefined } from "./field-paths.js";
import { type ReadLevel, readLevel, type Scale } from "./levels.js";
import { type KeyRole, LAST_RESORT, NESTED, nestedLevels, type Role, roleOf } from "./roles.js";
import { RowFinder } from "./row-finder.js";
import { type Instant, parseTime, timeIn } from "./time.js";

/** The keys that `--time-key` and its like name. */
export type OwnKeys = Partial<Record<Role, string>>;

interface Row extends Dialect {
  /** For each role, in the order of `ALL_ROLES`. */
  readonly names: string[][];
}

export const ALL_ROLES: Role[] = ["time", "level", "msg", "logger", "source"];

const toText = (value: unknown) => (typeof value === "string" ? value : undefined);

function toSource(value: unknown): Source | undefined {
  if (!isObject(value)) return undefined;
  const { file, line, function: name, func, ...others } = value;
  const place = isObject(file) ? file : { name: file, line };
  const isWhole = !Object.keys(others).length && Object.keys(place).length === 2;
  if (
    !isWhole ||
    typeof place.name !== "string" ||
    !/^\d{1,9}$/.test(toText(place.line) ?? JSON.stringify(place.line))
  )
    return undefined;
  return { function: toText(name ?? func) ?? "", file: place.name, line: Number(place.line) };
}

/** Undoes what the ECS, Google Cloud and Datadog layouts do to an error. */
function restoreError(fields: Attrs): void {
  const { err, error, stack_trace: stack } = fields;
  if (isObject(error) && typeof error.stack_trace === "string" && !("stack" in error) && err === undefined) {
    const { stack_trace, ...rest } = error;
    fields.err = { ...rest, stack: stack_trace };
    fields.error = undefined;
  } else if (
    isLoggedError(error) &&
    typeof error.kind === "string" &&
    !("type" in error) &&
    err === undefined
  ) {
    const { kind, ...rest } = error;
    fields.err = { type: kind, ...rest };
    fields.error = undefined;
  } else if (typeof stack === "string" && isObject(err) && "message" in err && !("stack" in err)) {
    fields.err = { ...err, stack };
    fields.stack_trace = undefined;
  }
}

/** A record from any logger, in our terms. What it did not have is absent, never made up. */
export class ReadRecord {
  /** What another tool put in front of it. */
  prefix = "";
  time: Instant | undefined = undefined;
  level: ReadLevel | undefined = undefined;
  msg: string | undefined = undefined;
  logger: string | undefined = undefined;
  source: Source | undefined = undefined;
  /** The collector's record that this one was inside. */
  wrapper: ReadRecord | undefined = undefined;
  /** Whether it is only a collector's wrapper around a line that is no record. */
  wrapsPlainText = false;
  /** The names in `fields` that the parts came from. */
  readonly taken: string[] = [];
  private readonly roles: Role[] = [];
  private rest: Attrs | undefined = undefined;

  /** `fields` are as the log has them, and stay so. */
  constructor(readonly fields: Attrs) {}

  /** How many it has of a time, a level and a message. With two, it is a record even among other text. */
  get partCount(): number {
    return Number(!!this.time) + Number(!!this.level) + Number(this.msg !== undefined);
  }

  /** Every field that is none of the parts. */
  get attrs(): Attrs {
    if (this.rest) return this.rest;
    const { fields, taken, wrapper } = this;
    let attrs: Attrs = {};
    for (const key of Object.keys(fields)) if (!taken.includes(key)) put(attrs, key, fields[key]);
    const nested = taken.filter((name) => !Object.hasOwn(fields, name));
    if (nested.length || "error" in attrs || "stack_trace" in attrs) {
      for (const name of nested) removeAt(attrs, name);
      restoreError(attrs);
      attrs = withoutUndefined(attrs);
    }
    for (const [key, value] of wrapper ? Object.entries(wrapper.attrs) : [])
      put(attrs, Object.hasOwn(attrs, key) ? displacedKey(key, (name) => name in attrs) : key, value);
    this.rest = attrs;
    return attrs;
  }

  /** Makes the field the record's `role` if it can be read as one, and tells whether it did. */
  take(role: Role, name: string, scale: Scale | undefined, mustBeSure = false): boolean {
    const value = valueAt(this.fields, name);
    if (value === undefined) return false;
    let part: unknown;
    if (role === "time") part = this.time = parseTime(value);
    else if (role === "msg") part = this.msg = toText(value);
    else if (role === "logger") part = this.logger = toText(value) || undefined;
    else if (role === "source") part = this.source = toSource(value);
    else {
      const level = readLevel(value, scale);
      part = this.level = mustBeSure && !level?.isPlaced ? undefined : level;
    }
    if (part === undefined) return false;
    this.taken.push(name);
    this.roles.push(role);
    return true;
  }

  /** The name that a part has in the log. */
  nameOf(role: Role): string | undefined {
    return this.taken[this.roles.indexOf(role)];
  }
}

/** A record's time, or else that of its prefix. */
export const momentOf = ({ time, prefix }: ReadRecord): number | undefined =>
  (time ?? (prefix ? timeIn(prefix) : undefined))?.ms;

const toRow = (dialect: Dialect, own: OwnKeys): Row => ({
  ...dialect,
  names: ALL_ROLES.map((role) => [own[role] ?? [], dialect[role]?.split(" ") ?? []].flat()),
});

/** Works out which field is which, whichever logger wrote them. */
export class Interpreter {
  private readonly dialects: RowFinder<Row>;
  private readonly unknown: Row;

  constructor(own: OwnKeys) {
    this.dialects = new RowFinder(Object.values(DIALECTS).map((dialect) => toRow(dialect, own)));
    this.unknown = toRow({ has: "" }, own);
  }

  /** With `hasRepeats`, a key that came more than once has its first value under `key#1`. */
  read(fields: Attrs, keys: string[], hasRepeats: boolean): ReadRecord {
    const record = new ReadRecord(fields);
    const row = this.dialects.find(fields, keys) ?? this.unknown;
    // A logger writes its own fields before any attr, but pino its message after them.
    const take: Take = (role, name, scale, mustBeSure) =>
      (hasRepeats &&
        role !== "logger" &&
        !(role === "msg" && row.scale === "pino") &&
        record.take(role, `${name}#1`, scale, mustBeSure)) ||
      record.take(role, name, scale, mustBeSure);
    let missing = 0;
    for (let index = 0; index < ALL_ROLES.length; index++) {
      const role = ALL_ROLES[index] as Role;
      const names = row.names[index] as string[];
      let at = 0;
      while (at < names.length && !take(role, names[at] as string, row.scale, false)) at++;
      // A known logger's record may well have no call site, and an attr must not stand in for it.
      if (at === names.length && (at === 0 || role !== "source")) missing |= 1 << index;
    }
    // Many records lack only a logger's name, and a look at their keys is cheaper than a guess.
    if (missing === LOGGER_BIT && !keys.some(mayNameLogger)) missing = 0;
    if (missing) guess(missing, record, keys, row.scale, take);
    if (!record.level && row.usualLevel) record.level = readLevel(row.usualLevel);
    // pino with its fields in another order.
    if (!record.logger && row === this.unknown && typeof fields.level === "number")
      take("logger", "name", undefined, false);
    return record;
  }
}

type Take = (role: Role, name: string, scale: Scale | undefined, mustBeSure: boolean) => boolean;

const bitOf = (role: Role) => 1 << ALL_ROLES.indexOf(role);
const LOGGER_BIT = bitOf("logger");
const mayNameLogger = (key: string) => key === "log" || roleOf(key)?.role === "logger";

/** Looks for the missing parts by their usual names. */
function guess(
  missing: number,
  record: ReadRecord,
  keys: string[],
  scale: Scale | undefined,
  take: Take,
): void {
  const found: [key: string, role: KeyRole, order: number][] = [];
  for (const key of keys) {
    const role = roleOf(key);
    if (role === null || !(missing & bitOf(role.role))) continue;
    // Text says more than a number, which may be a duration or on any scale.
    found.push([
      key,
      role,
      role.rank * 2 + (typeof record.fields[key] === "string" ? 0 : role.role === "level" ? 3 : 1),
    ]);
  }
  if (found.length > 1) found.sort((a, b) => a[2] - b[2]);
  for (const role of ALL_ROLES) {
    if (!(missing & bitOf(role))) continue;
    const tryKeys = (isLastResort: boolean, mustBeSure: boolean) =>
      found.some(([key, { role: its, rank, scale: own }]) => {
        if (its !== role || rank >= LAST_RESORT !== isLastResort) return false;
        // `status: 200` and `status: "ok"` are no levels.
        if (
          isLastResort &&
          role === "level" &&
          !/^(trace|debug|info|notice|warn|err|crit|fatal|[DIWEF]$)/i.test(`${toText(record.fields[key])}`)
        )
          return false;
        return take(role, key, scale ?? own, mustBeSure);
      });
    const tryNested = () => NESTED[role].some((path) => take(role, path, scale, false));
    if (tryKeys(false, true) || tryNested() || tryKeys(true, true)) continue;
    if (role === "level" && !nestedLevels(record.fields, keys).some((path) => take(role, path, scale, true)))
      found.some(([key, { role: its, rank }]) => its === role && rank === 0 && take(role, key, scale, false));
  }
}
