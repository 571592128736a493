// winstonHandler with winston's own transports.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { createLogger, jsonHandler } from "slogline";
import { winstonHandler } from "slogline/winston";
import { expect, onTestFinished, test, vi } from "vitest";
import winston from "winston";
import { capture, ISO } from "../helpers/capture.js";
import { linesOf, program, range, recordsOf, run, scratch, serve, start } from "../helpers/processes.js";

const { File, Http } = winston.transports;
const SECRET = ["hunter", "2", "swordfish"].join("-");
const IMPORTS =
  'import winston from "winston"; import { winstonHandler, toWinston } from "slogline/winston";';

const through = (transport, options) => capture({ handler: () => winstonHandler(transport), ...options });

function own(options) {
  const infos = [];
  const log = (info, done) => done(void infos.push(info));
  return { infos, transport: new winston.Transport({ log, ...options }) };
}

test("File has every record once flush has ended, redacted", async () => {
  const filename = join(scratch(), "app.log");
  const { log, errors } = through(new File({ filename }), { name: "shop" });
  for (const i of range(3000)) log.info("m", { i, password: SECRET });
  await log.flush();
  expect(recordsOf(readFileSync(filename, "utf8"))).toEqual(
    range(3000).map((i) => ({
      timestamp: ISO,
      level: "info",
      message: "m",
      logger: "shop",
      i,
      password: "[Redacted]",
    })),
  );
  await log.close();
  expect(errors).toEqual([]);
  log.info("late");
  expect(errors).toMatchObject([{ message: expect.stringContaining("it is closed") }]);
});

test.skipIf(!existsSync("/dev/full"))("a full disk, which File keeps to itself, is reported", async () => {
  const { log, errors } = through(new File({ filename: "/dev/full" }));
  log.info("m");
  await log.flush();
  expect(errors).toMatchObject([{ message: expect.stringContaining("ENOSPC"), lost: 1 }]);
});

test.each([{}, { batch: true, batchCount: 4, batchInterval: 600_000 }])(
  "Http with %j delivers before flush ends",
  async (options) => {
    const bodies = [];
    const url = await serve(async (request, response) => {
      bodies.push(JSON.parse(await text(request)));
      response.writeHead(bodies.flat().at(-1).message === "refused" ? 500 : 200).end();
    });
    const { log, errors } = through(new Http({ host: "127.0.0.1", port: new URL(url).port, ...options }));
    for (const i of range(10)) log.warn("m", { i, token: SECRET });
    await log.flush();
    expect(bodies.flat().sort((a, b) => a.i - b.i)).toMatchObject(
      range(10).map((i) => ({ level: "warn", i, token: "[Redacted]" })),
    );
    expect(errors).toEqual([]);
    log.info("refused");
    await log.flush();
    expect(errors).toMatchObject([{ message: expect.stringContaining("500"), lost: 1 }]);
  },
);

test("Console prints by its own format and stderrLevels, even before an exit", () => {
  const { stdout, stderr } = run(`${IMPORTS}
    const format = winston.format.printf(({ level, message, stack }) => level + ": " + message + (stack ? " +stack" : ""));
    configure({ level: "http", handler: winstonHandler(new winston.transports.Console({ format, stderrLevels: ["error"] })) });
    toWinston(log).http("GET /").verbose("no"); log.success("done"); log.fatal(new Error("boom")); process.exit()`);
  expect([stdout, stderr]).toEqual(["http: GET /\ninfo: done\n", "error: boom +stack\n"]);
});

test("File's records arrive when the program ends by itself, and are counted when it exits", () => {
  const filename = join(scratch(), "app.log");
  const start = `${IMPORTS} configure({ handler: winstonHandler(new winston.transports.File({ filename: ${JSON.stringify(filename)} })) });
    for (let i = 0; i < 1000; i++) log.info("m", { i });`;
  expect(run(start)).toMatchObject({ stderr: "", status: 0 });
  expect(linesOf(readFileSync(filename, "utf8"))).toHaveLength(1000);
  expect(run(`${start} process.exit()`).stderr).toMatch(/^slogline: .*may have lost 1000 records.*\n$/);
});

test("a format that throws, changes its info or drops it costs no other record", async () => {
  const format = winston.format((info) => {
    if (info.message === "bad") throw new Error("no format");
    info.user.name = "changed";
    return info.message !== "dropped" && info;
  })();
  const infos = [];
  const transport = new winston.Transport({
    format,
    log: (info, done) => setImmediate(() => done(void infos.push(info))),
  });
  const { log, records, errors } = capture({
    also: [winstonHandler(transport)],
    attrs: { user: { name: "ada" } },
  });
  for (const message of ["one", "bad", "dropped", "two"]) log.info(message);
  await log.flush();
  log.info("three");
  expect(infos.map(({ message }) => message)).toEqual(["one", "two"]);
  expect(records().at(-1).user).toEqual({ name: "ada" });
  expect(errors).toMatchObject([{ message: expect.stringContaining("no format"), lost: 1 }]);
});

test("an onError that logs to a failing Http lets the program end", async () => {
  const { port } = new URL(await serve((_, response) => response.writeHead(500).end()));
  const child = start(
    program(`${IMPORTS}
    configure({ handler: winstonHandler(new winston.transports.Http({ host: "127.0.0.1", port: ${port} })), onError: (error) => log.warn(error) });
    for (let i = 0; i < 5; i++) log.info("m")`),
  );
  expect(await child.ended).toEqual([0, null]);
  expect(child.stderr).toMatch(/a winston transport lost \d record/);
});

test.each([
  ["at once", "log.info('sent'); done()"],
  ["before it calls back", "setTimeout(() => { log.info('sent'); done() })"],
  ["after it has called back", "done(); setTimeout(log.info, 0, 'sent')"],
])("a transport that logs %s about each record is stopped", (_, body) => {
  const { stderr, status } = run(`${IMPORTS}
    configure({ handler: winstonHandler(new winston.Transport({ log(info, done) { ${body} } })) });
    log.info("a"); log.info("b")`);
  expect([stderr, status]).toEqual([expect.stringContaining("keeps logging"), 0]);
});

test.each([{}, { batch: true, batchCount: 50, batchInterval: 600_000 }])(
  "a flush of Http with %j waits for earlier records only, and a hung request loses its own",
  async (options) => {
    const timeouts = new AbortController();
    const spy = vi.spyOn(AbortSignal, "timeout").mockReturnValue(timeouts.signal);
    onTestFinished(() => spy.mockRestore());
    const arrived = [];
    const url = await serve(async (request, response) => {
      const messages = [JSON.parse(await text(request))].flat().map(({ message }) => message);
      arrived.push(...messages);
      if (!messages.includes("hangs")) response.end();
    });
    const { log, errors } = through(new Http({ host: "127.0.0.1", port: new URL(url).port, ...options }));
    log.info("first");
    const flushed = log.flush();
    await vi.waitFor(() => expect(arrived).toEqual(["first"]), { interval: 0 }).then(() => log.info("hangs"));
    await flushed;
    const last = log.flush();
    await vi.waitFor(() => expect(arrived).toEqual(["first", "hangs"]));
    timeouts.abort();
    await last;
    expect(errors).toMatchObject([{ lost: 1 }]);
  },
);

test("at exit, the records that Http has delivered behind a hung request are not counted", async () => {
  const url = await serve(
    async (request, response) => (await text(request)).includes("hangs") || response.end(),
  );
  const child = start(
    program(`${IMPORTS}
    const http = new winston.transports.Http({ host: "127.0.0.1", port: ${new URL(url).port} });
    configure({ handler: winstonHandler(http) });
    let left = 20;
    http.on("logged", () => --left || setImmediate(process.exit));
    log.info("hangs"); for (let i = 0; i < 20; i++) log.info("m")`),
  );
  await child.ended;
  expect(child.stderr).toContain("may have lost 1 record:");
});

test("the queue of a stalled transport is bounded by size too", () => {
  const { log, errors } = through(new winston.Transport({ log() {} }), { redact: false });
  for (const _ of range(80)) log.info("m", { body: "x".repeat(1e6) });
  expect(errors).toMatchObject([{ message: expect.stringMatching(/\b\d\d records are waiting/) }]);
});

test.each([
  [503, 200],
  [204, 0],
])("when Http is answered %i, stderr counts %i lost records in few lines", async (status, lost) => {
  const { port } = new URL(await serve((_, response) => response.writeHead(status).end()));
  const child = start(
    program(`${IMPORTS}
    configure({ handler: winstonHandler(new winston.transports.Http({ host: "127.0.0.1", port: ${port} })) });
    for (let i = 0; i < 200; i++) log.info("m")`),
  );
  await child.ended;
  const counts = linesOf(child.stderr).map((line) => Number(/lost (\d+)/.exec(line)[1]));
  expect([counts.reduce((a, b) => a + b, 0), counts.length < 4]).toEqual([lost, true]);
});

test("a record that a flush has given up on is not counted again", { tags: "heavy" }, async () => {
  const held = [];
  const { port } = new URL(await serve((_, response) => held.push(response)));
  const http = new Http({ host: "127.0.0.1", port });
  const { log, errors } = through(http);
  log.info("m");
  await log.flush();
  held[0].writeHead(503).end();
  await new Promise((resolve) => http.once("warn", resolve));
  await log.flush();
  expect(errors).toMatchObject([{ lost: 1 }]);
});

test("handleExceptions draws a warning", () => {
  const { stderr } = run(
    `${IMPORTS} winstonHandler(new winston.transports.Console({ handleExceptions: true }))`,
  );
  expect(stderr).toContain("call logUncaught");
});

test("attrs cannot pass for winston's own fields", () => {
  const { infos, transport } = own();
  through(transport).log.info("m", { level: "error", message: "other", exception: true });
  expect(infos).toMatchObject([
    {
      level: "info",
      message: "m",
      "fields.level": "error",
      "fields.message": "other",
      "fields.exception": true,
    },
  ]);
});

test("a transport's level holds, and one of winston 2 works", () => {
  const { infos, transport } = own({ level: "verbose" });
  const old = [];
  const legacy = { log: (level, message, _meta, _done) => old.push([level, message]) };
  const { log } = capture({ level: "info", also: [winstonHandler(transport), winstonHandler(legacy)] });
  for (const level of ["debug", "http", "warn"]) log.log(level, "m");
  expect([infos.map(({ level }) => level), old]).toEqual([["http", "warn"], [["warn", "m"]]]);
});

test("what cannot work is refused", () => {
  const { transport } = own();
  expect(() => createLogger({ sink: transport })).toThrow(/winstonHandler/);
  expect(() => jsonHandler({ sink: transport })).toThrow(/winstonHandler/);
  expect(() => winstonHandler(own({ level: "warn" }).transport, { level: "http" })).toThrow(/no lower than/);
  expect(() => winstonHandler(File)).toThrow(/a winston transport/);
  expect(() => winstonHandler(winston.createLogger())).toThrow(/a winston transport/);
  expect(() => winstonHandler(own({ level: "notice" }).transport)).toThrow(/level of a winston transport/);
});
