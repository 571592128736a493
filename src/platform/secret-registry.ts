// The values of `addSecret`, which all releases in a process share. Like the protocol, THIS SHAPE MAY NEVER CHANGE.

interface SecretRegistry {
  /** Goes up at each change. */
  version: number;
  /** How many times each value has been added. Behind a function, so that printing the registry shows none. */
  counts(): Map<string, number>;
}

const KEY = Symbol.for("slogline.secrets");

function sharedRegistry(): SecretRegistry {
  const counts = new Map<string, number>();
  const made = { version: 0, counts: () => counts };
  if (!(KEY in globalThis)) Reflect.defineProperty(globalThis, KEY, { value: made });
  return Reflect.get(globalThis, KEY) ?? made;
}

export const secretRegistry = sharedRegistry();
