import { reject } from "../support/checks.js";
import { memoize } from "../support/memo.js";

export const normalize = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");

/** A dotted key counts as the path that it spells, since logfmt and text print the two alike. */
const segmentsOf = memoize((name) => normalize(name).split("."));

function parsePath(rule: string): string[] {
  const dotted = rule.replace(/\[["']?([^\]"']*)["']?\]/g, ".$1").replace(/^\./, "");
  const segments = normalize(dotted).split(".");
  if (segments.includes("")) reject('a "redact" rule', 'a key or a path like "users.*.email"', rule);
  return segments;
}

/** Names that count at any depth, and paths. */
export class KeyList {
  readonly names = new Set<string>();
  readonly paths: string[][] = [];

  constructor(rules: readonly string[]) {
    for (const rule of rules) {
      const segments = parsePath(rule);
      if (segments.length > 1 || rule === "*") this.paths.push(segments);
      else this.names.add(segments[0] as string);
    }
  }

  hasName(name: string): boolean {
    return this.names.size > 0 && segmentsOf(name).some((segment) => this.names.has(segment));
  }

  mayEndAt(name: string): boolean {
    return this.paths.some((path) => path.at(-1) === "*" || path.at(-1) === segmentsOf(name).at(-1));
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
        path.every((part, at) => part === "*" || part === actual[at]);
      if (this.paths.some(matches)) return true;
    }
    return false;
  }
}
