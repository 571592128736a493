import type { Redactor } from "../privacy/redact.js";
import { TRUNCATED } from "../support/markers.js";
import { detached } from "../support/memo.js";
import type { Chunk } from "./encoder.js";

const CAPACITY = 4096;
const MAX_CACHED_LENGTH = 128;

/** Everything that is decided once for a key. The encoders fill in their own forms of it. */
export class Key {
  json: Chunk | undefined = undefined;
  logfmt: Chunk | undefined = undefined;
  text: unknown = undefined;
  /** The key that came after this one last time. */
  next: Key = this;
  /** The one before `next`. A key such as `id` leads to different ones in an object and in its parts. */
  earlierNext: Key = this;
  /** Stands before the first key inside its value. */
  opening: Key | undefined = undefined;
  /** Text under this key has its frames shortened, in an error or out of one. */
  readonly isStack: boolean;
  /** Whether any rule at all concerns this key. */
  readonly needsCare: boolean;

  constructor(
    readonly name: string,
    /** Whether a redaction rule may apply here. */
    readonly sensitive: boolean,
    /** What is printed in its place, if the name itself holds a secret. */
    readonly masked?: string,
  ) {
    this.isStack = name === "stack";
    this.needsCare = sensitive || masked !== undefined || this.isStack || name === TRUNCATED;
  }
}

/** A bounded cache of keys. Programs log the same shapes again and again, so the last order nearly always saves the look-up. */
export class KeyCache {
  /** Stands for the record, above its top-level keys. */
  readonly top: Key;
  private readonly keys = new Map<string, Key>();

  constructor(private readonly redactor?: Redactor) {
    this.top = this.get("");
  }

  /** What the first key inside `parent` comes after. */
  openingOf(parent: Key): Key {
    return parent.opening ?? this.addOpening(parent);
  }

  private addOpening(parent: Key): Key {
    const opening = new Key("", false);
    opening.next = opening.earlierNext = this.top;
    parent.opening = opening;
    return opening;
  }

  after(previous: Key, name: string): Key {
    const { next, earlierNext } = previous;
    if (next.name === name) return next;
    return earlierNext.name === name ? earlierNext : this.link(previous, name);
  }

  private link(previous: Key, name: string): Key {
    const key = this.get(name);
    if (name.length <= MAX_CACHED_LENGTH) {
      previous.earlierNext = previous.next;
      previous.next = key;
    }
    return key;
  }

  get(name: string): Key {
    return this.keys.get(name) ?? this.add(name);
  }

  private add(name: string): Key {
    const { redactor } = this;
    const masked = redactor ? redactor.maskPatterns(redactor.maskSecrets(name)) : name;
    const own = name.length <= MAX_CACHED_LENGTH ? detached(name) : name;
    const key = new Key(own, !!redactor?.concerns(name), masked === name ? undefined : masked);
    if (this.keys.size >= CAPACITY) this.forget();
    if (name.length <= MAX_CACHED_LENGTH) this.keys.set(key.name, key);
    return key;
  }

  private forget(): void {
    // The links go too, or one key would keep a chain of all later ones alive.
    for (const key of this.keys.values()) {
      key.next = key.earlierNext = key;
      key.opening = undefined;
    }
    this.keys.clear();
    this.keys.set("", this.top);
  }
}
