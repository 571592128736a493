import { wrap } from "../../handlers/text/width.js";
import { createLogger } from "../../src/entry/node.js";
import { PathShortener } from "../../src/privacy/paths.js";
import { PERSONAL_KINDS, Personal } from "../../src/privacy/personal.js";
import { Redactor } from "../../src/privacy/redact.js";
import { StackCleaner } from "../../src/values/stacks.js";
import { TextRules } from "../../src/values/text-rules.js";
import { splitObjects } from "../../src/viewer/input/side-by-side.js";
import { convert } from "../../src/viewer/output/convert.js";
import { parseQuery } from "../../src/viewer/query/expression.js";
import { parseJson } from "../../src/viewer/records/parse-json.js";
import { parseLogfmt } from "../../src/viewer/records/parse-logfmt.js";
import { Recognizer } from "../../src/viewer/records/recognize.js";
import { UsageError } from "../../src/viewer/usage.js";

/** Code that reads text from outside, and the pieces that it looks for. */
export interface Target {
  readonly alphabet: string[];
  run(text: string): unknown;
}

const words = (text: string) => text.split(" ");

const OF_SECRETS = [
  ...words(
    "token password auth pass key pin session cookie Authorization Bearer Basic Digest -p -u --token mysql curl",
  ),
  ...words(
    'eyJaaaaaaaaa sk- ghp_ SG. AKIA :AA -----BEGIN name=" Key identified by :oracle: :// http %3D %26 %20 => := ..."',
  ),
  ...words('a A 1 12345678 \\n \\" .js'),
  ..." =:\"'`\\@/?&#;,{}[]()<>.-_%\n\r",
  "PRIVATE KEY-----",
];
const OF_PATHS = [
  ...words("file:// node_modules/ C:\\ \\\\?\\ async :1 :1:2 a %20 node:"),
  ..." /\\():\n.",
  "\n    at ",
  `${process.cwd()}/`,
  process.env.HOME ?? "~",
];
const OF_TEXT = [
  ...words("a word 漢 é 🎉 \u200d \u0301 \x1b[31m \x1b[ http://"),
  ...' \n\t\r"\\',
  "\n    at ",
  "(",
  "/",
];
const OF_LOGS = [
  ...words(
    '{"a": {"msg":"m","level":"info" "log":" level=info msg= a= a.b= a 1 1e5 true \\u \\x \\" 2026-01-02T03:04:05Z \x1b[0m error:',
  ),
  ...' \t="\\{}[]:,.#|',
];

const OF_ROWS = [
  ...[
    "INSERT INTO t ",
    "(a,password)",
    " VALUES ",
    "Failing row contains (",
    "Key (",
    ")=(",
    "Duplicate entry '",
    "dup key: { a: ",
  ],
  ...[
    "Failed query: ",
    "\nparams: ",
    "Incorrect a value: '",
    "Path `password` (`",
    'failed for value "',
    "/reset-password/",
    "<token>",
    "$2b$",
  ],
  ...words("into a 1 '' \\"),
  ..." '\"`(),./\n",
];
const OF_PERSONAL = [...words("a a.b .com %40 1 12 4111 DE89 AB12 ff :: email="), ..." @.-+():/"];

const personal = new TextRules(new Redactor({}, new Personal(PERSONAL_KINDS)), undefined);
const paths = new PathShortener();
const usual = new TextRules(new Redactor({}), paths);
const stacks = new StackCleaner(usual);
const recognizer = new Recognizer({}, () => {});
const terminal = {
  write: (_: string, done?: () => void) => done?.(),
  on() {},
  writableLength: 0,
  isTTY: true,
  columns: 80,
};
const coloured = createLogger({
  sink: terminal,
  env: false,
  source: false,
  redact: false,
  text: { allowAnsi: true },
});

const OF_QUERIES = [...words("a a=1 a>1s a~b in ,1 != \\"), " and ", " or ", "not ", ..." ()'\","];

function tryQuery(text: string): void {
  try {
    parseQuery(text, false);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
  }
}

export const TARGETS: Record<string, Target> = {
  secrets: { alphabet: OF_SECRETS, run: (text) => usual.mask(text, "plain", []) },
  rows: { alphabet: OF_ROWS, run: (text) => usual.mask(text, "plain", []) },
  personal: { alphabet: OF_PERSONAL, run: (text) => personal.mask(text, "plain", []) },
  urls: { alphabet: OF_SECRETS, run: (text) => usual.mask(text, "url", []) },
  paths: { alphabet: OF_PATHS, run: (text) => [paths.shorten(text), stacks.clean(text, [])] },
  wrapping: { alphabet: OF_TEXT, run: (text) => wrap(text, 40, 60) },
  text: {
    alphabet: OF_TEXT,
    run: (text) => coloured.info(text, { text, err: { message: "m", stack: text } }),
  },
  parsers: { alphabet: OF_LOGS, run: (text) => [parseJson(text), parseLogfmt(text), splitObjects(text)] },
  query: { alphabet: OF_QUERIES, run: tryQuery },
  records: {
    alphabet: OF_LOGS,
    run: (text) => recognizer.recordsIn(text)?.map((record) => convert(record, "logfmt")),
  },
};
