import { readEnv, warnOfEnv } from "../platform/env.js";
import { describeLevels, type Levels, parseLevel } from "../record/levels.js";
import { reject } from "../support/checks.js";

interface LevelRule {
  /** Lower case. `*` alone covers every logger. */
  readonly name: string;
  readonly threshold: number;
}

interface RankedRule {
  readonly threshold: number;
  /** The highest wins. */
  readonly rank: number;
}

/** Thresholds by logger name. */
export class LevelRules {
  private catchAll: number | undefined = undefined;
  private readonly exact = new Map<string, RankedRule>();
  private readonly wildcards = new Map<string, RankedRule & { pattern: RegExp }>();
  private count = 0;

  get hasNames(): boolean {
    return this.exact.size + this.wildcards.size > 0;
  }

  /** Puts `rules`, least specific first, in front of those it has. Nothing behind a catch-all can be reached. */
  add(rules: readonly LevelRule[]): this {
    for (const { name, threshold } of rules) {
      const rank = ++this.count;
      if (name === "*") {
        this.exact.clear();
        this.wildcards.clear();
        this.catchAll = threshold;
      } else if (name.includes("*")) {
        const source = name.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, "[^.]*");
        this.wildcards.set(name, { threshold, rank, pattern: new RegExp(`^${source}(\\.|$)`) });
      } else {
        this.exact.set(name, { threshold, rank });
      }
    }
    return this;
  }

  /** The threshold of the best rule that names this logger or one of its ancestors. */
  named(logger: string): number | undefined {
    if (!this.hasNames) return undefined;
    const name = logger.toLowerCase();
    let best: RankedRule | undefined;
    const consider = (rule: RankedRule | undefined) => {
      if (rule && rule.rank > (best?.rank ?? 0)) best = rule;
    };
    for (let dot = name.indexOf("."); dot >= 0 && dot < 1000; dot = name.indexOf(".", dot + 1))
      consider(this.exact.get(name.slice(0, dot)));
    consider(this.exact.get(name));
    for (const rule of this.wildcards.values()) if (rule.pattern.test(name)) consider(rule);
    return best?.threshold;
  }

  thresholdFor(logger: string): number | undefined {
    return this.named(logger) ?? this.catchAll;
  }
}

const describeRules = (levels: Levels) => `${describeLevels(levels)}, or rules like "info,api.db=debug"`;

/** A deeper name is more specific; at one depth, the name with more literal characters is. */
const specificityOf = ({ name }: LevelRule) =>
  name === "*" ? 0 : name.split(".").length * 1000 + name.replaceAll("*", "").length;

function parse(text: string, levels: Levels, onBadRule: (rule: string) => void): LevelRule[] {
  const rules: LevelRule[] = [];
  for (const part of text.split(",")) {
    if (!part.trim()) continue;
    const equals = part.lastIndexOf("=");
    const name = equals < 0 ? "*" : part.slice(0, equals).trim().toLowerCase();
    const threshold = parseLevel(part.slice(equals + 1), levels);
    if (threshold === undefined || !name) onBadRule(part.trim());
    else rules.push({ name, threshold });
  }
  return rules.sort((a, b) => specificityOf(a) - specificityOf(b));
}

/** Reads a level or a list of rules given in code, and throws on a bad one. */
export function readLevelRules(input: unknown, levels: Levels): LevelRule[] {
  const fail = (bad: unknown) => reject('"level"', describeRules(levels), bad);
  if (typeof input === "string" && input.trim()) return parse(input, levels, fail);
  return [{ name: "*", threshold: parseLevel(input) ?? fail(input) }];
}

export function levelRulesFromEnv(levels: Levels, variable = "LOG_LEVEL"): LevelRule[] {
  const bad: string[] = [];
  const rules = parse(readEnv(variable) ?? "", levels, (rule) => bad.push(rule));
  if (bad.length) warnOfEnv(variable, bad.join(), describeRules(levels));
  return rules;
}
