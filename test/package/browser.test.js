import { AsyncLocalStorage } from "node:async_hooks";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import * as onNode from "slogline";
import { expect, onTestFinished, test, vi } from "vitest";
import { exec, lacks, project, serve } from "../helpers/processes.js";

function bundle(code, options) {
  const stdin = { contents: code, resolveDir: project({}) };
  return buildSync({ stdin, bundle: true, write: false, minify: true, tsconfigRaw: {}, ...options })
    .outputFiles[0].text;
}

test.each(["browser", "workerd", "edge-light"])(
  "the %s build has every export, and needs nothing of Node",
  (condition) => {
    const code = bundle('export * from "slogline"', {
      platform: "neutral",
      mainFields: ["browser", "main"],
      conditions: [condition],
      format: "iife",
      globalName: "lib",
      alias: { picocolors: "picocolors/picocolors.browser.js" },
    });
    const info = vi.fn();
    const lib = runInNewContext(`${code}; lib`, { TextEncoder, TextDecoder, console: { info } });
    expect(Object.keys(lib).sort()).toEqual(Object.keys(onNode).sort());
    lib
      .createLogger({ format: "json", clock: () => 0 })
      .info("é".repeat(40), { token: 1, long: '"'.repeat(40) });
    expect(JSON.parse(info.mock.calls[0][0])).toEqual({
      time: "1970-01-01T00:00:00.000Z",
      level: "INFO",
      msg: "é".repeat(40),
      token: "[Redacted]",
      long: '"'.repeat(40),
    });
    expect(() => lib.fileSink("a.log")).toThrow("browser build");
  },
);

test.each([
  ["a global", { AsyncLocalStorage }, 7],
  ["a built-in module", { process: { getBuiltinModule: () => ({ AsyncLocalStorage }) } }, 7],
  ["absent", {}, undefined],
])("a context past an await, where AsyncLocalStorage is %s", async (_, host, reqId) => {
  const code = bundle('export * from "slogline"', { format: "iife", globalName: "lib" });
  const lib = runInNewContext(`${code}; lib`, { TextEncoder, TextDecoder, ...host });
  const seen = [];
  const log = lib.createLogger({ handler: lib.handlerFrom(({ attrs }) => seen.push(attrs.reqId)) });
  await lib.withContext({ reqId: 7 }, async () => {
    log.info("before");
    await null;
    log.info("after");
  });
  expect(seen).toEqual([7, reqId]);
});

test.skipIf(lacks("chromium"))(
  "Chromium shows coloured records with objects that can be opened",
  async () => {
    const script = bundle(`import { createLogger, logUncaught, withContext } from "slogline";
    const log = createLogger({ name: "shop" });
    withContext({ page: 1 }, () => log.warn("50%c off", { cart: new Map([["a", 1]]), password: "p" }));
    log.withFormat("logfmt").info("hi there");
    logUncaught(log);
    Promise.reject(new DOMException("no", "AbortError"));`);
    const url = await serve((_, response) =>
      response.setHeader("content-type", "text/html; charset=utf-8").end(`<script>${script}</script>`),
    );
    const executablePath = exec("which", ["chromium"]).stdout.trim();
    const browser = await chromium.launch({
      executablePath,
      args: ["--disable-gpu", "--disable-quic", "--no-proxy-server"],
    });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const messages = [];
    page.on("console", (message) => messages.push(message));
    await page.goto(url);
    await vi.waitUntil(() => messages.length >= 3, 20_000);
    const [first, second, third] = await Promise.all(
      messages.map((message) => Promise.all(message.args().map((arg) => arg.jsonValue()))),
    );
    expect(messages.map((message) => message.type())).toEqual(["warning", "info", "error"]);
    expect(first).toEqual([
      "%c%s %c%s%c%s",
      "font-weight:bold;color:#c28800",
      "WRN",
      "color:gray",
      "shop ",
      "",
      "50%c off",
      { page: 1, cart: { a: 1 }, password: "[Redacted]" },
    ]);
    expect(second).toEqual([expect.stringMatching(/ level=INFO logger=shop msg="hi there"$/)]);
    expect(third.slice(6, 8)).toMatchObject(["unhandled rejection", { err: { type: "AbortError" } }]);
  },
);

test("a console that fills no %s and cuts nested objects gets one whole string, with the stack once", () => {
  const error = vi.fn();
  const lib = runInNewContext(
    `${bundle('export * from "slogline"', { format: "iife", globalName: "lib" })}; lib`,
    { console: { error } },
  );
  const err = Object.assign(new Error("boom"), { stack: "Error: boom\n    at run (app.js:1:2)" });
  lib.log.error("50%s off", { a: { b: { c: { d: 1 } } } }, err);
  expect(error.mock.calls).toEqual([
    [
      'ERR 50%s off {"a":{"b":{"c":{"d":1}}},"err":{"type":"Error","message":"boom"}} \n  │ Error: boom\n  │     at run (app.js:1:2)',
    ],
  ]);
});
