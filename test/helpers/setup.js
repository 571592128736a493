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
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20260102), numRuns: Number(process.env.RUNS ?? 300) });
