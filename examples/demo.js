// A small shop API on loopback that makes a few requests to itself.
// Try it with LOG_FORMAT=json, LOG_FORMAT=logfmt or LOG_LEVEL=warn,shop.db=debug.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { createLogger } from "slogline";
import { httpLogger } from "slogline/http";

const log = createLogger({ name: "shop", level: "debug" });
const db = log.child("db");

async function loadInvoice(id) {
  try {
    return await readFile(new URL(`invoices/${id}.pdf`, import.meta.url));
  } catch (cause) {
    throw new Error(`invoice ${id} is missing`, { cause });
  }
}

async function route(request, response) {
  if (request.url.startsWith("/login")) {
    log.ok("signed in", { user: { name: "ada", password: "hunter2" } });
  } else if (request.url === "/orders") {
    const items = ["Tea", "Green mug", "Kettle"].map((name, at) => ({
      id: 41 + at,
      name,
      price: 4.5 + at * 12,
      gift: at === 1,
      shippedAt: at ? null : new Date("2026-01-02"),
    }));
    const customer = { name: "Ada Lovelace", address: { city: "London", zip: "N1" } };
    db.debug("loaded", { order: { customer, items } });
    db.warn("slow query\nSELECT * FROM orders\nWHERE note LIKE '%gift%'", { ms: 412 });
  } else {
    await loadInvoice(7);
  }
  response.end();
}

let requests = 0;
const logRequest = httpLogger(log.child("http"), { generateId: () => `r${++requests}` });
const server = createServer((request, response) =>
  logRequest(request, response, async () => {
    try {
      await route(request, response);
    } catch (error) {
      log.error("could not answer", error);
      response.writeHead(500).end();
    }
  }),
);

await once(server.listen(0, "127.0.0.1"), "listening");
const { port } = server.address();
log.info("listening", { port });

for (const path of ["/login?token=s3cr3t", "/orders", "/invoice"]) {
  await (await fetch(`http://127.0.0.1:${port}${path}`)).text();
}
server.close();
log.success("all done", "requests", requests);
