import { spawn } from "node:child_process";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { onTestFinished, vi } from "vitest";
import { app, appBin, freePort } from "./helpers.js";

/** Serves a Worker with real workerd. It can reach loopback, and nothing else. */
export async function startWorker(code, flags = []) {
  const port = await freePort();
  const cwd = app({
    "source.js": code,
    "config.capnp": `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [
          (name = "main", worker = (modules = [(name = "worker.js", esModule = embed "worker.js")],
            compatibilityDate = "2025-01-01", compatibilityFlags = ${JSON.stringify(flags)})),
          (name = "internet", network = (allow = ["127.0.0.1/32"])),
        ],
        sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
      );`,
  });
  const outfile = join(cwd, "worker.js");
  buildSync({
    entryPoints: [join(cwd, "source.js")],
    outfile,
    bundle: true,
    format: "esm",
    conditions: ["workerd"],
  });
  const child = spawn(appBin("workerd"), ["serve", "config.capnp"], { cwd, detached: true });
  onTestFinished(() => void process.kill(-child.pid, "SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const url = `http://127.0.0.1:${port}`;
  return {
    output: () => output.replace(/^Listening on .*\n/m, ""),
    /** The first request also waits for the server to start. */
    get: (path) => vi.waitFor(() => fetch(url + path), { timeout: 15_000, interval: 200 }),
  };
}
