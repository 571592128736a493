import { SHAPE_TELLTALES } from "./secret-shapes.js";

// Nearly all text holds no secret, and must be passed at the speed of copying it. So text is searched only
// if it has an `@`, or three characters in a row that a secret's name or shape has.

/** One for each family of names in secret-names.ts, and for each word and command in secret-pairs.ts. */
const NAME_TELLTALES =
  'pas|pwd|ecr|tok|key|uth|oki|ede|eds|ssi|t.s|jwt|otp|cvv|cvc|mne|hra|sig|ier|es=|de=|de:|de"|de\\|in=|in:|in"|in\\|rer|sic|ied|_as| -p| -a| -u|--u|.."|..\\';

export const TELLTALE_BITS = 12;
export const TELLTALE_MULTIPLIER = 0x2f0b4c47;

/** Three characters in the low bytes of a word, first lowest, with letters in lower case. */
const packed = (trigram: string): number =>
  trigram.charCodeAt(0) | (trigram.charCodeAt(1) << 8) | (trigram.charCodeAt(2) << 16) | 0x202020;

/** A hash table of trigrams. A slot that two of them share holds -1, and then matches anything. */
export type Telltales = Int32Array;

function tableOf(trigrams: string[]): Telltales {
  const table = new Int32Array(1 << TELLTALE_BITS);
  for (const word of trigrams.map(packed)) {
    const slot = Math.imul(word, TELLTALE_MULTIPLIER) >>> (32 - TELLTALE_BITS);
    table[slot] = table[slot] === 0 || table[slot] === word ? word : -1;
  }
  return table;
}

let usual: Telltales | undefined;

/** `names` are the user's own keys. Nothing if one of them has no three plain characters to be known by. */
export function telltalesFor(names: string[]): Telltales | undefined {
  const builtIn = () => `${NAME_TELLTALES}|${SHAPE_TELLTALES}`.split("|");
  usual ??= tableOf(builtIn());
  if (!names.length) return usual;
  if (!names.every((name) => /^[a-z\d]{3}/.test(name))) return undefined;
  // A name may be spelt with a separator anywhere.
  const spellings = names.flatMap(([a, b, c]) => [
    `${a}${b}${c}`,
    ...["_", "-"].flatMap((gap) => [`${a}${gap}${b}`, `${a}${b}${gap}`]),
  ]);
  return tableOf([...builtIn(), ...spellings]);
}

const charCodeAt = String.prototype.charCodeAt;

export function hasTelltale(text: string, table: Telltales): boolean {
  let word = 0;
  for (let i = 0; i < text.length; i++) {
    const code = charCodeAt.call(text, i);
    word = (word >>> 8) | (((code & 0xff) | 0x20) << 16);
    const known = table[Math.imul(word, TELLTALE_MULTIPLIER) >>> (32 - TELLTALE_BITS)] as number;
    if (known === word || known < 0 || code === 0x40) return true;
  }
  return false;
}
