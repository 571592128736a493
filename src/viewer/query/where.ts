import { UsageError } from "../usage.js";
import { Condition } from "./condition.js";

const CONDITION = /^(.*?)(!=|!~|>=|<=|=|>|<|~)(.*)$/s;
const LIKE_A_QUERY = /\s(?:and|or|in|&&|\|\|)[\s(]|^not\s|^\(/i;

/** Reads one `--where`. All that follows the operator is the value. */
export function parseWhere(given: string, ignoresCase: boolean): Condition {
  const [, key = given, operator = "", rest = ""] = CONDITION.exec(given) ?? [];
  const refuse = (accepts: string): never => {
    const hint = LIKE_A_QUERY.test(given) ? "; for and, or, not and in, use -q" : "";
    throw new UsageError(`--where takes ${accepts}; got "${given}"${hint}`);
  };
  const wanted = key.endsWith(" ") || operator !== "=" ? rest.trim() : rest;
  const isMistyped = /^[<>~]/.test(rest) && operator !== "~" && operator !== "!~" && !/^<\w|^~\//.test(rest);
  if (!key.trim() || isMistyped || (!operator && /[\s!]/.test(key.trim())))
    refuse("KEY=VALUE, one of != > >= < <= ~ in place of =, or a bare KEY");
  return new Condition({ key: key.trim(), operator, wanted }, ignoresCase, refuse);
}

/** What the user may have meant by a condition that nothing has matched. */
export function hintFor({ given, comparison: { key, operator, wanted } }: Condition): string | undefined {
  const [, pattern, flags] = /^\/(.+)\/([gimsu]*)$/.exec(wanted) ?? [];
  if (LIKE_A_QUERY.test(given))
    return `-w takes one condition, and "${given}" matched nothing; for several, use -q "${given}"`;
  if (operator.endsWith("~") && pattern)
    return `nothing matched ${given}; a pattern needs no slashes: -w "${key}${operator}${pattern}"${flags?.includes("i") ? " -i" : ""}`;
  if (operator.endsWith("=") && /[,|]/.test(wanted))
    return `nothing matched ${given}; for a list, use -q "${key} ${operator === "!=" ? "not " : ""}in (${wanted.split(/[,|] ?/).join(", ")})"`;
  const isQuoted = /^(["']).*\1$/.test(wanted) || key[0] === "'";
  return isQuoted
    ? `nothing matched ${given}; -w takes quotes as part of the text, and -q does not`
    : undefined;
}
