export {
  consoleSink as stderrSink,
  consoleSink as stdoutSink,
  noFileSink as fileSink,
} from "../sinks/console.js";
export * from "./common.js";
