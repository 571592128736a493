import { watchForEarlierReleases } from "../platform/earlier-releases.js";
import { processWide } from "../platform/process-wide.js";
import { protocol } from "../platform/protocol.js";
import { HELD_BACK, type OwnHandler } from "../record/handler.js";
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

/** Call before the first logger is set up. */
export function joinProtocol(): void {
  if (protocol.listeners.has(processWide)) return;
  protocol.listeners.set(processWide, invalidateLoggers);
  watchForEarlierReleases();
}

/** What one logger has set for itself and its descendants. Most set nothing. */
export interface Overrides {
  /** In a root, and only there. */
  settings?: Settings;
  /** Those of a root's options and environment. */
  baseRules?: LevelRules;
  /** Those of `setLevel`. */
  levelRules?: LevelRules | undefined;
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
  readonly host: Settings["host"];
}

const linked = (rules: LevelRules | undefined, outer: RuleChain | undefined): RuleChain | undefined =>
  rules ? { rules, outer, hasNames: rules.hasNames || !!outer?.hasNames } : outer;

function statedFor(name: string, root: string, chain: RuleChain | undefined): number | undefined {
  let stated: number | undefined;
  for (let link = chain; link && stated === undefined; link = link.outer)
    stated = link.rules.thresholdFor(name, root);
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
  const outer = linked(own.baseRules, above?.chain);
  const chain = linked(rules, outer);
  const stated =
    rules?.thresholdFor(name, settings.name) ??
    (isRenamed || !above ? statedFor(name, settings.name, outer) : above.stated);
  const isDiverted = !!(own.diversion || above?.isDiverted);
  const isLibrary = !!(own.isLibrary || above?.isLibrary);
  const host = isDiverted ? undefined : settings.host;
  const inherits = above && (!format || isDiverted);
  const handler = own.diversion ?? (inherits ? above.handler : settings.output.handlerFor(format ?? "text"));

  // With no level of its own a logger is at info, except for handlers that ask for more.
  let fallback = stated ?? INFO;
  let threshold = stated ?? (handler.enabled(INFO - 1, INFO) ? -Infinity : INFO);
  if (isDiverted) fallback = threshold = -Infinity;
  else if (isLibrary && !processWide.isConfigured && settings.envRules.named(name, "") === undefined)
    threshold = Infinity;
  // Then it is for the handlers to say what passes.
  const isOpen = host || (threshold < Infinity && handler.enabled(threshold, HELD_BACK));
  return {
    settings,
    handler,
    threshold,
    fallback,
    // A context's level opens the gate for good, and only then does a disabled call have to look for a context.
    gate: gateFor(
      isOpen ? -Infinity : threshold === Infinity ? threshold : Math.min(threshold, protocol.lowestLevel),
    ),
    hasSource: settings.source ?? handler.wantsSource,
    callerSkip: (above?.callerSkip ?? 0) + (own.callerSkip ?? 0),
    chain,
    stated,
    isDiverted,
    isLibrary,
    host,
  };
}
