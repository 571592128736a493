// The manual's recipe, against a real ClickHouse.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { lostIn } from "../helpers/collector.js";
import { recipeUnder, textOf } from "../helpers/docs.js";
import { lacks, scratch } from "../helpers/processes.js";
import { freePort, runProgram } from "./helpers.js";

process.env.PATH += ":/usr/sbin";
const COUNT = 200_000;

const configuration = (folder, port) => `<yandex>
  <logger><level>error</level><log>${folder}/log</log></logger>
  <listen_host>127.0.0.1</listen_host><http_port>${port}</http_port>
  <path>${folder}/data/</path><mark_cache_size>67108864</mark_cache_size><keep_alive_timeout>1</keep_alive_timeout>
  <users_config>${folder}/config.xml</users_config>
  <profiles><default/></profiles><quotas><default/></quotas>
  <users><default><password/><networks><ip>127.0.0.1</ip></networks><profile>default</profile><quota>default</quota></default></users>
</yandex>`;

async function clickHouse() {
  const [folder, port] = [scratch(), await freePort()];
  const url = `http://127.0.0.1:${port}`;
  writeFileSync(join(folder, "config.xml"), configuration(folder, port));
  const ask = async (body) => (await (await fetch(url, { method: "POST", body })).text()).trim();
  let server;
  const startServer = async () => {
    const env = { ...process.env, CLICKHOUSE_WATCHDOG_ENABLE: "0" };
    server = spawn("clickhouse-server", [`--config-file=${folder}/config.xml`], {
      cwd: folder,
      env,
      stdio: "ignore",
    });
    await vi.waitFor(() => ask("SELECT 1"), 30_000);
  };
  const stopServer = () => server.kill("SIGKILL") && once(server, "exit");
  onTestFinished(stopServer);
  await startServer();
  return { url, folder, ask, startServer, stopServer };
}

const TABLE = /```sql\n(.*)\n/.exec(textOf("docs/shipping.md"))[1];

test.skipIf(lacks("clickhouse-server"))(
  "every record arrives across a restart",
  { timeout: 120_000 },
  async () => {
    const { url, folder, ask, startServer, stopServer } = await clickHouse();
    expect(await ask(TABLE)).toBe("");

    const ended = runProgram(
      `${recipeUnder("docs/shipping.md", "ClickHouse")}
    import { log } from "slogline";
    for (let i = 0; i < ${COUNT}; i++) {
      log.info("m", { reqId: "r" + i, other: { i } });
      if (i % 1000 === 0) await new Promise((done) => setTimeout(done, 40));
    }`,
      { CLICKHOUSE_URL: url, LOG_OUTPUT: `file:${folder}/app.log` },
    );
    const count = async () => Number(await ask("SELECT uniqExact(reqId) FROM logs"));
    await vi.waitUntil(async () => (await count()) >= COUNT / 2, 60_000);
    await stopServer();
    await startServer();
    expect(await count()).toBeLessThan(COUNT);
    const { status, stderr } = await ended;
    expect([status, stderr.includes("lost"), await count()]).toEqual([0, false, COUNT]);
  },
);

test.skipIf(lacks("clickhouse-server"))(
  "records that fit no value of an Enum are the only ones lost",
  async () => {
    const { url, folder, ask } = await clickHouse();
    expect(await ask(TABLE.replace("level String", "level Enum8('INFO' = 1)"))).toBe("");
    const bad = [0, 7000, 7001, 7002, 19_000];
    const { status, stderr } = await runProgram(
      `${recipeUnder("docs/shipping.md", "ClickHouse")}
    import { log } from "slogline";
    for (let i = 0; i < 20_000; i++) log.log([${bad}].includes(i) ? "warn" : "info", "m", { reqId: "r" + i });`,
      { CLICKHOUSE_URL: url, LOG_OUTPUT: `file:${folder}/app.log` },
    );
    const lost = lostIn(stderr);
    expect([status, lost, await ask("SELECT count(), uniqExact(reqId) FROM logs")], stderr).toEqual([
      0,
      5,
      "19995\t19995",
    ]);
  },
);
