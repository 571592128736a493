import type { Attrs } from "./attrs.js";
import type { Place } from "./encoder.js";
import type { Key } from "./keys.js";

const NOT_OPEN = -1;

/** An object whose members the walk is writing. */
export class OpenObject {
  /** The encoder's. It is opened only once its keys could be listed, so that a marker can take its place. */
  mark = NOT_OPEN;
  isCut = false;
  /** Whether it has a marker of its own, from an earlier cut. */
  isMarked = false;
  isWriting = false;

  constructor(
    /** Absent if only its members are written. */
    readonly place: Place | undefined,
    readonly content: Attrs,
    /** The last key written; before the first, the one that foretells it. */
    public key: Key,
    readonly isError: boolean,
  ) {}

  get isOpen(): boolean {
    return this.mark !== NOT_OPEN;
  }
}
