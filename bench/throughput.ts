import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import { contenders } from "./contenders.js";
import { geometricMean, median, printTable, printTarget, type Settings, writeChart } from "./report.js";
import { seeded } from "./seeded.js";
import { APP_LOADS, BUILT_ERROR_LOADS, SIMPLE_LOADS, workloads } from "./workloads.js";

const BASELINE = "pino batched";
const TURNS = 8;
const { next } = seeded(1);

const reply = (child: ChildProcess) =>
  new Promise<number[]>((resolve, reject) => {
    const died = () => reject(new Error("a contender's process ended; its error is above"));
    child.once("exit", died).once("message", (message) => {
      child.off("exit", died);
      resolve(message as number[]);
    });
  });

async function start(name: string, file: string): Promise<ChildProcess> {
  const child = fork(new URL("worker.js", import.meta.url), [name, file], {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  await reply(child);
  return child;
}

/**
 * Contenders take many short turns on each workload, since a shared machine changes its speed from one
 * second to the next. Each round has new processes, because V8 does not optimise the same code alike in every one.
 */
async function measure(names: string[], loads: string[], { folder, rounds, seconds }: Settings) {
  const medians = new Map<string, number[]>();
  for (let round = 1; round <= rounds; round++) {
    const children = new Map<string, ChildProcess>();
    for (const name of names) children.set(name, await start(name, join(folder, `${children.size}.log`)));
    for (const load of loads) {
      for (let turn = 0; turn < TURNS; turn++) {
        // In a new order each time, since a process is slowed by the garbage collection of the one before it.
        const order = [...children]
          .map((each) => ({ each, place: next() }))
          .sort((a, b) => a.place - b.place);
        for (const [name, child] of order.map(({ each }) => each)) {
          child.send({ load, seconds });
          medians.set(name + load, [...(medians.get(name + load) ?? []), median(await reply(child))]);
        }
      }
    }
    for (const child of children.values()) child.disconnect();
  }
  return (name: string, load: string) => geometricMean(medians.get(name + load) ?? [Number.NaN]);
}

export async function throughput(settings: Settings): Promise<void> {
  const names = Object.keys(contenders).filter((name) => settings.loggers.test(name));
  const loads = Object.keys(workloads).filter((load) => settings.workloads.test(load));
  const ns = await measure(names, loads, settings);
  const speedUp = (name: string, load: string, peer = BASELINE) => ns(peer, load) / ns(name, load);
  const mean = (of: string[], name: string, peer?: string) =>
    geometricMean(of.map((load) => speedUp(name, load, peer)));
  const times = (ratio: number) => (ratio ? `${ratio.toFixed(2)}x` : "-");
  const cell = (name: string, load: string) => {
    const time = ns(name, load);
    const ratio = name !== BASELINE && speedUp(name, load) ? ` (${times(speedUp(name, load))})` : "";
    return time ? `${time < 10 ? time.toFixed(1) : Math.round(time).toLocaleString("en")}${ratio}` : "-";
  };

  console.log(`\nNanoseconds a record, and in brackets the speed against "${BASELINE}".`);
  for (let first = 0; first < names.length; first += 6) {
    const columns = names.slice(first, first + 6);
    printTable(
      ["workload", ...columns],
      [
        ...loads.map((load) => [load, ...columns.map((name) => cell(name, load))]),
        ["application mean", ...columns.map((name) => times(mean(APP_LOADS, name)))],
        ["simple mean", ...columns.map((name) => times(mean(SIMPLE_LOADS, name)))],
      ],
    );
  }

  const [json, text] = ["slogline json", "slogline text"];
  const worst = (name: string, peer?: string) =>
    Math.min(...APP_LOADS.map((load) => speedUp(name, load, peer)));
  printTarget("JSON against batched pino, application mean", mean(APP_LOADS, json), { atLeast: 0.8 });
  printTarget("the worst of those", worst(json), { atLeast: 0.5 });
  printTarget("JSON against default pino, the worst", worst(json, "pino default"), { atLeast: 1 });
  for (const name of ["slogline also", "slogline gcp"])
    printTarget(`"${name}" against default pino, application mean`, mean(APP_LOADS, name, "pino default"), {
      atLeast: 1,
    });
  for (const load of BUILT_ERROR_LOADS)
    printTarget(`JSON against default pino, ${load}`, speedUp(json, load, "pino default"), { atLeast: 1 });
  printTarget("text against pino-pretty, application mean", mean(APP_LOADS, text, "pino-pretty"), {
    atLeast: 2,
  });
  printTarget("the worst of those", worst(text, "pino-pretty"), { atLeast: 1 });
  printTarget("JSON against the other build, application mean", mean(APP_LOADS, json, "other json"), {
    atLeast: 0.9,
  });
  printTarget(
    "JSON with 1,000 known secrets against none, application mean",
    mean(APP_LOADS, "slogline secrets", json),
    { atLeast: 0.5 },
  );
  printTarget("time for ten times the payload", ns(json, "payload x10") / ns(json, "payload"), {
    atMost: 12,
  });
  writeChart(
    names.map((name): [string, number] => [name, mean(APP_LOADS, name)]).filter(([, ratio]) => ratio),
  );
}
