// What applications log. Statements are compiled from seeded text, so that each is a
// place of its own in the code, with its own object shape, as it would be in a program.
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import type { Adapter, Log, Workload } from "./adapter.js";
import { erring, realErrors } from "./errors.js";
import { at, flat, NOUNS, poolOf, seeded, VERBS } from "./seeded.js";

const { next, below, pick, uuid } = seeded(20260102);
const START = Date.UTC(2026, 0, 2);

const VALUES = {
  id: poolOf(4096, () => below(1e7)),
  float: poolOf(4096, () => (below(2) ? next() * 500 : below(1e5) / 100)),
  uuid: poolOf(4096, uuid),
  url: poolOf(4096, () =>
    flat(
      `https://api.example.com/v1/${pick(NOUNS)}s/${below(1e6)}${below(3) ? "" : `?page=${below(40)}&sort=name`}`,
    ),
  ),
  date: poolOf(4096, () => new Date(START - below(3e10))),
  word: poolOf(4096, () => pick(VERBS)),
  email: poolOf(4096, () => flat(`${pick(NOUNS)}.${below(1e4)}@example.com`)),
  flag: poolOf(4096, () => below(2) === 0),
};
const SUFFIXES = {
  id: "Id",
  float: "Ms",
  uuid: "Ref",
  url: "Url",
  date: "At",
  word: "State",
  email: "Email",
  flag: "Ready",
};
const KINDS = ["id", "id", "float", "uuid", "url", "date", "word", "word", "email", "flag"] as const;

type Statement = (info: Adapter["info"], log: Log, values: typeof VALUES, index: number) => void;

const statements = poolOf(300, () => {
  const attrs = new Map(
    poolOf(1 + below(6), () => pick(KINDS)).map((kind) => [pick(NOUNS) + SUFFIXES[kind], kind]),
  );
  const fields = [...attrs].map(([key, kind]) => `${key}: values.${kind}[(i + ${below(4096)}) & 4095]`);
  const text = `${pick(NOUNS)} ${pick(VERBS)} for ${pick(NOUNS)}`;
  // One message in five has a value in it, and so is never the same twice.
  const message = below(5) ? `"${text}"` : `"${text} " + values.id[i & 4095]`;
  return compileFunction(`info(log, ${message}, { ${fields} })`, ["info", "log", "values", "i"]) as Statement;
});
const order = poolOf(8192, () => below(statements.length));
const modules = new WeakMap<Adapter, Log[]>();

class Customer {
  constructor(
    readonly id = below(1e6),
    readonly email = pick(VALUES.email),
    readonly since = pick(VALUES.date),
  ) {}
}

class Order {
  readonly id = uuid();
  readonly total = below(1e5) / 100;
  readonly state = pick(VERBS);
  readonly placedAt = pick(VALUES.date);
  readonly customer = new Customer();
}

const orders = poolOf(1024, () => new Order());

const events: { examples: object[] }[] = createRequire(import.meta.url)("@octokit/webhooks-examples");
const webhooks = events.flatMap(({ examples }) => examples);

export const appWorkloads = {
  statements: {
    count: 8192,
    run(api, count) {
      const loggers =
        modules.get(api) ?? poolOf(16, (index) => api.named(api.log, `${at(NOUNS, index)}s${index}`));
      modules.set(api, loggers);
      for (let i = 0; i < count; i++) {
        const which = at(order, i);
        at(statements, which)(api.info, at(loggers, which), VALUES, i);
      }
    },
  },
  requests: {
    count: 3000,
    run({ log, info, child }, count) {
      for (let i = 0; i < count / 3; i++) {
        const request = child(log, { reqId: at(VALUES.uuid, i), userId: at(VALUES.id, i) });
        info(request, "request received", { method: "GET", url: at(VALUES.url, i) });
        info(request, "query done", { rows: i % 50, ms: at(VALUES.float, i) });
        info(request, "request completed", { status: 200, ms: at(VALUES.float, i + 1) });
      }
    },
  },
  instances: {
    count: 2048,
    run({ log, info }, count) {
      for (let i = 0; i < count; i++) info(log, "order placed", { order: at(orders, i) });
    },
  },
  webhooks: {
    count: webhooks.length,
    run({ log, info }, count) {
      for (let i = 0; i < count; i++) info(log, "webhook received", { payload: at(webhooks, i) });
    },
  },
  errors: erring(realErrors(256)),
  // So many throw sites that no cache of stack traces would hold them.
  "fresh errors": erring(realErrors(4096)),
} satisfies Record<string, Workload>;
