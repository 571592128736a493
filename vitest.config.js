import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(`src/${path}.ts`, import.meta.url));
const common = {
  setupFiles: ["test/helpers/setup.js"],
  testTimeout: 60_000,
  hookTimeout: 120_000,
  tags: [{ name: "heavy", description: "Takes seconds, as to fill a heap. `npm run test:unit` skips it." }],
};

export default defineConfig({
  test: {
    // The default leaves a core free, although many tests only wait for a child or a timer.
    maxWorkers: "100%",
    coverage: { include: ["src", "handlers"], reporter: ["text", "html"] },
    // Tests that only start a process import no source, so nothing else would tell that they are out of date.
    forceRerunTriggers: ["**/src/**", "**/handlers/**/*.ts"],
    projects: [
      {
        define: { IS_BROWSER: "false" },
        resolve: {
          alias: [
            { find: /^slogline$/, replacement: source("entry/node") },
            { find: /^slogline\/(\w+)$/, replacement: source("integrations/$1/index") },
            { find: "#otel", replacement: source("integrations/otel/peers") },
            { find: "#core", replacement: source("entry/core") },
            { find: "#platform", replacement: source("platform/node") },
            { find: "#sinks", replacement: source("sinks/standard-node") },
          ],
        },
        test: {
          ...common,
          name: "source",
          include: ["test/**/*.test.js"],
          exclude: ["test/package/**", "test/apps/**"],
          globalSetup: ["test/helpers/stage.js"],
          env: { SLOGLINE_STAGE: ".stage" },
        },
      },
      {
        test: {
          ...common,
          name: "package",
          include: ["test/package/*.test.js"],
          // These import the built package as a user does, untouched by Vite.
          server: { deps: { external: [/\/dist\//] } },
        },
      },
    ],
  },
});
