import { INFO, type Level } from "../../record/levels.js";
import { attempt } from "../../support/attempt.js";
import { gather, takeMessage } from "./args.js";
import { report } from "./console.js";
import { noAttrs } from "./convert.js";
import { joinNames, type LevelRules } from "./level-rules.js";
import { resolve } from "./resolve.js";
import { type Hides, maskUrls } from "./secrets.js";
import type { Output } from "./types.js";

/** A root logger's options, checked and read. */
export interface SetUp {
  readonly name: string;
  /** Those of the environment, and then those of the option. */
  readonly rules: LevelRules[];
  readonly bound: object[];
  readonly outputs: Output[];
  readonly hides: Hides;
}

/** What one logger has set for itself and its descendants. */
export interface State {
  /** A function, since `configure` can replace that of `log`. */
  readonly setUp: () => SetUp;
  readonly parent?: State;
  /** Dotted, without the root's. */
  readonly name: string;
  /** Copied attrs, and each `lazy` that was bound with no key. */
  readonly bound: object[];
  /** Those of `setLevel`, the latest first. */
  rules: LevelRules[];
}

/** Getters and sinks may log. One that does so on every record would never stop. */
const MAX_DEPTH = 8;
let depth = 0;
let wentTooDeep = false;

/** Makes a record and hands it to each output that takes its level. `args` is consumed. Never throws. */
export function write(state: State, level: Level, message: unknown, args: unknown[]): void {
  if (depth++ === 0) wentTooDeep = false;
  try {
    const setUp = state.setUp();
    const { name: root, hides } = setUp;
    const lineage: (State | SetUp)[] = [];
    for (let at: State | undefined = state; at; at = at.parent) lineage.push(at);
    lineage.push(setUp);
    let stated: number | undefined;
    for (const { rules } of lineage) for (const each of rules) stated ??= each(state.name, root);
    // With no level stated a logger is at info, except for handlers that ask for more.
    const outputs = setUp.outputs.filter(
      ({ threshold = stated ?? INFO }) => level.value >= Math.max(threshold, stated ?? threshold),
    );
    // Refusing the rest as well keeps a getter that logs twice from taking exponential time.
    if (outputs.length === 0 || wentTooDeep) return;
    wentTooDeep = depth > MAX_DEPTH;
    if (wentTooDeep) return report("dropped records: a getter or sink keeps logging");

    const { msg } = resolve({ msg: maskUrls(takeMessage(message, args, hides), hides) });
    const attrs = noAttrs();
    for (const { bound } of lineage.reverse())
      for (const layer of bound) Object.assign(attrs, resolve(gather([layer]), hides));
    Object.assign(attrs, resolve(gather(args), hides));
    for (const output of outputs)
      attempt(() => output.print(level, joinNames(root, state.name), msg as string, attrs), report);
  } catch (fault) {
    report(fault);
  } finally {
    depth--;
  }
}
