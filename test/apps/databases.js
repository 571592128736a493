// Mock databases on loopback that speak just enough of their protocols to refuse an insert, as the real ones word it.
import { once } from "node:events";
import { createServer } from "node:net";
import mysql from "mysql2";
import { onTestFinished } from "vitest";

const int = (value, bytes) => Buffer.from(value.toString(16).padStart(bytes * 2, "0"), "hex");

function message(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(type), int(body.length + 4, 4), body]);
}

const READY = message("Z", "I");
const ROW = {
  version: "PostgreSQL 16.0",
  server_version: "16.0",
  current_database: "shop",
  current_schema: "public",
};

/** The one row that answers what clients ask when they connect. */
const greeting = () => [
  message(
    "T",
    int(4, 2),
    ...Object.keys(ROW).flatMap((name) => [`${name}\0`, Buffer.alloc(6), int(25, 4), Buffer.alloc(8)]),
  ),
  message("D", int(4, 2), ...Object.values(ROW).flatMap((value) => [int(value.length, 4), value])),
];

function boundValues(body) {
  let at = body.indexOf(0, body.indexOf(0) + 1) + 1;
  at += 2 + body.readInt16BE(at) * 2;
  const count = body.readInt16BE(at);
  at += 2;
  return Array.from({ length: count }, () => {
    const length = Math.max(body.readInt32BE(at), 0);
    at += 4 + length;
    return body.toString("utf8", at - length, at);
  });
}

function answer(sql, values, failure) {
  if (!/^insert/i.test(sql))
    return [...(/version|current_/i.test(sql) ? greeting() : []), message("C", "SELECT 0\0"), READY];
  const [code, text, detail] =
    failure === "duplicate"
      ? [
          "23505",
          'duplicate key value violates unique constraint "users_email_key"',
          `Key (email)=(${values[0]}) already exists.`,
        ]
      : [
          "23502",
          'null value in column "name" violates not-null constraint',
          `Failing row contains (1, ${values.join(", ")}, null).`,
        ];
  return [message("E", `SERROR\0C${code}\0M${text}\0D${detail}\0\0`), READY];
}

export async function mockPostgres(failure) {
  const server = createServer((socket) => {
    let input;
    let [sql, values] = ["", []];
    socket
      .on("error", () => {})
      .on("data", (chunk) => {
        if (!input) socket.write(Buffer.concat([message("R", int(0, 4)), READY]));
        input = input ? Buffer.concat([input, chunk]) : Buffer.alloc(0);
        while (input.length >= 5 && input.length > input.readInt32BE(1)) {
          const [type, body] = [String.fromCharCode(input[0]), input.subarray(5, input.readInt32BE(1) + 1)];
          input = input.subarray(body.length + 5);
          if (type === "Q" || type === "P") sql = body.toString().split("\0")[type === "Q" ? 0 : 1];
          if (type === "B") values = boundValues(body);
          if (type === "Q" || type === "S") socket.write(Buffer.concat(answer(sql, values, failure)));
          if (type === "X") socket.end();
        }
      });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return { host: "127.0.0.1", port: server.address().port, user: "app", database: "shop" };
}

export async function mockMysql() {
  const server = mysql.createServer((connection) => {
    connection.on("error", () => {});
    connection.serverHandshake({
      protocolVersion: 10,
      serverVersion: "8.0.0",
      connectionId: 1,
      statusFlags: 2,
      characterSet: 8,
      capabilityFlags: 0xffffff & ~0x820,
    });
    const refuse = (sql) => {
      connection.writeError({
        code: 1062,
        message: `Duplicate entry '${/'(.*?)'/.exec(sql)?.[1]}' for key 'users.email'`,
      });
      connection.sequenceId = 0;
    };
    connection.on("query", refuse).on("stmt_prepare", refuse);
  });
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  onTestFinished(() => void server.close());
  return { host: "127.0.0.1", port: server._server.address().port, user: "app", database: "shop" };
}
