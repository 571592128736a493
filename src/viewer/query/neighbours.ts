import type { Entry, Stage } from "./matches.js";
import { Window } from "./window.js";

/** In characters of input. A parsed record takes several times that. */
const MAX_BEFORE = 8 << 20;

/** `-B` and `-A`: also passes on the entries around each match, whatever the filters say of those. */
export class Neighbours implements Stage {
  readonly wantsAll = true;
  private readonly earlier: Window<Entry>;
  private toFollow = 0;
  private hasShown = false;
  private hasGap = false;

  constructor(
    before: number,
    private readonly after: number,
    private readonly next: Stage,
    private readonly onGap: () => void,
    onNotice: (notice: string) => void,
  ) {
    this.earlier = new Window(
      before,
      MAX_BEFORE,
      ({ text }) => text.length,
      (entry, isEarly) => {
        if (isEarly) onNotice("-B and -C hold 8 MiB at most, so they show fewer than were asked for");
        this.leave(entry);
      },
    );
  }

  /** An entry is now too far from any match. */
  private leave(entry: Entry): void {
    if (entry.verdict === "unjudged") this.show(entry);
    else this.hasGap = true;
  }

  private show(entry: Entry): void {
    if (this.hasGap && this.hasShown) this.onGap();
    this.hasGap = false;
    this.hasShown = true;
    this.next.push(entry);
  }

  push(entry: Entry): void {
    if (entry.verdict === "match") {
      for (const each of [...this.earlier.take(), entry]) this.show(each);
      this.toFollow = this.after;
    } else if (this.toFollow-- > 0) this.show(entry);
    else this.earlier.push(entry);
  }

  end(): void {
    for (const entry of this.earlier.take()) this.leave(entry);
  }
}
