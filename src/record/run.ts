import type { Path } from "../privacy/censor.js";
import { type Attrs, copyInto } from "../values/attrs.js";
import { MAX_ERRORS, type Resolver } from "../values/resolve.js";
import type { ValueRules } from "../values/rules.js";
import { type Bound, type Layer, Settled } from "./bound.js";

type Part = Bound | Settled;

const isDynamic = (part: Part) => "isDynamic" in part && part.isDynamic;

/** Without the parts that hold a `lazy` and whose every key a later part has, which would be run for nothing. */
function withoutOverridden(parts: Part[]): Part[] {
  if (!parts.some(isDynamic)) return parts;
  const later = new Set<string>();
  const isLive = (part: Part) => {
    const { size } = later;
    for (const key of Object.keys(part.attrs)) if (part.attrs[key] !== undefined) later.add(key);
    return later.size > size || !isDynamic(part);
  };
  return parts.reverse().filter(isLive).reverse();
}

function joined(run: Settled[]): Settled {
  const [{ rules, groups }] = run as [Settled];
  const ofErrors = run.flatMap((each) => each.ofErrors ?? []).slice(-MAX_ERRORS);
  const attrs = run.reduce((all, each) => copyInto(all, each.attrs), {});
  return new Settled(rules, groups, attrs, ofErrors.length > 0 ? ofErrors : undefined);
}

/** Many layers in a row as one, under one set of rules. */
export class Run implements Layer {
  parts: Part[];
  private isCompact = false;

  constructor(
    readonly rules: ValueRules,
    parts: Part[],
  ) {
    this.parts = withoutOverridden(parts);
  }

  get settled(): Settled | undefined {
    return this.parts.length === 1 ? this.parts[0]?.settled : undefined;
  }

  resolve(resolver: Resolver, groups: Path): Attrs {
    const layers = this.parts.map((part) => part.resolve(resolver, groups));
    if (!this.isCompact) this.compact();
    return this.settled?.attrs ?? layers.reduce((all, layer) => copyInto(all, layer), {});
  }

  /** Joins the neighbours that have turned out to be the same for every record. */
  private compact(): void {
    const parts: (Part | Settled[])[] = [];
    for (const part of this.parts) {
      const last = parts.at(-1);
      if (part.settled?.rules !== this.rules) parts.push(part);
      else if (Array.isArray(last)) last.push(part.settled);
      else parts.push([part.settled]);
    }
    this.parts = parts.map((part) => (Array.isArray(part) ? joined(part) : part));
    this.isCompact = true;
  }
}
