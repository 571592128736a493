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
  /** Which call of `add` brought it. A later call wins, then the more specific rule, then the later rule. */
  readonly batch: number;
  readonly specificity: number;
  readonly order: number;
}

/** A deeper name is more specific; at one depth, the name with more literal characters is. */
const specificityOf = (name: string) => name.split(".").length * 1000 + name.replaceAll("*", "").length;

/** Thresholds by logger name. */
export class LevelRules {
  private catchAll: number | undefined = undefined;
  private readonly exact = new Map<string, RankedRule>();
  private readonly wildcards = new Map<string, RankedRule & { pattern: RegExp }>();
  private batch = 0;

  get hasNames(): boolean {
    return this.exact.size + this.wildcards.size > 0;
  }

  /** Puts `rules` in front of those it has. Nothing behind a catch-all can be reached. */
  add(rules: readonly LevelRule[]): this {
    const batch = ++this.batch;
    for (const { threshold } of rules.filter(({ name }) => name === "*")) {
      this.exact.clear();
      this.wildcards.clear();
      this.catchAll = threshold;
    }
    for (const [order, { name, threshold }] of rules.entries()) {
      const rule = { threshold, batch, specificity: specificityOf(name), order };
      if (!name.includes("*")) this.exact.set(name, rule);
      else if (name !== "*") {
        const source = name.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, "[^.]*");
        this.wildcards.set(name, { ...rule, pattern: new RegExp(`^${source}(\\.|$)`) });
      }
    }
    return this;
  }

  /** The rules that name this logger or one of its ancestors. */
  private matching(logger: string): RankedRule[] {
    const name = logger.toLowerCase();
    const found = [
      this.exact.get(name),
      ...[...this.wildcards.values()].filter(({ pattern }) => pattern.test(name)),
    ];
    for (let dot = name.indexOf("."); dot >= 0 && dot < 1000; dot = name.indexOf(".", dot + 1))
      found.push(this.exact.get(name.slice(0, dot)));
    return found.filter((rule) => rule !== undefined);
  }

  /** The threshold of the best rule for a logger. A rule that leaves out `root` counts as if it had it, but loses a tie. */
  named(logger: string, root: string): number | undefined {
    if (!this.hasNames) return undefined;
    const short = root && logger.startsWith(`${root}.`) ? this.matching(logger.slice(root.length + 1)) : [];
    const rules = [
      ...this.matching(logger),
      ...short.map((rule) => ({ ...rule, specificity: rule.specificity + specificityOf(root) })),
    ];
    return rules.sort((a, b) => b.batch - a.batch || b.specificity - a.specificity || b.order - a.order)[0]
      ?.threshold;
  }

  thresholdFor(logger: string, root: string): number | undefined {
    return this.named(logger, root) ?? this.catchAll;
  }
}

const describeRules = (levels: Levels) => `${describeLevels(levels)}, or rules like "info,api.db=debug"`;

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
  return rules;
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
