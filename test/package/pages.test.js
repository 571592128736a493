import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { SourceMap } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { collector } from "../helpers/collector.js";
import { exec, lacks, project } from "../helpers/processes.js";

const R = "[Redacted]";
const eventually = (check) => vi.waitFor(check, 20_000);

describe.skipIf(lacks("chromium")).each(["slogline/lite", "slogline"])(
  "%s in Chromium, built and minified by Vite",
  { tags: "heavy" },
  (entry) => {
    const sourceOf = (name) =>
      readFileSync(new URL(`pages/${name}`, import.meta.url), "utf8").replace("slogline/lite", entry);
    const files = new Map([["/broken.js", "\n\nconst = 1;"]]);
    let browser;

    beforeAll(async () => {
      const root = realpathSync(mkdtempSync(join(tmpdir(), "slogline-")));
      const html = '<body><script type="module" src="/page.js"></script>';
      project(
        { "index.html": html, "page.js": sourceOf("page.js"), "worker.js": sourceOf("worker.js") },
        root,
      );
      const { output } = await build({
        root,
        configFile: false,
        logLevel: "error",
        resolve: { preserveSymlinks: true },
        build: { write: false, sourcemap: true },
      }).finally(() => rmSync(root, { recursive: true }));
      for (const { fileName, code, source } of output) files.set(`/${fileName}`, code ?? source);
      browser = await chromium.launch({
        executablePath: exec("which", ["chromium"]).stdout.trim(),
        args: ["--disable-gpu", "--disable-quic", "--no-proxy-server"],
      });
    });

    afterAll(() => browser?.close());

    /** Opens a scene of pages/page.js. `answer` may give the status of the nth post. */
    async function open(scene, { answer = () => 200, path = "/", before } = {}) {
      const seen = { posts: 0, printed: [] };
      const { url, records } = await collector((request, response) => {
        if (request.url === "/logs") return answer(++seen.posts);
        const script = files.get(request.url);
        response.setHeader("content-type", `text/${script ? "javascript" : "html"}; charset=utf-8`);
        response.end(script ?? (request.url === "/elsewhere" ? "" : files.get("/index.html")));
        return null;
      });
      const page = await browser.newPage();
      onTestFinished(() => page.close());
      page.on("console", (message) => seen.printed.push(message));
      await before?.(page);
      await page.goto(`${url}${path}#${scene}`);
      const leave = () => page.goto(`${url}/elsewhere`);
      return Object.assign(seen, { page, leave, records, messages: () => records().map(({ msg }) => msg) });
    }

    const argsOf = (message) => Promise.all(message.args().map((arg) => arg.jsonValue()));

    describe("when the page closes", () => {
      test.each([
        ["what its listeners log", "listeners", ["waiting", "pagehide", "hidden", "hidden, on the window"]],
        ["what a sink of one's own holds", "ownSink", ["waiting", "pagehide", "hidden, on the window"]],
        ["an error behind 600 records", "backlog", ["last"]],
        ["a body that is larger than its lines", "envelope", ["filler", "last"]],
        ["the errors of two sinks of 42 KB", "twoSinks", ["a", "b"]],
      ])("%s arrives", async (_, scene, expected) => {
        const { leave, messages } = await open(scene);
        await leave();
        await eventually(() => expect(messages()).toEqual(expect.arrayContaining(expected)));
      });

      test("an error that is in back-off arrives", async () => {
        const seen = await open("backOff", { answer: (post) => (post <= 5 ? 503 : 200) });
        await eventually(() => expect(seen.posts).toBe(5));
        await seen.leave();
        await eventually(() => expect(seen.messages()).toEqual(["last"]));
      });

      test("a Web Worker has sent its error already", async () => {
        const seen = await open("workerError");
        await eventually(() => expect(seen.printed).toHaveLength(1));
        await seen.leave();
        await eventually(() => expect(seen.messages()).toEqual(["last"]));
      });
    });

    test("a Web Worker sends an error before it closes, even behind a request that hangs", async () => {
      const seen = await open("workerCloses", { answer: (post) => (post === 1 ? null : 200) });
      await eventually(() => expect(seen.messages()).toContain("last"));
    });

    test("a Web Worker's storm of errors is batched", async () => {
      const seen = await open("workerStorm");
      await eventually(() => expect(seen.records()).toHaveLength(200));
      const times = seen.records().map(({ time }) => Date.parse(time));
      expect(seen.posts).toBeLessThanOrEqual(
        4 * Math.ceil((Math.max(...times) - Math.min(...times)) / 1000) + 4,
      );
    });

    describe("logUncaught", () => {
      test("logs the crash of a worker that the page then terminates", async () => {
        const { records } = await open("workerTerminated");
        await eventually(() => expect(records()).toMatchObject([{ err: "Uncaught Error: cut off" }]));
      });

      test("locates a syntax error", async () => {
        const { records } = await open("syntaxError");
        const expected = {
          level: "FATAL",
          err: { type: "SyntaxError" },
          location: expect.stringMatching(/\/broken\.js:3:7$/),
        };
        await eventually(() => expect(records()).toMatchObject([expected]));
      });

      test("takes the notice of a ResizeObserver for a warning", async () => {
        const { records } = await open("resize");
        const expected = {
          time: expect.any(String),
          level: "WARN",
          msg: expect.stringMatching(/^ResizeObserver/),
        };
        await eventually(() => expect(records()).toEqual([expected]));
      });

      test("logs a worker's crash once, whether the worker watches or not, and still lets the page hear of it", async () => {
        const { records } = await open("workerCrash");
        const told = () => records().map(({ msg, err }) => err?.message ?? err ?? msg);
        await eventually(() => expect(told()).toContain("Uncaught Error: unwatched"));
        expect(told().sort()).toEqual(["Uncaught Error: unwatched", "the page was told", "watched"]);
      });

      test("sends 300 equal errors in a few batches", async () => {
        const seen = await open("burst");
        await eventually(() => expect(seen.records().length).toBeGreaterThanOrEqual(300));
        const times = seen.records().map(({ time }) => Date.parse(time));
        expect(times).toHaveLength(300);
        // In each second, the sink's interval and one flush.
        expect(seen.posts).toBeLessThanOrEqual(2 * Math.ceil((times.at(-1) - times[0]) / 1000) + 2);
      });
    });

    test("a minified class is an Error, and the console has the stack of a cause", async () => {
      const { records, printed } = await open("errors");
      const expected = { err: { type: "Error", cause: { type: "TypeError" } }, err2: { type: "Error" } };
      await eventually(() => expect(records()).toMatchObject([expected]));
      expect((await argsOf(printed[0])).at(-1)).toMatch(
        /declined\n.* at .*caused by: TypeError: no card\n.* at .*expired/s,
      );
    });

    test("what is typed into a password field is in no event", async () => {
      const { page, records } = await open("typing");
      for (const id of ["#a", "#b", "#c", "#d", "#user_pin"]) await page.locator(id).press("q");
      await eventually(() => expect(records()).toHaveLength(50));
      expect(records()[0]).toMatchObject({
        "!BADKEY": { type: "keydown", target: "[HTMLInputElement input#a]" },
      });
      expect(JSON.stringify(records())).not.toMatch(/"q"|KeyQ|:(81|113)\b/);
    });

    test("the code of an OAuth redirect is hidden", async () => {
      const code = ["sh", "0rt"].join("");
      const { records } = await open("address", { path: `/?code=${code}&state=xyz` });
      await eventually(() => expect(records()).toMatchObject([{ query: { code: R, state: "xyz" } }]));
      expect(JSON.stringify(records())).not.toContain(code);
    });

    test("nodes, windows and events are described, and not walked", async () => {
      const { records } = await open("values");
      const expected = {
        body: "[HTMLBodyElement body#app]",
        document: "[HTMLDocument #document]",
        window: "[Window]",
        event: { type: "pay", detail: { token: R } },
        foreign: expect.stringMatching(/^\[Thrown: /),
      };
      await eventually(() => expect(records()).toMatchObject([expected]));
    });

    test.each([
      ["is read", 'localStorage.LOG_LEVEL = "cart=debug"', ["cart", "done"]],
      [
        "may be blocked",
        'Object.defineProperty(window, "localStorage", { get() { throw new Error(); } })',
        ["done"],
      ],
    ])("localStorage.LOG_LEVEL %s", async (_, script, expected) => {
      const { printed } = await open("levels", { before: (page) => page.addInitScript(script) });
      await eventually(() => expect(printed.at(-1)?.text()).toContain("done"));
      expect((await Promise.all(printed.map(argsOf))).map((args) => args[6])).toEqual(expected);
    });

    test("DevTools gets a coloured tag, attrs to open, and the caller as the first frame that it does not ignore", async () => {
      const calls = [];
      const before = async (page) => {
        const session = await page.context().newCDPSession(page);
        session.on("Runtime.consoleAPICalled", ({ stackTrace }) => calls.push(stackTrace.callFrames));
        await session.send("Runtime.enable");
      };
      const { printed } = await open("place", { before });
      await eventually(() => expect([calls.length, printed.length]).toEqual([1, 1]));
      expect(await argsOf(printed[0])).toEqual([
        ...["%c%s %c%s%c%s", "font-weight:bold;color:#c28800", "WRN", "color:gray", "", "", "50%c off"],
        { cart: { a: 1 }, password: R },
      ]);
      const map = JSON.parse(files.get(`${new URL(calls[0][0].url).pathname}.map`));
      const ignored = (map.ignoreList ?? map.x_google_ignoreList).map((index) => map.sources[index]);
      const place = calls[0]
        .map(({ lineNumber, columnNumber }) => new SourceMap(map).findEntry(lineNumber, columnNumber))
        .find(({ originalSource }) => !ignored.includes(originalSource));
      expect(sourceOf("page.js").split("\n")[place.originalLine]).toContain('log.warn("50%c off"');
    });
  },
);
