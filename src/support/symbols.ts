/**
 * The ESM and CJS builds can be loaded side by side, so they meet through registered symbols.
 * The number changes with the internals behind these symbols, which keeps unlike versions apart.
 */
export const internalSymbol = (name: string): symbol => Symbol.for(`slogline.6.${name}`);

/** `Symbol.asyncDispose`, or the stand-in that compilers use where the runtime has none. */
export const asyncDispose: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");

export const dispose: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");
