// One server, which logs to stdout and tells its parent how much CPU time it has used.
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { FastifyBaseLogger } from "fastify";

const [framework, logger] = process.argv.slice(2);
const BODY = JSON.stringify({ hello: "world" });

async function slogline() {
  const { configure, log } = await import("slogline");
  configure({ format: "json", env: false });
  return log;
}

async function fastify(): Promise<Server> {
  const loggers: Record<string, () => Promise<FastifyBaseLogger>> = {
    slogline: async () => (await import("slogline/pino")).toPino(await slogline()),
    pino: async () => (await import("pino")).pino<never>() as FastifyBaseLogger,
  };
  const app = (await import("fastify")).default({ loggerInstance: await loggers[logger ?? ""]?.() });
  await app.get("/orders/:id", async () => BODY).ready();
  return app.server;
}

async function http(): Promise<Server> {
  const middlewares: Record<
    string,
    () => Promise<(request: IncomingMessage, response: ServerResponse, next: () => void) => void>
  > = {
    slogline: async () => (await import("slogline/http")).httpLogger(await slogline()),
    // Like for like: slogline makes a UUID, and sends it back in a header.
    pino: async () =>
      (await import("pino-http")).pinoHttp({
        genReqId(_request, response) {
          const id = crypto.randomUUID();
          response.setHeader("x-request-id", id);
          return id;
        },
      }),
  };
  const middleware = await middlewares[logger ?? ""]?.();
  return createServer((request, response) =>
    middleware ? middleware(request, response, () => response.end(BODY)) : response.end(BODY),
  );
}

const server = await (framework === "Fastify" ? fastify() : http());
await once(server.listen(0, "127.0.0.1"), "listening");
process.on("message", () => {
  const { user, system } = process.cpuUsage();
  process.send?.(user + system);
});
process.on("disconnect", () => process.exit());
process.send?.((server.address() as AddressInfo).port);
