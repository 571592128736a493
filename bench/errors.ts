// Real errors, thrown from many places, beneath frames of the forms that an app's stacks have.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { compileFunction, runInThisContext } from "node:vm";
import { transformSync } from "esbuild";
import type { Workload } from "./adapter.js";
import { at, NOUNS, poolOf, seeded, VERBS } from "./seeded.js";

const { below, pick } = seeded(20260103);

type Action = () => unknown;
/** Puts one more frame around an action. */
type Frame = (inner: Action) => Action;

const FAILURES: ((serial: number) => unknown)[] = [
  (serial) => readFileSync(`/no/such/folder/${serial}.json`),
  (serial) => JSON.parse(`{"id":${serial},`),
  (serial) => new URL(`not a url ${serial}`),
  (serial) => Buffer.alloc(-serial - 1),
  (serial) => {
    throw Object.assign(new Error(`${pick(NOUNS)} ${serial} was not found`), { status: 404 });
  },
];

const someFile = () =>
  `${below(2) ? `src/${pick(NOUNS)}s` : `node_modules/${pick(["express", "pg", "router"])}/lib`}/${pick(VERBS)}`;

const someFunction = () =>
  `function ${pick(NOUNS)}${pick(["Handler", "Query", "Step"])}() { return inner(); }`;

/** In the app's files or in its dependencies. */
const plainFrame = () =>
  compileFunction(`return ${someFunction()}`, ["inner"], {
    filename: join(process.cwd(), `${someFile()}.js`),
    lineOffset: below(400),
  }) as Frame;

/** As webpack's development builds run a module: by `eval`, most with a URL of the bundler's own. */
function bundledFrame(): Frame {
  const url = below(4) ? `\n//# sourceURL=webpack-internal:///(rsc)/./${someFile()}.js` : "";
  const code = `${"\n".repeat(below(400))}(inner) => ${someFunction()}${url}`;
  return runInThisContext(`eval(${JSON.stringify(code)})`, join(process.cwd(), ".next/server/app/page.js"));
}

/** In files that were compiled from TypeScript, and are loaded with their source maps. */
function mappedFrames(): Frame[] {
  const folder = mkdtempSync(join(import.meta.dirname, "mapped-"));
  try {
    return poolOf(100, (index) => {
      const functions = poolOf(20, () => `(inner: () => unknown) => ${someFunction()},\n\n`).join("");
      const sourcefile = join(process.cwd(), `${someFile()}.ts`);
      const options = { loader: "ts", sourcemap: "inline", sourcefile } as const;
      const file = join(folder, `${index}.cjs`);
      writeFileSync(file, transformSync(`module.exports = [${functions}];`, options).code);
      return createRequire(import.meta.url)(file) as Frame[];
    }).flat();
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function caught(action: Action, frame: () => Frame): Error {
  try {
    poolOf(3 + below(6), frame).reduce((inner, wrap) => wrap(inner), action)();
  } catch (error) {
    // V8 writes the stack when it is first read, and only then applies source maps.
    void (error as Error).stack;
    return error as Error;
  }
  throw new Error("it did not fail");
}

/** Half have a cause. */
export const realErrors = (count: number, frame = plainFrame): Error[] =>
  poolOf(count, (serial) => {
    const cause = caught(() => at(FAILURES, serial)(serial), frame);
    if (serial % 2) return cause;
    return caught(() => {
      throw new Error(`could not load ${pick(NOUNS)} ${serial}`, { cause });
    }, frame);
  });

export function erring(errors: Error[]): Workload {
  let serial = 0;
  return {
    count: 512,
    run({ log, warn }, count) {
      for (let i = 0; i < count; i++) warn(log, "request failed", at(errors, serial++));
    },
  };
}

function withSourceMaps<T>(action: () => T): T {
  process.setSourceMapsEnabled(true);
  try {
    return action();
  } finally {
    process.setSourceMapsEnabled(false);
  }
}

const mapped = withSourceMaps(() => {
  const frames = mappedFrames();
  return erring(realErrors(256, () => pick(frames)));
});

export const builtErrorWorkloads = {
  "mapped errors": { ...mapped, run: (api, count) => withSourceMaps(() => mapped.run(api, count)) },
  "bundled errors": erring(realErrors(256, bundledFrame)),
} satisfies Record<string, Workload>;
