import { processWide } from "../platform/process-wide.js";
import type { OwnHandler } from "../record/handler.js";
import { INFO } from "../record/levels.js";
import type { Format } from "./format.js";
import type { LevelRules } from "./level-rules.js";
import type { Settings } from "./settings.js";

/** The one comparison that a disabled call makes. It may let too much through, never too little. */
export interface Gate {
  min: number;
}

export const OPEN_GATE: Gate = { min: -Infinity };

function gateFor(min: number): Gate {
  const gate = processWide.gates.get(min) ?? { min };
  processWide.gates.set(min, gate);
  return gate;
}

/** Opens every gate, which sends each logger's next call to where it works out anew what it inherits. */
export function invalidateLoggers(): void {
  processWide.epoch++;
  for (const gate of processWide.gates.values()) gate.min = -Infinity;
  processWide.gates.clear();
}

/** What one logger has set for itself and its descendants. Most set nothing. */
export interface Overrides {
  /** In a root, and only there. */
  settings?: Settings;
  levelRules?: LevelRules;
  format?: Format;
  callerSkip?: number;
  /** Takes every record, at every level, in place of the handler. */
  diversion?: OwnHandler | undefined;
  isLibrary?: boolean;
}

/** The level rules of a logger and of its ancestors, nearest first. */
interface RuleChain {
  readonly rules: LevelRules;
  readonly outer: RuleChain | undefined;
  readonly hasNames: boolean;
}

/** What applies to a logger once its ancestors are taken into account. */
export interface Effective {
  readonly settings: Settings;
  readonly handler: OwnHandler;
  readonly threshold: number;
  /** The threshold of a handler that has none of its own. */
  readonly fallback: number;
  readonly gate: Gate;
  readonly hasSource: boolean;
  readonly callerSkip: number;
  readonly chain: RuleChain | undefined;
  /** The threshold that a rule gives, if one does. */
  readonly stated: number | undefined;
  readonly isDiverted: boolean;
  readonly isLibrary: boolean;
}

function statedFor(name: string, chain: RuleChain | undefined): number | undefined {
  let stated: number | undefined;
  for (let link = chain; link && stated === undefined; link = link.outer)
    stated = link.rules.thresholdFor(name);
  return stated;
}

export function decide(
  own: Overrides,
  above: Effective | undefined,
  name: string,
  isRenamed: boolean,
): Effective {
  const settings = own.settings ?? (above as Effective).settings;
  const { levelRules: rules, format } = own;
  const outer = above?.chain;
  const chain = rules ? { rules, outer, hasNames: rules.hasNames || !!outer?.hasNames } : outer;
  const stated = rules?.thresholdFor(name) ?? (isRenamed ? statedFor(name, outer) : above?.stated);
  const isDiverted = !!(own.diversion || above?.isDiverted);
  const isLibrary = !!(own.isLibrary || above?.isLibrary);
  const inherits = above && (!format || isDiverted);
  const handler = own.diversion ?? (inherits ? above.handler : settings.output.handlerFor(format ?? "text"));

  // With no level of its own a logger is at info, except for handlers that ask for more.
  let fallback = stated ?? INFO;
  let threshold = stated ?? (handler.enabled(INFO - 1, INFO) ? -Infinity : INFO);
  if (isDiverted) fallback = threshold = -Infinity;
  else if (isLibrary && !processWide.isConfigured && settings.envRules.named(name) === undefined)
    threshold = Infinity;
  return {
    settings,
    handler,
    threshold,
    fallback,
    gate: gateFor(threshold),
    hasSource: settings.source ?? handler.wantsSource,
    callerSkip: (above?.callerSkip ?? 0) + (own.callerSkip ?? 0),
    chain,
    stated,
    isDiverted,
    isLibrary,
  };
}
