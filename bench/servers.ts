import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { median, printTable, printTarget, type Settings } from "./report.js";

const CONNECTIONS = 50;
const REQUESTS = 4000;
const WARM_UP_TURNS = 5;
const TURNS = 15;
const LOGGERS = ["none", "pino", "slogline"];
const RECORDS_A_REQUEST = { Fastify: 2, "node:http": 1 };

/** Keeps each connection busy with one request at a time. A raw socket, so that the client outruns the server. */
async function load(port: number): Promise<void> {
  let sent = 0;
  const client = async () => {
    const socket = connect(port, "127.0.0.1").setNoDelay();
    const send = () => {
      if (sent++ >= REQUESTS) return void socket.end();
      socket.write(
        `GET /orders/${sent} HTTP/1.1\r\nHost: localhost\r\nUser-Agent: bench\r\nAccept: */*\r\n\r\n`,
      );
    };
    socket.on("data", (chunk) => chunk.at(-1) === 0x7d && send());
    send();
    await once(socket, "close");
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
}

const reply = async (child: ChildProcess): Promise<number> => (await once(child, "message"))[0];

async function start(framework: string, logger: string) {
  const child = fork(new URL("server-worker.js", import.meta.url), [framework, logger], {
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  const server = { child, port: 0, lines: 0 };
  child.stdout?.on("data", (chunk: Buffer) => {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) server.lines++;
  });
  server.port = await reply(child);
  return server;
}

/** Microseconds of the server's CPU time, on all its threads, for each request. Every record must have arrived. */
async function cost(server: Awaited<ReturnType<typeof start>>, records: number): Promise<number> {
  const cpuTime = () => (server.child.send(0) ? reply(server.child) : 0);
  const before = await cpuTime();
  server.lines = 0;
  await load(server.port);
  for (let waits = 0; server.lines < records && waits < 1000; waits++) await sleep(10);
  if (server.lines !== records) throw new Error(`${server.lines} of ${records} records arrived`);
  return ((await cpuTime()) - before) / REQUESTS;
}

export async function servers({ rounds }: Settings): Promise<void> {
  for (const [framework, perRequest] of Object.entries(RECORDS_A_REQUEST)) {
    const costs = LOGGERS.map((): number[] => []);
    for (let round = 0; round < rounds; round++) {
      const running = await Promise.all(LOGGERS.map((logger) => start(framework, logger)));
      for (let turn = -WARM_UP_TURNS; turn < TURNS; turn++) {
        for (const [at, server] of running.entries()) {
          const microseconds = await cost(server, at ? REQUESTS * perRequest : 0);
          if (turn >= 0) costs[at]?.push(microseconds);
        }
      }
      for (const { child } of running) child.disconnect();
    }
    // Each turn is set against the same turn with no logger, since the machine's speed drifts.
    const bare = costs[0] as number[];
    const [, pino, ours] = costs.map((each) =>
      median(each.map((time, turn) => time - (bare[turn] as number))),
    ) as [number, number, number];
    printTable(
      [`${framework}, µs of CPU a request`, ...LOGGERS],
      [["", median(bare).toFixed(1), `+${pino.toFixed(1)}`, `+${ours.toFixed(1)}`]],
    );
    printTarget(`${framework}: the CPU that pino adds over what slogline adds`, pino / ours, {
      atLeast: 1.5,
    });
  }
}
