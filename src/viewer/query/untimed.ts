import { counted } from "../../../handlers/text/tree.js";
import { detached } from "../../support/memo.js";
import { quoted } from "../hints/closest.js";
import { valueAt } from "../records/field-paths.js";
import type { ReadRecord } from "../records/record.js";
import { roleOf } from "../records/roles.js";
import { TIME_IN_TEXT } from "../records/time.js";
import { isAmbiguousZone, unknownZoneIn } from "../records/zones.js";
import { textOf } from "./condition.js";

const ZONE_AFTER_CLOCK = /\d:\d\d(?:[.,]\d+)? ([A-Z]{3,5})\b/;

function remedyFor(time: string): string {
  const [, zone = ""] = ZONE_AFTER_CLOCK.exec(time) ?? [];
  if (isAmbiguousZone(zone)) return `several zones are called ${zone}, so set TZ to the log's`;
  const unknown = unknownZoneIn(time);
  return unknown ? `the zone "${unknown}" is not known` : "name its field with --time-key";
}

/** The records that `--since` and `--until` left out, since their time could not be read. */
export class Untimed {
  count = 0;
  private example: string | undefined;

  /** `ownKey` is that of `--time-key`. */
  constructor(private readonly ownKey: string | undefined) {}

  add({ fields, prefix }: ReadRecord): void {
    this.count++;
    if (this.example !== undefined) return;
    const key = this.ownKey ?? Object.keys(fields).find((each) => roleOf(each)?.role === "time");
    const value = (key === undefined ? undefined : valueAt(fields, key)) ?? TIME_IN_TEXT.exec(prefix)?.[0];
    if (value !== undefined) this.example = detached(quoted(textOf(value)));
  }

  notice(): string | undefined {
    const { count, example } = this;
    if (!count) return undefined;
    const such = example ? `, such as ${example}` : "";
    return `--since and --until left out ${counted(count, "record")} with no time that could be read${such}; ${remedyFor(example ?? "")}`;
  }
}
