import type { Path } from "../privacy/censor.js";
import { defuse, isPromise } from "../support/attempt.js";
import type { Attrs } from "./attrs.js";
import type { ReplaceAttr, ValueRules } from "./rules.js";
import { type Answer, isSnapshot, type Snapshot, setSource, sourceAt } from "./snapshot.js";
import { ErrorFields, Sensitive } from "./stand-ins.js";
import { isLazy, WRAPPER, wrapperOf } from "./wrappers.js";

/** One key of `source`, on its way to `replaceAttr`. */
export interface Member {
  readonly source: Attrs;
  readonly key: string;
  /** The key as it is shown. */
  readonly masked: string;
  readonly value: unknown;
  /** The caller's own value, of which `value` may be a copy. */
  readonly given: unknown;
}

/** Our own stand-ins are not for a user's function to see. */
export function shownAs(given: unknown, rules: ValueRules, path: Path): unknown {
  if (wrapperOf(given) === undefined) return given;
  if (given instanceof ErrorFields) return given.fields;
  if (!(given instanceof Sensitive)) return given;
  const kind = given[WRAPPER];
  return kind === "secret" ? rules.censor : rules.text.clean(given.text, kind, path);
}

/** Calls `replaceAttr`. A snapshot remembers the answer, so bound attrs are asked about once even beside a `lazy`. */
export function ask(
  by: ReplaceAttr,
  { source, key, masked, value, given }: Member,
  shown: unknown,
  groups: Path,
  newSnapshot: () => Snapshot,
): Answer {
  const remembers = isSnapshot(source) && !isLazy(value);
  const known = remembers ? sourceAt(source, key)?.answer : undefined;
  const at = remembers ? groups.join() : "";
  if (known?.by === by && known.at === at && Object.is(known.to, shown)) return known;
  const attr = defuse(by(groups, { key: masked, value: shown }));
  if (isPromise(attr)) throw new TypeError("replaceAttr must not be async");
  const [name, result] = [String(attr?.key ?? masked), attr?.value];
  const snapshot = remembers && !Object.is(result, shown) ? newSnapshot() : undefined;
  const copy = snapshot ? snapshot.value(result) : result;
  const answer = { by, at, to: shown, key: name, value: result, copy, hasLazy: snapshot?.hasLazy };
  if (remembers) setSource(source, key, { ...(sourceAt(source, key) ?? { given }), answer });
  return answer;
}
