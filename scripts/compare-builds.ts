// Logs seeded random records through this build and another, and prints where their output differs.
// npm run compare -- FOLDER [RUNS], where FOLDER is a checkout that has been built.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import type { Logger, LoggerOptions, ReplaceAttr } from "slogline";
import { key, text, value } from "../test/helpers/arbitraries.js";
import { SECRET, SECRET_TEXTS } from "../test/privacy/secrets-table.js";

type Slogline = typeof import("slogline");
type Fields = Record<string, unknown>;
type SetUp = LoggerOptions & { columns?: number };

interface Call {
  steps: (Fields | [method: "withGroup" | "child", name: string])[];
  context: Fields | null;
  message: string;
  args: unknown[];
}

const [folder, runs = "2000"] = process.argv.slice(2);
if (!folder) throw new Error("name the folder of the other build");
const load = (root: string): Promise<Slogline> => import(pathToFileURL(resolve(root, "dist/index.js")).href);
const builds = [await load("."), await load(folder)] as const;

class Order {
  constructor(fields: Fields) {
    Object.assign(this, { id: 1, fields });
  }
}

const FRAMES = [
  `run (${resolve("src/app.js")}:1:2)`,
  `async ${pathToFileURL("src/jobs/send.js")}:10:20`,
  `query (${resolve("node_modules/.pnpm/pg@8/node_modules/pg/lib/client.js")}:5:6)`,
  `Layer.handle [as run] (${resolve("node_modules/express/lib/layer.js")}:7:8)`,
  "process.tick (node:internal/process/task_queues:105:5)",
  "other (/opt/shared/lib.js:3:4)",
];

function errorOf([message, frames, fields]: [string, string[], Fields]): Error {
  const stack = [`Error: ${message}`, ...frames].join("\n    at ");
  return Object.assign(new Error(message), fields, { stack });
}

const NAMES =
  "id user err status url password signingKey name value stack trace_id ssn card number source".split(" ");
const name = fc.oneof(key, fc.constantFrom(...NAMES));
const words = fc.oneof(
  text,
  fc.lorem({ maxCount: 30 }),
  fc.constantFrom(...SECRET_TEXTS).map((each) => each.replaceAll("§", SECRET)),
);
const { attrs, any } = fc.letrec<{ attrs: Fields; any: unknown }>((tie) => ({
  any: fc.oneof(
    { maxDepth: 4 },
    value as fc.Arbitrary<unknown>,
    words,
    fc.constantFrom(undefined, Number.NaN, 10n, new URL("https://u:p@h.test/?token=1"), Buffer.from("abc")),
    fc.date(),
    fc.array(tie("any"), { maxLength: 5 }),
    fc.array(fc.record({ id: fc.nat(), item: tie("any") }), { minLength: 3, maxLength: 4 }),
    tie("attrs"),
    tie("attrs").map((fields) => new Order(fields)),
    tie("attrs").map((fields) => new Map(Object.entries(fields))),
    fc
      .tuple(words, fc.array(fc.constantFrom(...FRAMES)), fc.record({ code: words, cause: tie("any") }))
      .map(errorOf),
  ),
  attrs: fc.dictionary(name, tie("any"), { maxKeys: 4, noNullPrototype: true }),
}));

const renaming: ReplaceAttr = (_, attr) =>
  attr.key === "b" ? undefined : attr.key === "a" ? { ...attr, key: "id" } : attr;
const SET_UPS: Record<string, SetUp> = {
  ...Object.fromEntries(
    (["json", "logfmt", "text", "ecs", "gcp", "datadog", "lambda", "pino"] as const).map((format) => [
      format,
      { format },
    ]),
  ),
  colour: { color: true },
  "colour, narrow": { color: true, columns: 70 },
  "flat, narrow": { text: { expand: "never" }, columns: 90 },
  "own keys": { format: "json", redact: { keys: ["ssn", "card.number"], patterns: [/b{9}/], keep: ["id"] } },
  exact: { format: "json", redact: { defaults: "exact" } },
  open: { format: "logfmt", redact: false, paths: false },
  replaceAttr: { format: "json", replaceAttr: renaming },
};

function outputOf(
  lib: Slogline,
  { columns, ...options }: SetUp,
  { steps, context, message, args }: Call,
): string {
  const lines: string[] = [];
  const write = (line: string, done?: () => void) => lines.push(line) && done?.();
  const sink = columns
    ? { write, on() {}, writableLength: 0, isTTY: true, columns }
    : (line: string) => write(line);
  const root = lib.createLogger({ ...options, sink, env: false, source: false, clock: () => 1e12 });
  const log = steps.reduce<Logger>(
    (parent, step) => (Array.isArray(step) ? parent[step[0]](step[1]) : parent.with(step)),
    root,
  );
  const act = () => log.warn(message, ...args);
  for (let i = 0; i < 2; i++) context ? lib.withContext(context, act) : act();
  return lines.join("");
}

const call = fc.record<Call>({
  steps: fc.array(fc.oneof(attrs, fc.tuple(fc.constantFrom("withGroup", "child"), name)), { maxLength: 3 }),
  context: fc.option(attrs, { freq: 2 }),
  message: words,
  args: fc.oneof(fc.tuple(attrs), fc.array(any, { maxLength: 3 })),
});

const calls = fc.sample(call, { seed: 1, numRuns: Number(runs) });
let total = 0;
for (const [label, options] of Object.entries(SET_UPS)) {
  const differing = calls
    .map((each) => [outputOf(builds[0], options, each), outputOf(builds[1], options, each)] as const)
    .filter(([ours, theirs]) => ours !== theirs)
    .sort((a, b) => a[0].length - b[0].length);
  total += differing.length;
  console.log(`${label}: ${differing.length} of ${calls.length} differ`);
  for (const [ours, theirs] of differing.slice(0, 3)) {
    const at = Math.max(ours.split("").findIndex((unit, index) => unit !== theirs[index]) - 60, 0);
    for (const output of [ours, theirs]) console.log(`    ${JSON.stringify(output.slice(at, at + 200))}`);
  }
}
process.exitCode = total ? 1 : 0;
