import { stripVTControlCharacters } from "node:util";
import fc from "fast-check";
import { createLogger, splitSink } from "slogline";
import stringWidth from "string-width";
import { describe, expect, test } from "vitest";
import { attrs, text } from "../helpers/arbitraries.js";
import { capture, ISO } from "../helpers/capture.js";
import { linesOf, runInTerminal } from "../helpers/processes.js";

function render(act, layout, options) {
  const { log, lines, errors } = capture({ format: "text", text: { time: "none", ...layout }, ...options });
  act(log);
  expect(errors).toEqual([]);
  return lines.join("");
}

test("the default colours", () => {
  expect(
    render(
      (log) => log.child("db").warn("slow", { ms: 4 }),
      { messageWidth: 0, time: "iso" },
      { color: true },
    ),
  ).toBe(
    `\x1b[2m${ISO}\x1b[22m \x1b[33mWRN\x1b[39m \x1b[2mdb\x1b[22m \x1b[1mslow\x1b[22m \x1b[2mms=\x1b[22m\x1b[36m4\x1b[39m\n`,
  );
});

test("the app's frames are bright and all others dim", () => {
  const error = new Error("x");
  error.stack = `Error: x\n    at a (${process.cwd()}/app.js:1:1)\n    at b (/srv/node_modules/dep/i.js:2:2)\n    at c (node:fs:3:3)`;
  const frames = linesOf(render((log) => log.error("m", error), {}, { color: true })).slice(2);
  expect(frames.map((line) => line.split("   ")[1])).toEqual([
    "at a (./app.js:1:1)",
    "\x1b[2mat b (dep/i.js:2:2)\x1b[22m",
    "\x1b[2mat c (node:fs:3:3)\x1b[22m",
  ]);
});

test("members of an aggregate and errors in arrays get the stack view", () => {
  const bare = (error) => Object.assign(error, { stack: `${error}` });
  const all = bare(new AggregateError([bare(new TypeError("a")), 5], "both\nfailed"));
  expect(render((log) => log.error("m", { all, list: [bare(new Error("b"))] }))).toBe(`ERR m
  │ all: AggregateError: both
  │   failed
  │   errors.1=5
  │   [0] TypeError: a
  │ list.0: Error: b
`);
});

test("attrs line up after Chinese text and joined emoji", () => {
  const output = render((log) => {
    for (const message of ["plain", "数据库已连接", "👩‍👩‍👧 family", "e\u0301"]) log.info(message, { k: 1 });
  });
  expect(linesOf(output).map(stringWidth)).toEqual([43, 43, 43, 43]);
});

test.each([
  [1, "I m\nO m\nE m\nD m\n"],
  [4, "INFO m\nOK   m\nERRO m\nDEBU m\n"],
  [5, "INFO  m\nOK    m\nERROR m\nDEBUG m\n"],
])("tag width %i", (tagWidth, expected) => {
  const act = (log) => ["info", "ok", "error", "debug"].map((level) => log[level]("m"));
  expect(render(act, { tagWidth }, { level: "debug" })).toBe(expected);
});

test("a theme", () => {
  const theme = { key: "blue", value: (value) => `<${value}>`, levels: { info: (tag) => tag.toLowerCase() } };
  expect(render((log) => log.info("m", { a: 1 }), { theme, messageWidth: 0 }, { color: true })).toBe(
    "inf m \x1b[34ma=\x1b[39m<1>\n",
  );
});

test("stringify gets redacted values, and may decline", () => {
  const stringify = (value, key) => (key === "n" ? undefined : JSON.stringify(value, null, 1));
  expect(render((log) => log.info("m", { n: 1, user: { token: "t" } }), { stringify, messageWidth: 0 })).toBe(
    'INF m n=1\n  │ user:\n  │   {\n  │    "token": "[Redacted]"\n  │   }\n',
  );
});

test("a stringify that throws does not cost the record", () => {
  const { log, lines, errors } = capture({ format: "text", text: { stringify: () => JSON.parse("{") } });
  log.info("m", { a: 1 });
  expect([lines[0].endsWith("a=1\n"), errors.length]).toEqual([true, 1]);
});

test("allowAnsi lets colours through and nothing else", () => {
  expect(render((log) => log.info("\x1b[31mred\x1b[2J\x1b]0;t\x07"), { allowAnsi: true })).toBe(
    "INF \x1b[31mred\\x1b[2J\\x1b]0;t\\x07\x1b[0m\n",
  );
});

test("no input drives the terminal or starts a line", () => {
  fc.assert(
    fc.property(text, text, attrs, (name, message, fields) => {
      const [first, ...rest] = linesOf(
        render((log) => log.child(name).info(message, fields, new Error(message))),
      );
      expect([first, ...rest].join("")).not.toMatch(/[\p{Cc}\p{Bidi_Control}\p{Cs}\u2028\u2029]/u);
      for (const line of rest) expect(line).toMatch(/^ {2}│/);
    }),
  );
});

test("colour is decided for each sink of a split", () => {
  const lines = [];
  const terminal = {
    isTTY: true,
    writableLength: 0,
    on() {},
    write: (line, done) => done(void lines.push(line)),
  };
  const log = createLogger({ sink: splitSink((line) => lines.push(line), terminal), env: false });
  log.info("a");
  log.warn("b");
  expect(lines.map((line) => line.includes("\x1b["))).toEqual([false, true]);
});

describe.runIf(process.platform === "linux")("on a terminal", () => {
  test("text has colour and a call site, and auto means text", () => {
    const output = runInTerminal('log.info("hi")', { env: { LOG_FORMAT: "auto" } });
    expect(output).toContain("\x1b[36mINF");
    expect(stripVTControlCharacters(output)).toMatch(/INF hi +\.\/\[eval1\]:1\n$/);
  });

  test("a call site that is on for the terminal's sake stays out of the other handlers", () => {
    const code = 'createLogger({ handler: multiHandler(textHandler(), jsonHandler()) }).info("m")';
    expect(linesOf(runInTerminal(code)).map((line) => line.includes("[eval1]"))).toEqual([true, false]);
  });

  test.each([{ NO_COLOR: "1" }, { TERM: "dumb" }, { FORCE_COLOR: "0" }])("%j turns colour off", (env) => {
    expect(runInTerminal('log.info("hi")', { env })).toMatch(/^[\d:.]+ INF hi/);
  });

  test("a long title wraps by columns, and loses nothing", () => {
    const title = `${"several words ".repeat(6)}${"漢字".repeat(40)} ${"👩‍👩‍👧".repeat(30)}`;
    const code = `log.info(${JSON.stringify(title)}, { first: "a".repeat(30), second: "b".repeat(30) })`;
    const lines = linesOf(runInTerminal(code, { columns: 60, env: { NO_COLOR: "1", LOG_SOURCE: "off" } }));
    expect(Math.max(...lines.map(stringWidth))).toBeLessThanOrEqual(60);
    for (const line of lines.slice(1)) expect(line).toMatch(/^ {15}│ [^\u200d]/);
    const body = lines.map((line) => line.slice(17)).join("");
    expect(body.replaceAll(" ", "")).toBe(
      `${title.replaceAll(" ", "")}first=${"a".repeat(30)}second=${"b".repeat(30)}`,
    );
  });
});
