import { spawnSync } from "node:child_process";
import { appendFileSync, closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Contender } from "./adapter.js";
import { contenders } from "./contenders.js";
import { median, printTarget, type Settings } from "./report.js";
import { workloads } from "./workloads.js";

const OURS = ["dist/cli.js", "--color"];
const THEIRS = ["node_modules/pino-pretty/bin.js", "--colorize"];
// Sampled, because the kernel's own peak for a child starts at the size of its parent.
const REPORT_PEAK = `data:text/javascript,let peak = 0;
  setInterval(() => { peak = Math.max(peak, process.memoryUsage.rss()); }, 10).unref();
  process.on("exit", () => console.error(String(peak)));`;
const MIX = { message: 60_000, attrs: 80_000, nested: 40_000, "non-ASCII": 18_000, error: 2_000 };

function view(command: string[], input: string, output: string) {
  const stdio: [number, number, "pipe"] = [openSync(input, "r"), openSync(output, "w"), "pipe"];
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ["--import", REPORT_PEAK, ...command], { stdio });
  const seconds = (performance.now() - start) / 1000;
  closeSync(stdio[0]);
  closeSync(stdio[1]);
  if (status !== 0) throw new Error(String(stderr));
  return { seconds, megabytes: Number(stderr) / 1e6 };
}

export async function viewer({ folder }: Settings) {
  const [input, tenfold, output] = ["pino.log", "tenfold.log", "view.txt"].map((name) =>
    join(folder, name),
  ) as [string, string, string];
  const api = await (contenders["pino default"] as Contender)(input);
  for (const [name, count] of Object.entries(MIX)) workloads[name]?.run(api, count);
  await api.flush();
  const records = Object.values(MIX).reduce((sum, count) => sum + count);

  const rate = (command: string[]) => {
    const { seconds } = view(command, input, output);
    const shown = readFileSync(output, "utf8").match(/^\S*\d\d:\d\d/gm)?.length;
    if (shown !== records) throw new Error(`${command[0]} showed ${shown} of ${records} records`);
    return records / seconds;
  };
  const rounds = Array.from({ length: 3 }, () => [rate(OURS), rate(THEIRS)]);
  const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side] ?? 0))) as [
    number,
    number,
  ];
  printTarget(
    `viewer, ${ours.toFixed(0)} records a second over pino-pretty's ${theirs.toFixed(0)}`,
    ours / theirs,
    { atLeast: 2 },
  );

  for (let copy = 0; copy < 10; copy++) appendFileSync(tenfold, readFileSync(input));
  const [small, large] = [input, tenfold].map((file) => view(OURS, file, output).megabytes) as [
    number,
    number,
  ];
  printTarget(
    `viewer's peak memory, ${large.toFixed(0)} MB at ten times the size over ${small.toFixed(0)} MB`,
    large / small,
    { atMost: 1.25 },
  );
}
