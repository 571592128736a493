import fc from "fast-check";

// The developer's own settings must reach neither the tests nor their child processes.
for (const name of [
  "LOG_FORMAT",
  "LOG_LEVEL",
  "LOG_SOURCE",
  "LOG_OUTPUT",
  "NODE_DISABLE_COLORS",
  "NO_COLOR",
  "FORCE_COLOR",
  "GOOGLE_CLOUD_PROJECT",
]) {
  delete process.env[name];
}
process.env.TERM = "xterm";
// For a longer search: SEED=7 RUNS=5000 npm run test:unit -- test/routes
const { SEED = 20260102, npm_lifecycle_event: script } = process.env;
const { RUNS = /^test:(unit|watch)$/.test(script) ? 75 : 300 } = process.env;
fc.configureGlobal({ seed: Number(SEED), numRuns: Number(RUNS) });
