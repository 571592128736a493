import type { Attrs } from "./attrs.js";
import type { Key } from "./keys.js";

/** An object whose members the walk is writing. */
export class OpenObject {
  isCut = false;
  /** Whether it has a marker of its own, from an earlier cut. */
  isMarked = false;
  isWriting = false;

  constructor(
    readonly content: Attrs,
    /** The last key written; before the first, the one that foretells it. */
    public key: Key,
    /** Bytes that its members must leave free. */
    readonly spare: number,
  ) {}
}
