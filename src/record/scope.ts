import { type Attrs, copyInto, isEmpty, put } from "../values/attrs.js";

/** A longer list is merged, so that no look-up grows with the depth of a logger. */
const MAX_LAYERS = 12;

/**
 * What a handler has been given through `withAttrs` and `withGroup`. It never changes. Each `withAttrs` is a layer
 * of its own, so that integer keys, which an object would move to its front, stay in the order they were added.
 */
export class Scope {
  /** What the handler that owns this scope has made of its layers, such as their JSON. */
  encoded: string | undefined = undefined;
  /** The same as bytes, for `encoding/direct`. */
  words: readonly number[] | undefined = undefined;
  /** Whether that handler has found something among the layers to move or rename. */
  isArranged: boolean | undefined = undefined;

  constructor(
    /** The attrs in the innermost group. No key is in two layers. */
    readonly layers: readonly Attrs[] = [],
    /** The scope that `group` was opened in. */
    readonly outer?: Scope,
    readonly group = "",
    /** This scope without its last layer. */
    readonly base?: Scope,
  ) {}

  withAttrs(attrs: Attrs): Scope {
    const { layers, outer, group } = this;
    if (layers.length < MAX_LAYERS && !this.hasAny(attrs))
      return new Scope([...layers, attrs], outer, group, this);
    return new Scope([copyInto(this.copy(), attrs)], outer, group);
  }

  withGroup(name: string): Scope {
    return new Scope([], this, name);
  }

  get depth(): number {
    return this.outer ? this.outer.depth + 1 : 0;
  }

  /** Whether the innermost group has this key. */
  has(key: string): boolean {
    const { layers } = this;
    for (let i = 0; i < layers.length; i++) if (Object.hasOwn(layers[i] as Attrs, key)) return true;
    return false;
  }

  hasAny(attrs: Attrs): boolean {
    if (this.layers.length > 0) for (const key in attrs) if (this.has(key)) return true;
    return false;
  }

  private copy(): Attrs {
    return this.layers.reduce((all, layer) => copyInto(all, layer), {});
  }

  /** All attrs of a record in a new object: groups nested, an empty group omitted, the later key winning. */
  merge(attrs: Attrs): Attrs {
    let merged = copyInto(this.copy(), attrs);
    for (let inner: Scope = this; inner.outer; inner = inner.outer) {
      const around = inner.outer.copy();
      if (!isEmpty(merged)) put(around, inner.group, merged);
      merged = around;
    }
    return merged;
  }
}
