// Looks for text whose cost grows faster than its size: a lead, a fragment repeated many times, and a tail.
// npm run fuzz -- [TARGET ...] [--seconds 10] [--seed 1]. Each target gets a process with a cap on time and memory.
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import { seeded } from "../bench/seeded.js";
import { TARGETS, type Target } from "./growth/targets.js";

const SIZES = [8_000, 64_000, 256_000] as const;
/** In microseconds a character, at each size. An input that is cheaper is not tried at the next. */
const SUSPECT = [0.05, 0.1, 0.3] as const;
/** From the second size to the third, linear cost grows 4 times and quadratic cost 16 times. */
const MAX_GROWTH = 10;
/** Even linear cost is a find if it is this high. */
const MAX_MICROSECONDS = 8;

type Input = [lead: string, fragment: string, tail: string];

function cost({ run }: Target, [lead, fragment, tail]: Input, size: number, tries: number): number {
  const text = Buffer.from(lead + fragment.repeat(size / fragment.length) + tail).toString();
  let least = Infinity;
  for (let i = 0; i < tries; i++) {
    const start = performance.now();
    run(text);
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

function fuzz(name: string, seed: number, seconds: number): number {
  const target = TARGETS[name] as Target;
  const { below, pick } = seeded(seed);
  const pieces = (least: number, most: number) =>
    Array.from({ length: least + below(most - least + 1) }, () => pick(target.alphabet)).join("");
  let [count, finds] = [0, 0];
  for (const end = performance.now() + seconds * 1000; performance.now() < end && finds < 8; count++) {
    const input: Input = [pieces(0, 3), pieces(1, 4), pieces(0, 2)];
    // Most code is slow on some text in plain proportion, which is cheap to rule out.
    const [tiny, first] = [cost(target, input, SIZES[0] / 8, 2), cost(target, input, SIZES[0], 1)];
    if (first < tiny * 12 && (first * 1000) / SIZES[0] < MAX_MICROSECONDS) continue;
    const isSuspect = SIZES.every(
      (size, at) => (cost(target, input, size, 1) * 1000) / size > (SUSPECT[at] as number),
    );
    if (!isSuspect) continue;
    const [small, large] = [cost(target, input, SIZES[1], 3), cost(target, input, SIZES[2], 3)];
    if (large < small * MAX_GROWTH && (large * 1000) / SIZES[2] < MAX_MICROSECONDS) continue;
    finds++;
    console.log(
      `${name}: ${JSON.stringify(input)} takes ${small.toFixed(0)} ms, and ${large.toFixed(0)} ms at four times the size`,
    );
  }
  console.log(`${name}: ${count} inputs, ${finds} finds`);
  return finds;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: "string", default: "10" },
    seed: { type: "string", default: "1" },
    child: { type: "boolean" },
  },
});
const unknown = positionals.find((name) => !Object.hasOwn(TARGETS, name));
if (unknown) throw new Error(`no target "${unknown}"; there are ${Object.keys(TARGETS).join(", ")}`);

if (values.child)
  process.exitCode = fuzz(positionals[0] as string, Number(values.seed), Number(values.seconds)) ? 1 : 0;
else {
  for (const name of positionals.length ? positionals : Object.keys(TARGETS)) {
    const args = [
      "--max-old-space-size=256",
      process.argv[1] as string,
      name,
      "--child",
      "--seed",
      values.seed,
      "--seconds",
      values.seconds,
    ];
    const { status, signal } = spawnSync(process.execPath, args, {
      stdio: "inherit",
      timeout: (Number(values.seconds) + 60) * 1000,
    });
    if (signal) console.log(`${name}: ran out of time or memory with seed ${values.seed}`);
    if (status !== 0) process.exitCode = 1;
  }
}
