import { reject } from "../support/checks.js";
import { memoize } from "../support/memo.js";

export const normalize = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");

/** A dotted key counts as the path that it spells, since logfmt and text print the two alike. */
const segmentsOf = memoize((name) => normalize(name).split("."));

export function parsePath(rule: string): string[] {
  const dotted = rule.replace(/\[["']?([^\]"']*)["']?\]/g, ".$1").replace(/^\./, "");
  const segments = normalize(dotted).split(".");
  if (segments.includes("")) reject('a "redact" rule', 'a key or a path like "users.*.email"', rule);
  return segments;
}

/** Whether a name fits a rule in which each `*` stands for any characters. */
function fits(rule: string, name: string | undefined): boolean {
  if (name === undefined || !rule.includes("*")) return rule === name;
  const [first = "", ...parts] = rule.split("*");
  const last = parts.pop() as string;
  let at = name.startsWith(first) ? first.length : -1;
  for (const part of parts)
    at = at < 0 || !name.includes(part, at) ? -1 : name.indexOf(part, at) + part.length;
  return at >= 0 && at <= name.length - last.length && name.endsWith(last);
}

/** Names that count at any depth, and paths. */
export class KeyList {
  readonly paths: string[][] = [];
  private readonly names = new Set<string>();
  private readonly wildcards: string[] = [];
  private readonly patterns: RegExp[] = [];

  constructor(rules: readonly (string | RegExp)[]) {
    for (const rule of rules) {
      const segments = typeof rule === "string" ? parsePath(rule) : [];
      if (typeof rule !== "string")
        this.patterns.push(new RegExp(rule.source, rule.flags.replace(/[gy]/g, "")));
      else if (segments.length > 1 || rule === "*") this.paths.push(segments);
      else if (rule.includes("*") && segments[0] !== "*") this.wildcards.push(segments[0] as string);
      else this.names.add(segments[0] as string);
    }
  }

  get hasNames(): boolean {
    return this.names.size + this.wildcards.length + this.patterns.length > 0;
  }

  hasName(name: string): boolean {
    if (!this.hasNames) return false;
    const isListed = (segment: string) =>
      this.names.has(segment) || this.wildcards.some((rule) => fits(rule, segment));
    return segmentsOf(name).some(isListed) || this.patterns.some((pattern) => pattern.test(name));
  }

  /** Whether a rule names this key, in some place at least. */
  mayHave(name: string): boolean {
    return this.hasName(name) || this.paths.some((path) => path.at(-1) === normalize(name));
  }

  /** Whether a path may end at this key, or at a part of it. */
  mayEndAt(name: string): boolean {
    return this.paths.some((path) =>
      segmentsOf(name).some((segment) => fits(path.at(-1) as string, segment)),
    );
  }

  /**
   * `parents` leads to `name` from the top of the record, and starts with `groupCount` groups. A path may
   * start inside any of them: opening a group must not expose what was hidden.
   */
  hasPath(name: string, parents: readonly string[], groupCount: number, isWhole = false): boolean {
    for (let start = 0; this.paths.length > 0 && start <= groupCount; start++) {
      const actual = [...parents.slice(start), name].flatMap(segmentsOf);
      const matches = (path: string[]) =>
        (isWhole ? path.length === actual.length : path.length <= actual.length) &&
        path.every((part, at) => fits(part, actual[at]));
      if (this.paths.some(matches)) return true;
    }
    return false;
  }
}
