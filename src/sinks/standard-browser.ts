import { consoleSink, noFileSink } from "./console.js";
import type { StandardSinks } from "./standard.js";

export const standardSinks: StandardSinks = {
  stdout: consoleSink,
  stderr: consoleSink,
  file: noFileSink,
  forStream: () => undefined,
};
