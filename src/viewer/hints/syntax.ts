import { escapeRegExp, isSafe } from "../../support/escape.js";
import type { Condition } from "../query/condition.js";
import { asQueryWord, parseQuery } from "../query/expression.js";
import { LIKE_A_QUERY, parseWhere } from "../query/where.js";
import { withValue } from "./shell.js";

/** `advice`, and a filter to paste. Nothing if the viewer would refuse that filter, or a notice could not show it. */
function suggest(advice: string, flag: "-w" | "-q", filter: string): string | undefined {
  try {
    (flag === "-w" ? parseWhere : parseQuery)(filter, false);
    return isSafe(filter) ? `${advice} ${withValue(flag, filter)}` : undefined;
  } catch {
    return undefined;
  }
}

/** What a condition that nothing has met was perhaps meant to say, in the syntax of another tool. */
export function tipFor({ given, comparison: { key, operator, wanted } }: Condition): string | undefined {
  if (operator.endsWith("~")) {
    const [, pattern, flags] = /^\/(.+)\/([gimsu]*)$/.exec(wanted) ?? [];
    const tip = pattern && suggest("a pattern needs no slashes:", "-w", key + operator + pattern);
    return tip && flags?.includes("i") ? `${tip} -i` : tip;
  }
  if (operator !== "=" && operator !== "!=") return undefined;
  const literally = `${given} takes its value literally`;
  if (/[&|] ?[\w.]+ ?[!=<>~]/.test(wanted) && !wanted.includes("?"))
    return `${literally}; to join conditions, use -q with && or ||`;
  if (/[,|]/.test(wanted)) {
    const items = wanted.split(/[,|] ?/).map(asQueryWord);
    const list = `${asQueryWord(key)} ${operator === "!=" ? "not " : ""}in (${items.join(", ")})`;
    return suggest(`${literally}; for a list, use`, "-q", list);
  }
  const isStatusClass = /^\d+x+$/i.test(wanted);
  if (!isStatusClass && !wanted.includes("*")) return undefined;
  const source = isStatusClass ? wanted.replace(/x/gi, ".") : wanted.split("*").map(escapeRegExp).join(".*");
  return suggest(`${literally}; for a pattern, use`, "-w", `${key}${operator.replace("=", "~")}^${source}$`);
}

/** The same for `--where`, which takes one condition and no quotes. */
export function tipForWhere(condition: Condition): string | undefined {
  const { given, key, comparison } = condition;
  const forSeveral = "-w takes one condition; for several, use";
  if (LIKE_A_QUERY.test(given)) return suggest(forSeveral, "-q", given) ?? `${forSeveral} -q`;
  const isQuoted = /^(["']).*\1$/.test(comparison.wanted) || key[0] === "'";
  return (
    tipFor(condition) ?? (isQuoted ? `-w takes the quotes in ${given} as text, and -q does not` : undefined)
  );
}

/** The same for the text of `--grep` or `--exclude`. */
export function tipForText(text: string, isExcluded: boolean): string | undefined {
  const [, key, operator, value = ""] = /^([\w.@-]+) ?(!=|[=<>]=?) ?(.*)$/.exec(text) ?? [];
  const toCompare = "to compare a field, use";
  if (key && !isExcluded) return suggest(toCompare, "-w", text);
  if (key) return suggest(toCompare, "-q", `not ${asQueryWord(key)}${operator}${asQueryWord(value)}`);
  const isPattern = /\.\*|\||\\[dw]|^\^/.test(text);
  return isPattern ? suggest("for a pattern, use", "-w", `msg${isExcluded ? "!" : ""}~${text}`) : undefined;
}
