import { UsageError } from "../usage.js";
import { Condition } from "./condition.js";
import type { Term } from "./expression.js";

export const LIKE_A_QUERY = /\s(?:and|or|in)[\s(]|&&|\|\||^not\s|^[(!]/i;
const CONDITION = /^(.*?)(!=|!~|>=|<=|=|>|<|~)(.*)$/s;

/** Reads one `--where`. All that follows the operator is the value. */
export function parseWhere(given: string, ignoresCase: boolean): Term {
  const [, key = given, operator = "", rest = ""] = CONDITION.exec(given) ?? [];
  const refuse = (accepts: string): never => {
    const hint = LIKE_A_QUERY.test(given) ? "; for and, or, not and in, use -q" : "";
    throw new UsageError(`--where takes ${accepts}; got "${given}"${hint}`);
  };
  const wanted = key.endsWith(" ") || operator !== "=" ? rest.trim() : rest;
  const isMistyped = /^[<>~]/.test(rest) && operator !== "~" && operator !== "!~" && !/^<\w|^~\//.test(rest);
  if (!key.trim() || isMistyped || (!operator && /[\s!]/.test(key.trim())))
    refuse("KEY=VALUE, one of != > >= < <= ~ in place of =, or a bare KEY");
  const condition = new Condition({ key: key.trim(), operator, wanted }, ignoresCase, refuse);
  return { given, expression: condition, conditions: [condition] };
}
