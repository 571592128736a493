import { escapeRegExp } from "../../support/escape.js";
import type { Condition } from "../query/condition.js";

export const LIKE_A_QUERY = /\s(?:and|or|in)[\s(]|&&|\|\||^not\s|^[(!]/i;

/** What a condition that nothing has met was perhaps meant to say, in the syntax of another tool. */
export function tipFor({ given, comparison: { key, operator, wanted } }: Condition): string | undefined {
  const [, pattern, flags] = /^\/(.+)\/([gimsu]*)$/.exec(wanted) ?? [];
  if (operator.endsWith("~"))
    return (
      pattern &&
      `a pattern needs no slashes: -w "${key}${operator}${pattern}"${flags?.includes("i") ? " -i" : ""}`
    );
  if (operator !== "=" && operator !== "!=") return undefined;
  const literally = `${given} takes its value literally`;
  if (/[&|] ?[\w.]+ ?[!=<>~]/.test(wanted) && !wanted.includes("?"))
    return `${literally}; to join conditions, use -q with && or ||`;
  if (/[,|]/.test(wanted))
    return `${literally}; for a list, use -q "${key} ${operator === "!=" ? "not " : ""}in (${wanted.split(/[,|] ?/).join(", ")})"`;
  const isStatusClass = /^\d+x+$/i.test(wanted);
  if (!isStatusClass && !wanted.includes("*")) return undefined;
  const source = isStatusClass ? wanted.replace(/x/gi, ".") : wanted.split("*").map(escapeRegExp).join(".*");
  return `${literally}; for a pattern, use -w "${key}${operator.replace("=", "~")}^${source}$"`;
}

/** The same for `--where`, which takes one condition and no quotes. */
export function tipForWhere(condition: Condition): string | undefined {
  const { given, key, comparison } = condition;
  if (LIKE_A_QUERY.test(given)) return `-w takes one condition; for several, use -q "${given}"`;
  const isQuoted = /^(["']).*\1$/.test(comparison.wanted) || key[0] === "'";
  return (
    tipFor(condition) ?? (isQuoted ? `-w takes the quotes in ${given} as text, and -q does not` : undefined)
  );
}

/** The same for the text of `--grep` or `--exclude`. */
export function tipForText(text: string, isExcluded: boolean): string | undefined {
  if (/^[\w.@-]+ ?(?:!=|[=<>])/.test(text))
    return `to compare a field, use ${isExcluded ? `-q "not ${text}"` : `-w "${text}"`}`;
  const isPattern = /\.\*|\||\\[dw]|^\^/.test(text);
  return isPattern ? `for a pattern, use -w "msg${isExcluded ? "!" : ""}~${text}"` : undefined;
}
