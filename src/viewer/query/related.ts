import { createHash } from "node:crypto";
import { counted } from "../../../handlers/text/tree.js";
import { detached } from "../../support/memo.js";
import { valuesOf } from "./condition.js";
import type { Entry, Stage } from "./matches.js";
import { Window } from "./window.js";

const MAX_VALUES = 200_000;
const WINDOW = 10_000;
const WINDOW_SIZE = 8 << 20;
const MAX_LENGTH = 64;

const shortened = (value: string) =>
  value.length > MAX_LENGTH ? createHash("sha256").update(value).digest("base64") : value;

interface Held {
  readonly entry: Entry;
  readonly values: string[];
}

/** `--related`: the values of its key that the matches have had, in all files. */
export class Related {
  private values = new Set<string>();
  private hasMetKey = false;

  constructor(
    private readonly key: string,
    private readonly onNotice: (notice: string) => void,
  ) {}

  /** A stack trace has the values of the record before it. Notes those of a match. */
  private read(entry: Entry): Held {
    const record = entry.record ?? entry.before;
    const all = record ? valuesOf(record, this.key) : [];
    const values = all.filter((value) => value !== "" && value !== "null").map(shortened);
    this.hasMetKey ||= all.length > 0;
    if (entry.verdict === "match") for (const value of values) this.remember(value);
    return { entry, values };
  }

  private remember(value: string): void {
    if (this.values.has(value)) return;
    if (this.values.size >= MAX_VALUES) {
      this.values = new Set([...this.values].slice(MAX_VALUES / 2));
      this.onNotice(`--related remembers ${counted(MAX_VALUES, "value")} at most, so it misses some records`);
    }
    this.values.add(detached(value));
  }

  private isWanted({ entry, values }: Held): boolean {
    if (entry.verdict === "match" || (entry.verdict === "unjudged" && !values.length)) return true;
    return values.some((value) => this.values.has(value));
  }

  /** For a first pass over files, which only finds the values. */
  collector(): Stage {
    return { wantsAll: false, push: (entry) => void this.read(entry) };
  }

  /** For the second pass. */
  overFile(next: Stage): Stage {
    return { wantsAll: true, push: (entry) => void (this.isWanted(this.read(entry)) && next.push(entry)) };
  }

  /** For input that can be read only once. It looks back over a window. */
  overStream(next: Stage): Stage {
    let hasWanted = false;
    let hasDropped = false;
    const sizeOf = ({ entry }: Held) => entry.text.length;
    const window = new Window<Held>(WINDOW, WINDOW_SIZE, sizeOf, (held) => {
      if (this.isWanted(held)) next.push(held.entry);
      else hasDropped = true;
    });
    return {
      wantsAll: true,
      push: (entry) => {
        const held = this.read(entry);
        hasWanted ||= this.isWanted(held);
        window.push(held);
      },
      release: () => {
        if (!hasWanted) return;
        hasWanted = false;
        if (hasDropped)
          this.onNotice(
            `on a stream, --related looks back over ${counted(WINDOW, "record")} or 8 MiB; give it a file to see all`,
          );
        for (const held of window.take()) {
          if (this.isWanted(held)) next.push(held.entry);
          else window.push(held);
        }
      },
    };
  }

  missingKeys(): string[] {
    return this.hasMetKey ? [] : [this.key];
  }
}
