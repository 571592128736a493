import { processWide } from "../platform/process-wide.js";
import { AT_SIGN, EQUALS, OTHER_SIGN } from "../support/marks.js";
import { ASCII, groupBits, scanFor, type Trigram } from "./scan.js";

// Nearly all text holds no secret, and must be passed at the speed of copying it. So it is searched only if
// a scan finds three characters in a row that the search needs. Any grouping of those is right; this one was
// chosen so that the halves in a group spell little that is common.

/** One for each shape in secret-shapes.ts, and for the excerpt of broken JSON. */
const OF_SHAPES = [
  "at_|d J|ho_|hs_|hu_|pm_|rk_|v1_",
  ".sl|29.|:AA|KIA|SG.|SIA|_ap|eyJ|i/w|xap|xox",
  "-Ag|AIz|EGI|PX-|glp|hf_|hp_|hr_|hvs|sb_|shp|sk-|sk_|sq0|whs",
];
/** One for each stem in secret-names.ts, and for the signatures in a query. In either case. */
const OF_NAMES = [
  "bea|oke|otp|ses",
  "cod|cre|key|kie|sid|sig|sse",
  "jwt|pas|pat|pin|uth",
  "aml|cvc|cvv|nic|phr",
];
/** `Basic x`, `Bearer x`, `PASSWORD 'x'` and `IDENTIFIED BY 'x'`. */
const OF_WORDS = "asi|ear|d '|y '";

/** What a scan finds, by the order of the groups in `builtInGroups`. */
export const NAME = groupBits(0, 5);
export const SHAPE = groupBits(5, 3);
export const WORD = groupBits(8, 2);
export const SEPARATOR = groupBits(10, 2) | EQUALS | OTHER_SIGN;
/** Text with none of these holds no secret. */
export const ANY_TELLTALE = NAME | SHAPE | WORD | AT_SIGN;

const exactly = (text: string) => [...text] as unknown as Trigram;
const inAnyCase = (text: string) => [...text].map((each) => each + each.toUpperCase()) as unknown as Trigram;

function builtInGroups(): Trigram[][] {
  const notSlash = ASCII.replace("/", "");
  return [
    ...OF_NAMES.map((group) => group.split("|").map(inAnyCase)),
    [[ASCII, "pP", "wW"]],
    ...OF_SHAPES.map((group) => group.split("|").map(exactly)),
    OF_WORDS.split("|").map(inAnyCase),
    // A command's flag.
    [[`${ASCII.slice(0, 33)}"'`, "-", ASCII.replace(/[^a-z-]/gi, "")]],
    // A colon, but for that of `://`.
    [[ASCII, ":", notSlash]],
    [[":", "/", notSlash]],
  ];
}

/**
 * Makes scans look for the built-in telltales and for a user's own keys, for every logger alike.
 * False if a key has no three plain characters to be known by.
 */
export function watchFor(names: string[]): boolean {
  const areKnowable = names.every((name) => /^[a-z\d]{3}/.test(name));
  const watched = processWide.watchedKeys ?? new Set<string>();
  const added = areKnowable
    ? names.map((name) => name.slice(0, 3)).filter((start) => !watched.has(start))
    : [];
  if (processWide.watchedKeys && !added.length) return areKnowable;
  processWide.watchedKeys = new Set([...watched, ...added]);
  const groups = builtInGroups();
  [...processWide.watchedKeys].map(inAnyCase).forEach(([a, b, c], index) => {
    // A name may be spelt with a separator anywhere.
    groups[index % OF_NAMES.length]?.push([a, b, `${c}-_`], [a, "-_", b]);
  });
  scanFor(groups);
  return areKnowable;
}
