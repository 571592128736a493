export type { SinkOptions } from "../sinks/batch.js";
export { type FileSink, type FileSinkOptions, fileSink } from "../sinks/file.js";
export { type StdioSinkOptions, stderrSink, stdoutSink } from "../sinks/stdio.js";
export * from "./common.js";
