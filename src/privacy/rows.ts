import { hides } from "./secret-names.js";
import { type Judge, PLACEHOLDER, quotedAt } from "./secret-pairs.js";
import { eachMatch, type Span } from "./secret-shapes.js";

// Finds the values that databases and validators quote in their messages. Each kind needs a telltale in telltales.ts.

/** What leads up to a query's values, what ends them, and the name that `keep` shows them by. */
const QUOTED_VALUES: [lead: string, end: RegExp, name: string][] = [
  // PostgreSQL
  [String.raw`Failing row contains \(`, /\)\.?(?=$|\\?["\n])/g, "detail"],
  [String.raw`\bKey \([^=\n]{1,200}\)=\(`, /\)(?= already| is not| is still| conflicts|\.?$)/gm, "detail"],
  [
    String.raw`(?:invalid input (?:syntax|value) for [\w ."]{1,80}|value out of range): \\?"`,
    /\\?"(?=$|[\\",`])/gm,
    "detail",
  ],
  [
    String.raw`\bvalue "(?=[^\n]{1,300}" (?:is out of range|for "))`,
    /" (?:is out of range|for ")/g,
    "detail",
  ],
  [String.raw`malformed \w{1,12} literal: \\?"`, /\\""|\\?"$/gm, "detail"],
  [String.raw`Expected [^\n]{1,30}, but found "(?=[^\n]{1,300}"\.)`, /"\.(?=$|")/gm, "detail"],
  [String.raw`\bToken "(?=[^\n]{1,300}" is invalid)`, /" is invalid/g, "detail"],
  [String.raw`JSON data, line \d{1,9}: `, /\n/g, "where"],
  [String.raw`parameter \$\d{1,5} = '`, /'$/gm, "where"],
  // MySQL
  ["Duplicate entry '", /' for key/g, "detail"],
  [String.raw`Incorrect \w{1,20} value: '(?=[^\n]{0,300}' for )`, /' for /g, "detail"],
  // SQL Server
  [String.raw`duplicate key value is \(`, /\)\.?$/gm, "detail"],
  ["Truncated value: '", /'\.?$/gm, "detail"],
  [String.raw`converting the \w{1,20} value '`, /' to data type/g, "detail"],
  // MongoDB
  [String.raw`dup key: \{ [\w.]{0,100}: `, / \}(?=$|[\\",\n])/g, "keyValue"],
  // Drizzle
  [String.raw`(?:\n|\\n)params: `, /\n {4}at /g, "params"],
];
const LEADS = new RegExp(QUOTED_VALUES.map(([lead]) => `(${lead})`).join("|"), "g");

/** Joi's and Mongoose's reasons. Each has the field's name and its value. */
const REJECTED = [
  /"(?<name>[\w.[\]-]{1,100})" with value "(?<value>.{1,500}?)" (?:fails to match|matches) the /dg,
  /Path `(?<name>[\w.]{1,100})` \(`?(?<value>.{1,500}?)(?:`(?:, length \d+)?)?\) is /dg,
  /failed for value "(?<value>.{1,500}?)" (?:\(type \w+\) )?at path "(?<name>[\w.]{1,100})"/dg,
  /for path `(?<name>[\w.]{1,100})` with value `(?<value>[^`\n]{1,500})/dg,
  /`(?<value>[^`\n]{1,500})` is not a valid enum value for path `(?<name>[\w.]{1,100})/dg,
];

const INSERT = /\binto\s[^()]{1,200}\(([^()]{1,8000})\)\s{0,20}values\s{0,20}(?=\()/gi;
const NO_VALUE = /^(default|@\w+)$/i;

/** Reads the tuples from `start` on, adds the values in secret columns, and returns where they end. */
function findInTuples(
  text: string,
  start: number,
  isSecret: (column: number, value: string) => boolean,
  spans: Span[],
): number {
  let depth = 0;
  let column = 0;
  let valueStart = start;
  for (let at = start; at < text.length; at++) {
    const character = text[at] as string;
    const quoted = depth > 0 && (character === "'" || character === '"') && quotedAt(text, at);
    if (quoted) {
      if (isSecret(column, text.slice(quoted[0], Math.min(quoted[1], quoted[0] + 400)))) spans.push(quoted);
      at = quoted[1];
      valueStart = Infinity;
    } else if (character === "(") {
      if (depth++ === 0) [column, valueStart] = [0, at + 1];
    } else if (depth === 0) {
      if (!/[\s,]/.test(character)) return at;
    } else if (character === ")" ? --depth === 0 : character === "," && depth === 1) {
      const bare = text.slice(valueStart, at).trim();
      const end = text.lastIndexOf(bare, at) + bare.length;
      if (/^[\w.-]+$/.test(bare) && !NO_VALUE.test(bare) && isSecret(column, bare))
        spans.push([end - bare.length, end]);
      [column, valueStart] = [column + 1, at + 1];
    }
  }
  return text.length;
}

/** `isKept` tells whether the user has asked to see the values that go by a name. */
export function findRows(text: string, spans: Span[], judge: Judge, isKept: (name: string) => boolean): void {
  const isDrizzles = text.includes("Failed query: ");
  eachMatch(LEADS, text, (match) => {
    const [, ending, name] = QUOTED_VALUES[
      match.findIndex((lead, at) => at > 0 && lead) - 1
    ] as (typeof QUOTED_VALUES)[0];
    const start = match.index + match[0].length;
    if (isKept(name) || (name === "params" && !isDrizzles)) return start;
    ending.lastIndex = start;
    const end = ending.exec(text)?.index ?? text.length;
    spans.push([start, end]);
    return end;
  });
  eachMatch(INSERT, text, ({ 0: whole, 1: columns = "", index }) => {
    const verdicts = columns.split(",").map((column) => judge(column.replace(/[\s"'`[\]\\]/g, "")));
    const isSecret = (column: number, value: string) =>
      !PLACEHOLDER.test(value) && hides(verdicts[column] ?? "never", value);
    return findInTuples(text, index + whole.length, isSecret, spans);
  });
  if (!/ath [`"]|h value "/.test(text)) return;
  for (const reason of REJECTED) {
    eachMatch(reason, text, ({ groups: { name = "", value } = {}, indices }) => {
      if (hides(judge(name), value)) spans.push(indices?.groups?.value as Span);
    });
  }
}
