import { fileSink } from "./file.js";
import { isPinoStream, pinoStreamSink } from "./pino-stream.js";
import type { BaseSink } from "./sink.js";
import type { StandardSinks } from "./standard.js";
import { stderrSink, stdoutSink } from "./stdio.js";
import { isWritable, streamSink } from "./stream.js";

export const standardSinks: StandardSinks = {
  stdout: stdoutSink,
  stderr: stderrSink,
  file: fileSink,
  forStream(stream) {
    // It takes objects, and would write `undefined` for each line.
    if ("handleExceptions" in stream && "log" in stream)
      throw new TypeError(
        'slogline: a winston transport is not a sink; use also: [winstonHandler(transport)], from "slogline/winston"',
      );
    if (isPinoStream(stream)) return pinoStreamSink(stream);
    if (!isWritable(stream)) return undefined;
    // Written as streams, these two would lose records at exit.
    const { fd } = stream as { fd?: number };
    if (fd === 1 && stream === process.stdout) return stdoutSink() as BaseSink;
    if (fd === 2 && stream === process.stderr) return stderrSink() as BaseSink;
    return streamSink(stream);
  },
};
