// Runs the manual's own recipes, each with a route added that throws a secret.
import { transformSync } from "esbuild";
import { expect, test, vi } from "vitest";
import { recipeUnder } from "../helpers/docs.js";
import { app, freePort, startServer } from "./helpers.js";

const SECRET = ["hun", "ter2"].join("");

const PRELUDE = `import * as slogline from "slogline";
  slogline.configure({ format: "json" });
  const fail = () => { throw new Error("cannot reach postgres://app:" + process.env.PLANTED + "@db/shop"); };`;

test.each([
  ["Express", (code) => code.replace("app.get(", 'app.get("/fail", fail);\napp.get(')],
  ["Koa", (code) => code.replace("app.listen(", "app.use(fail);\napp.listen(")],
  ["Fastify", (code) => code.replace("await app.listen(", 'app.get("/fail", fail);\nawait app.listen(')],
  [
    "Hono",
    (code) =>
      `${code}\napp.get("/fail", fail); (await import("@hono/node-server")).serve({ fetch: app.fetch, port: 3000 });`,
  ],
  [
    "Nest",
    (code) =>
      code.replace(
        "@Module({})",
        'import { Controller, Get } from "@nestjs/common";\n@Controller() class Routes { @Get("fail") fail() { fail(); } }\n@Module({ controllers: [Routes] })',
      ),
  ],
])("%s prints no secret from a thrown error", async (heading, addRoute) => {
  const port = await freePort();
  const source = addRoute(recipeUnder("docs/frameworks.md", heading))
    .replace("port: 3000", `port: ${port}, host: "127.0.0.1", hostname: "127.0.0.1"`)
    .replace("listen(3000)", `listen(${port}, "127.0.0.1")`);
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
  const { code } = transformSync(`${PRELUDE}\n${source}\nslogline.log.info("up", { port: ${port} });`, {
    loader: "ts",
    tsconfigRaw,
  });
  const { url, output } = await startServer([process.execPath, "app.mjs"], {
    cwd: app({ "app.mjs": code }),
    env: { PLANTED: SECRET },
  });
  for (let i = 0; i < 2; i++) expect((await vi.waitFor(() => fetch(`${url}/fail`))).status).toBe(500);
  await vi.waitFor(() => expect(output().match(/request completed/g)).toHaveLength(2));
  expect([output().includes("app:[Redacted]@db"), output().includes(SECRET)]).toEqual([true, false]);
});
