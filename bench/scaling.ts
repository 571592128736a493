import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { printTarget } from "./report.js";

/** Runs one case of scaling-worker.ts, reading its output slowly if asked to, and counts the lines. */
async function run(name: string, isSlow = false): Promise<{ early: number; late: number }> {
  const child = fork(new URL("scaling-worker.js", import.meta.url), [name], {
    execArgv: ["--expose-gc"],
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  const result = once(child, "message");
  let lines = 0;
  let chunks = 0;
  for await (const chunk of child.stdout as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    if (isSlow && ++chunks % 2 === 0) await sleep(1);
  }
  const [{ early, late, records = 0 }] = await result;
  if (lines !== records) throw new Error(`${name}: ${lines} of ${records} records arrived`);
  return { early, late };
}

export async function scaling() {
  const depth = await run("depth");
  printTarget(
    `making a child, ${depth.late.toFixed(0)} ns at depth 50 over ${depth.early.toFixed(0)} ns at depth 1`,
    depth.late / depth.early,
    { atMost: 1.2 },
  );
  for (const [name, label] of [
    ["children", "heap over a million children"],
    ["keys", "heap over a million distinct keys"],
    ["pipe", "resident memory over ten million records into a slow pipe"],
  ] as const) {
    const { early, late } = await run(name, name === "pipe");
    printTarget(
      `${label}, ${late.toFixed(1)} MB at the end over ${early.toFixed(1)} MB at a tenth`,
      late / early,
      { atMost: 1.25 },
    );
  }
}
