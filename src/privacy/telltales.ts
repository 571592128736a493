import { ANY, EQUALS_OR_LIKE, groupBits, scanFor, type Trigram } from "./scan.js";

// Nearly all text holds no secret. So a search runs only if a quick scan finds three characters in a row that it
// needs. Any grouping of those is right; this one was chosen so that the halves in a group spell little that is common.

/** One for each shape in secret-shapes.ts, and for the excerpt of broken JSON. */
const OF_SHAPES = [
  "-Ag|at_|d J|f2_|ho_|hr_|hs_|hu_|i/w|pm_|v1_",
  "$5$|$sc|.sl|29.|:AA|KIA|PX-|SG.|SIA|glp|hf_|hp_|hvs|k_l|k_p|sb_|shp|whs|xox",
  "$2a|$2b|$2x|$2y|$6$|$ar|AIz|EGI|_ap|eyJ|gsk|k_t|sk-|sq0|xap",
];
/** One for each stem in secret-names.ts, and for the names that count in a query. In either case. */
const OF_NAMES = [
  "bea|oke|otp|ses",
  "cod|cre|key|kie|sid|sig|sse",
  "jwt|pas|pat|pin|ppi",
  "aml|cvc|cvv|nic|phr|pfx|pkc|uth",
];
/** The exact names count with `-` or `_` anywhere in them, as in `pa-ssword`. Each of these splits one stem above. */
const OF_SPLIT_NAMES = "pas|cre|oke|uth|kie|key";
/** Five characters of each kind of text in rows.ts, and of each step that `findInPaths` knows. */
const OF_ROWS_AND_STEPS =
  "value|ams: | row |key (|ax fo|try '|key: |ath `|sswor|erify|nfirm|magic|/toke|invit|teral|oken |ata, |ter $|ut fo";
/** `Basic x`, `Bearer x`, `PASSWORD 'x'` and `IDENTIFIED BY 'x'`. */
const OF_WORDS = "asi|ear|d '|y '";

/** What a scan finds, by the order of the groups in `groups`. */
export const NAME = groupBits(0, 6);
export const ROW_OR_STEP = groupBits(6);
export const SHAPE = groupBits(7, 3);
export const WORD = groupBits(10, 2);
export const SEPARATOR = groupBits(12, 2) | EQUALS_OR_LIKE;

const exactly = (text: string) => [...text] as unknown as Trigram;
const inAnyCase = (text: string) => [...text].map((each) => each + each.toUpperCase()) as unknown as Trigram;

function groups(): Trigram[][] {
  const notSlash = ANY.replace("/", "");
  const split = OF_SPLIT_NAMES.split("|").map(inAnyCase);
  return [
    ...OF_NAMES.map((group) => group.split("|").map(inAnyCase)),
    // A percent-escape may spell any part of a name.
    [
      [ANY, "pP", "wW"],
      [ANY, "%", "234567"],
    ],
    split.flatMap(([a, b]): Trigram[] => [
      [a, b, "-_"],
      [a, "-_", `${b}-_`],
    ]),
    OF_ROWS_AND_STEPS.split("|").map(inAnyCase),
    ...OF_SHAPES.map((group) => group.split("|").map(exactly)),
    OF_WORDS.split("|").map(inAnyCase),
    // A command's flag, after a quote or white space. In UTF-8 some spaces end in what counts as `/` or `?`.
    [[`${ANY.slice(0, 33)}"'/?`, "-", ANY.replace(/[^a-z-]/gi, "")]],
    // A colon, but for that of `://`.
    [[ANY, ":", notSlash]],
    [[":", "/", notSlash]],
  ];
}

let isReady = false;

/** Call before the first scan. From then on scans name too many telltales, if anything, never too few. */
export function prepareScans(): void {
  if (!isReady) scanFor(groups());
  isReady = true;
}
