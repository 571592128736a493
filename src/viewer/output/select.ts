import { memoize } from "../../support/memo.js";
import { type Attrs, isEmpty, put } from "../../values/attrs.js";
import { isContainer } from "../../values/stand-ins.js";
import type { ReadRecord } from "../records/record.js";
import type { Role } from "../records/roles.js";

function toMatcher(patterns: string[]): (path: string) => boolean {
  const sources = patterns.map((pattern) => pattern.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, ".*"));
  const expression = new RegExp(`^(?:${sources.join("|")})(?:\\.|$)`, "s");
  return memoize((path) => expression.test(path));
}

/** What is left of a value. Paths run through arrays. With `isOnly`, nothing if none of it is named. */
function prune(value: unknown, path: string, isNamed: (path: string) => boolean, isOnly: boolean): unknown {
  if (path && isNamed(path)) return isOnly ? value : undefined;
  if (!isContainer(value)) return isOnly ? undefined : value;
  if (Array.isArray(value)) {
    const items = value
      .map((item) => prune(item, path, isNamed, isOnly))
      .filter((item) => item !== undefined);
    return isOnly && !items.length ? undefined : items;
  }
  const kept: Attrs = {};
  for (const key of Object.keys(value)) {
    const member = prune(value[key], path ? `${path}.${key}` : key || ".", isNamed, isOnly);
    if (member !== undefined) put(kept, key, member);
  }
  return isEmpty(kept) && (isOnly || !isEmpty(value)) ? undefined : kept;
}

/** The parts of a record that are printed. */
export type Shown = Pick<ReadRecord, "prefix" | "time" | "level" | "logger" | "msg" | "source" | "attrs">;

/** Applies `--hide` and `--only`. The time, level, logger and message go only if `--hide` names them. */
export function selector(hide: string[], only: string[]): (record: ReadRecord) => Shown {
  if (!hide.length && !only.length) return (record) => record;
  const [isHidden, isWanted] = [toMatcher(hide), toMatcher(only)];
  return (record) => {
    const part = <R extends Role>(role: R) =>
      hide.includes(role) || hide.includes(record.nameOf(role) ?? role) ? undefined : record[role];
    let attrs: unknown = only.length ? prune(record.attrs, "", isWanted, true) : record.attrs;
    if (hide.length) attrs = prune(attrs, "", isHidden, false);
    return {
      prefix: hide.includes("prefix") ? "" : record.prefix,
      time: part("time"),
      level: part("level"),
      logger: part("logger"),
      msg: part("msg"),
      source: only.length && !isWanted("source") ? undefined : part("source"),
      attrs: (attrs ?? {}) as Attrs,
    };
  };
}
