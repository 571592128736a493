// The far end of a simulated `fetch`. A behaviour is a function from a request's records and the time to an answer:
// a status, one of the faults below, or `{ status, ... }`.

const FAULT_CODES = { refused: "ECONNREFUSED", reset: "ECONNRESET", "stored, then reset": "ECONNRESET" };
export const OUTAGES = [
  ...["refused", "reset", "hang", "stored, then reset", 408, 429, 500, 502, 503],
  { status: 503, retryAfter: 3 },
];
const STATUSES = [200, 202, 204, 301, 304, 400, 401, 404, 408, 413, 422, 429, 500, 501, 502, 503, 504];

/**
 * Each kind gives a behaviour, and what may be expected of it. With `recoversAt`, it takes every record from
 * then on, but those for which `isBad` holds.
 */
export const KINDS = {
  healthy: () => ({ answer: () => 200, recoversAt: 0, isHealthy: true }),
  "a body that never ends": () => ({
    answer: () => ({ status: 200, isEndless: true }),
    recoversAt: 0,
    isHealthy: true,
  }),
  "an outage"({ pick, below }) {
    const [from, faults] = [pick([0, below(3000)]), [pick(OUTAGES), pick(OUTAGES)]];
    const recoversAt = from + pick([300, 3000, 20_000, 200_000]);
    const fault = (now) => faults[now < (from + recoversAt) / 2 ? 0 : 1];
    return { answer: (_, now) => (now >= from && now < recoversAt ? fault(now) : 200), recoversAt };
  },
  "an outage, and then a balancer with few servers up"({ pick, next }) {
    const [servers, fault, downUntil] = [pick([2, 3, 3, 4, 5]), pick([500, 502, "reset"]), pick([0, 8000])];
    let turn = 0;
    const isUp = pick([() => ++turn % servers === 0, () => next() < 1 / servers]);
    const recoversAt = 60_000;
    const answer = (_, now) => (now >= recoversAt || (now >= downUntil && isUp()) ? 200 : fault);
    return { answer, recoversAt, isFlaky: true };
  },
  "bad records"({ pick, below }) {
    const [first, run, every] = [below(30), pick([1, 1, 2, 7]), pick([40, 500, 1e9])];
    const fault = pick([500, 500, 502, 413, "reset"]);
    const isBad = (id) => id >= first && (id - first) % every < run;
    return { answer: (ids) => (ids.some(isBad) ? fault : 200), recoversAt: 0, isBad };
  },
  "part of a batch"({ next, pick }) {
    const isBad = (id) => id % 17 === 3;
    const refusal = pick([400, 429]);
    const statusOf = (id) => (isBad(id) ? refusal : next() < 0.2 ? 429 : 201);
    return {
      answer: (ids) => ({ status: 200, items: ids.map(statusOf) }),
      recoversAt: 0,
      isBad,
      isPartial: true,
    };
  },
  "any answer": ({ pick, next }) => ({
    answer: () => (next() < 0.4 ? 200 : pick([...STATUSES, ...OUTAGES])),
  }),
  "always the same fault"({ pick }) {
    const fault = pick([400, 413, ...OUTAGES]);
    return { answer: () => fault };
  },
};

function toResponse({ status, retryAfter, items, isEndless }, cancel) {
  const body = isEndless ? new ReadableStream({ cancel }) : items ? JSON.stringify(items) : null;
  return new Response(body, { status, headers: retryAfter ? { "retry-after": `${retryAfter}` } : {} });
}

export class Collector {
  /** Each has `ids`, `size`, `startedAt`, and once it is over `endedAt` and `taken`, the ids that the sender was told of. */
  requests = [];

  constructor(host, behaviour, latency) {
    Object.assign(this, { host, behaviour, latency });
  }

  fetch(url, { body, signal }) {
    const { host } = this;
    const ids = Array.from(body.matchAll(/"id":(\d+)/g), ([, id]) => Number(id));
    const request = { url: String(url), ids, size: body.length, startedAt: host.now, taken: [] };
    if (host.ending === undefined) this.requests.push(request);
    return new Promise((resolve, reject) => {
      const fail = (error) => {
        request.endedAt ??= host.now;
        timer.cancel();
        reject(error);
      };
      signal.addEventListener("abort", () => fail(signal.reason));
      let timer = host.after(this.latency(), () => {
        const given = this.behaviour.answer(ids, host.now);
        const answer = typeof given === "number" ? { status: given } : given;
        // An open socket keeps a process alive.
        if (answer === "hang") timer = host.after(1e9, () => {});
        else if (typeof answer === "string")
          fail(new TypeError("fetch failed", { cause: { code: FAULT_CODES[answer] } }));
        else {
          request.endedAt = host.now;
          request.retryAfter = answer.retryAfter;
          request.isFinal = answer.status < 500 && ![408, 429].includes(answer.status);
          if (answer.status < 300) request.taken = ids.filter((_, at) => (answer.items?.[at] ?? 200) < 300);
          if (answer.isEndless) timer = host.after(1e9, () => {});
          resolve(toResponse(answer, () => timer.cancel()));
        }
      });
    });
  }
}
