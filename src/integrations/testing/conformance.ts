import { createLogger, type Handler, type Logger, lazy, withContext } from "slogline";
import { isObject } from "#core";

/** A fresh handler to test, and a way to see what it wrote. */
export interface ConformanceSubject {
  handler: Handler;
  /** Each record written so far, as one object: `msg`, and the attrs beside it with groups nested. */
  read(): Record<string, unknown>[] | Promise<Record<string, unknown>[]>;
}

/** One rule. `run` rejects with an explanation if the handler breaks it. */
export interface ConformanceCase {
  name: string;
  run(): Promise<void>;
}

type Rule = [name: string, act: (log: Logger, handler: Handler) => void, ...expected: object[]];

const record = (attrs: Record<string, unknown>) => ({ time: 1e12, level: 0, logger: "", msg: "m", attrs });

// Values are strings so that formats with no types can pass, and keys start with k or g so that
// the handler's own fields can be told from them.
const RULES: Rule[] = [
  [
    "writes the message and the call's attrs",
    (log) => log.info("m", { k1: "a", k2: "b" }),
    { k1: "a", k2: "b" },
  ],
  ["keeps nested objects nested", (log) => log.info("m", { g1: { k1: "a" } }), { g1: { k1: "a" } }],
  [
    "adds bound attrs to every record",
    (log) => {
      const child = log.with({ k1: "a" });
      child.info("m", { k2: "b" });
      child.info("m");
    },
    { k1: "a", k2: "b" },
    { k1: "a" },
  ],
  [
    "nests the call's attrs in the open group",
    (log) => log.withGroup("g1").info("m", { k1: "a" }),
    { g1: { k1: "a" } },
  ],
  [
    "leaves attrs at the depth where they were added",
    (log) => log.with({ k1: "a" }).withGroup("g1").with({ k2: "b" }).withGroup("g2").info("m", { k3: "c" }),
    { k1: "a", g1: { k2: "b", g2: { k3: "c" } } },
  ],
  ["omits a group with nothing in it", (log) => log.withGroup("g1").withGroup("g2").info("m"), {}],
  [
    "omits only the empty inner group",
    (log) => log.withGroup("g1").with({ k1: "a" }).withGroup("g2").info("m"),
    { g1: { k1: "a" } },
  ],
  [
    "inlines a group with no name",
    (_, handler) => handler.withGroup("").handle(record({ k1: "a" })),
    { k1: "a" },
  ],
  [
    "opens no group for an empty set of attrs",
    (_, handler) => handler.withGroup("g1").withAttrs({}).handle(record({})),
    {},
  ],
  [
    "lets the later of two equal keys win",
    (_, handler) =>
      handler
        .withAttrs({ k1: "a", k2: "a" })
        .withAttrs({ k1: "b" })
        .handle(record({ k2: "c" })),
    { k1: "b", k2: "c" },
  ],
  [
    "keeps equal keys at different depths apart",
    (log) => log.with({ k1: "a" }).withGroup("g1").info("m", { k1: "b" }),
    { k1: "a", g1: { k1: "b" } },
  ],
  [
    "is not changed by deriving from it",
    (_, handler) => {
      const parent = handler.withAttrs({ k1: "a" }).withGroup("g1");
      const children = [parent.withAttrs({ k2: "b" }), parent.withAttrs({ k3: "c" })];
      for (const each of [...children, parent, handler]) each.handle(record({}));
    },
    { k1: "a", g1: { k2: "b" } },
    { k1: "a", g1: { k3: "c" } },
    { k1: "a" },
    {},
  ],
  [
    "does not change a record",
    (_, handler) => handler.withAttrs({ k1: "a" }).handle(Object.freeze(record(Object.freeze({ k2: "b" })))),
    { k1: "a", k2: "b" },
  ],
  [
    "shows resolved values, bound and grouped too",
    (log) =>
      log
        .with({ k1: lazy(() => "a") })
        .withGroup("g1")
        .info("m", { k2: lazy(() => ({ k3: "b" })), k4: undefined }),
    { k1: "a", g1: { k2: { k3: "b" } } },
  ],
  [
    "keeps context attrs at the top level",
    (log) => withContext({ k1: "a" }, () => log.withGroup("g1").info("m", { k2: "b" })),
    { k1: "a", g1: { k2: "b" } },
  ],
];

/** JSON with the keys sorted, since their order is the handler's business. */
const canonical = (value: unknown): string =>
  JSON.stringify(value, (_, each) =>
    isObject(each) && !Array.isArray(each)
      ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)))
      : each,
  );

const underTest = (written: Record<string, unknown>) =>
  Object.fromEntries(Object.entries(written).filter(([key]) => /^([kg]\d|msg|)$/.test(key)));

/**
 * The rules that every handler must keep, as cases for any test runner:
 * `for (const { name, run } of handlerConformance(make)) test(name, run)`.
 */
export function handlerConformance(make: () => ConformanceSubject): ConformanceCase[] {
  return RULES.map(([name, act, ...expected]) => ({
    name,
    async run() {
      const { handler, read } = make();
      const errors: Error[] = [];
      const log = createLogger({
        handler,
        env: false,
        source: false,
        onError: (error) => errors.push(error),
      });
      act(log, handler);
      await log.flush();
      if (errors.length) throw errors[0];
      const actual = canonical((await read()).map(underTest));
      const wanted = canonical(expected.map((attrs) => ({ msg: "m", ...attrs })));
      if (actual !== wanted) throw new Error(`A handler ${name}.\nexpected ${wanted}\nreceived ${actual}`);
    },
  }));
}
