// The simple workloads, each of which stresses one thing. Values come from pools, so they vary from
// record to record but cost nothing to make.
import type { Log, Workload } from "./adapter.js";
import { appWorkloads } from "./app-workloads.js";
import { builtErrorWorkloads } from "./errors.js";
import { at, flat, poolOf } from "./seeded.js";

const pool = <T>(make: (index: number) => T) => poolOf(1024, make);

const messages = pool((i) =>
  at(["request completed", "cache miss", "job started", flat(`worker ${i} ready`)], i),
);
const users = pool((i) => flat(`user-${(i * 7919) % 100000}`));
const paths = pool((i) => flat(`/api/v1/orders/${i * 31}`));
const foreign = pool((i) => flat(`Заказ №${i} "принят"\n注文を受け付けました 🎉 C:\\tmp`));
const long = pool((i) =>
  flat(`${i} ${"The quick brown fox jumps over the lazy dog. ".repeat(46)}`.slice(0, 2048)),
);

function connect(i: number) {
  return Object.assign(new Error(`connect ECONNREFUSED 127.0.0.1:${5000 + i}`), { code: "ECONNREFUSED" });
}
const query = (i: number) => new Error(`query ${i} failed`, { cause: connect(i) });
const errors = pool(query);

const payload = (seed: number, items: number): unknown =>
  JSON.parse(
    JSON.stringify({
      page: seed,
      items: Array.from({ length: items }, (_, i) => ({
        id: seed * 1000 + i,
        sku: `SKU-${seed}-${i}`,
        title: `Item number ${i} of the catalogue`,
        price: ((i * 137 + seed) % 9000) / 100,
        inStock: i % 3 > 0,
        tags: ["new", "sale"],
        seller: { id: i * 7, name: at(users, i + seed), country: "DE" },
      })),
    }),
  );
const payloads = (items: number) => Array.from({ length: 8 }, (_, seed) => payload(seed, items));
const [large, huge] = [payloads(100), payloads(1000)];

const fiveAttrs = (i: number) => ({
  user: at(users, i),
  path: at(paths, i),
  status: 200 + (i % 5),
  ms: (i % 997) / 10,
  cached: i % 2 === 0,
});

const simple: Record<string, Workload> = {
  message: {
    count: 4000,
    run({ log, info }, count) {
      for (let i = 0; i < count; i++) info(log, at(messages, i));
    },
  },
  attrs: {
    count: 2000,
    run({ log, info }, count) {
      for (let i = 0; i < count; i++) info(log, at(messages, i), fiveAttrs(i));
    },
  },
  nested: {
    count: 2000,
    run({ log, info, child }, count) {
      const service = child(log, { service: "orders", region: "eu-west-1" });
      for (let i = 0; i < count; i++) {
        info(service, at(messages, i), {
          req: { method: "GET", url: at(paths, i), headers: { host: "example.com", accept: "*/*" } },
          user: { id: i, name: at(users, i), roles: ["admin", "dev"] },
        });
      }
    },
  },
  child: {
    count: 2000,
    run({ log, info, child }, count) {
      for (let i = 0; i < count; i++) info(child(log, { reqId: i, user: at(users, i) }), at(messages, i));
    },
  },
  "non-ASCII": {
    count: 2000,
    run({ log, info }, count) {
      for (let i = 0; i < count; i++) info(log, "größere Bestellung für 東京", { note: at(foreign, i) });
    },
  },
  "2 KB string": {
    count: 500,
    run({ log, info }, count) {
      for (let i = 0; i < count; i++) info(log, at(messages, i), { body: at(long, i) });
    },
  },
  error: {
    count: 500,
    run({ log, warn }, count) {
      for (let i = 0; i < count; i++) warn(log, "query failed", at(errors, i));
    },
  },
  // The same value at level error, where slogline writes each record before the call returns.
  "error level": {
    count: 500,
    run({ log, error }, count) {
      for (let i = 0; i < count; i++) error(log, "query failed", at(errors, i));
    },
  },
  payload: {
    count: 24,
    run({ log, info }, count) {
      for (let i = 0; i < count; i++) info(log, "response", { body: large[i % 8] });
    },
  },
  "payload x10": {
    count: 8,
    run({ log, info }, count) {
      for (let i = 0; i < count; i++) info(log, "response", { body: huge[i % 8] });
    },
  },
  disabled: {
    count: 200_000,
    isSilent: true,
    run({ log, debug }, count) {
      for (let i = 0; i < count; i++) debug(log, at(messages, i), { n: i });
    },
  },
  "call site": {
    count: 500,
    needs: "withSource",
    run({ withSource, info }, count) {
      for (let i = 0; i < count; i++) info(withSource as Log, at(messages, i), { n: i });
    },
  },
  context: {
    count: 2000,
    needs: "inContext",
    run({ inContext, info }, count) {
      inContext?.({ reqId: "req-7f3a", tenant: "acme" }, (log) => {
        for (let i = 0; i < count; i++) info(log, at(messages, i), { n: i });
      });
    },
  },
};

export const workloads: Record<string, Workload> = {
  ...appWorkloads,
  ...builtErrorWorkloads,
  ...simple,
};

/** What the geometric means cover. */
export const APP_LOADS = Object.keys(appWorkloads);
export const BUILT_ERROR_LOADS = Object.keys(builtErrorWorkloads);
export const SIMPLE_LOADS = Object.keys(simple).slice(0, 7);
