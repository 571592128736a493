import { page, storedLevel } from "../../platform/page.js";
import { parseLevel } from "../../record/levels.js";
import { report } from "./console.js";

/** The threshold that rules such as `"info,cart=debug"` give a logger, by its name below the root and the root's name. */
export type LevelRules = (name: string, root: string) => number | undefined;

export const joinNames = (outer: string, own: string): string =>
  outer && own ? `${outer}.${own}` : outer + own;

/** Matches a dotted name and those below it, after `lead`. A `*` stands for any characters of one part. */
export const dottedPattern = (name: string, lead = "^"): RegExp =>
  new RegExp(`${lead}${name.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, "[^.]*")}(\\.|$)`, "i");

/** A deeper name is more specific; at one depth, the name with more literal characters is. */
const specificityOf = (name: string) => name.split(".").length * 1000 + name.replaceAll("*", "").length;

function parse(text: string, onBadRule: (rule: string) => void): LevelRules {
  const rules: [name: string, pattern: RegExp, threshold: number][] = [];
  for (const part of text.split(",")) {
    const equals = part.lastIndexOf("=");
    const name = equals < 0 ? "*" : part.slice(0, equals).trim();
    const threshold = parseLevel(part.slice(equals + 1));
    if (name && threshold !== undefined) rules.push([name, dottedPattern(name), threshold]);
    else if (part.trim()) onBadRule(part);
  }
  return (logger, root) => {
    let best: number | undefined;
    let bestRank = 0;
    for (const [name, pattern, threshold] of rules) {
      // A rule may leave out the root's name.
      const leftOut = root && logger && pattern.test(logger) ? specificityOf(root) : 0;
      const applies = leftOut || pattern.test(joinNames(root, logger));
      const rank = name === "*" ? 0 : applies ? specificityOf(name) + leftOut : -1;
      if (rank < bestRank) continue;
      best = threshold;
      bestRank = rank;
    }
    return best;
  };
}

function rejectLevel(bad: unknown): never {
  throw new TypeError(`slogline: "${bad}" is no level`);
}

/** Reads a level or a list of rules given in code, and throws on a bad one. */
export function readLevelRules(input: unknown): LevelRules {
  if (typeof input === "string" && input.trim()) return parse(input, rejectLevel);
  const threshold = parseLevel(input) ?? rejectLevel(input);
  return () => threshold;
}

export const levelRulesFromEnv = (): LevelRules =>
  parse((storedLevel() || page.process?.env?.LOG_LEVEL || "").replace(/["']/g, ""), (rule) =>
    report(`ignoring "${rule}" in LOG_LEVEL`),
  );
