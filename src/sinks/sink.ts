import { platform } from "#platform";
import type { ByteBuffer } from "../encoding/direct/bytes.js";
import type { Destination } from "../platform/color.js";
import { reporter, reportToStderr } from "../platform/faults.js";
import { INFO } from "../record/levels.js";
import type { Report } from "../support/attempt.js";
import type { Preset } from "../support/preset.js";
import { asyncDispose, internalSymbol } from "../support/symbols.js";

/**
 * Takes formatted records, as `stdoutSink()` and `fileSink()` do. A sink of your own is also flushed when the program
 * ends by itself, and when a page is hidden.
 */
export interface Sink extends AsyncDisposable {
  /** Writes one record, newline included. `onError` is the logger's, and may be called later. */
  write(line: string, level?: number, onError?: (error: Error) => void): void;
  /** Resolves when everything written so far has left. */
  flush(): Promise<void>;
  /** Flushes and lets go of what the sink opened. Safe to call twice. */
  close(): Promise<void>;
}

/** A Node `Writable`, or anything else with a `write` method. */
export interface WritableLike {
  write(line: string): unknown;
}

/** What the `sink` option takes. A function is called once a record, before the log call returns. */
export type SinkOption = Sink | WritableLike | ((line: string, level: number) => void);

/** One whole record. Its bytes are only valid until the call that they were passed to returns. */
export type Line = string | ByteBuffer;

export const hasSinkShape = (value: object): value is Sink =>
  "flush" in value && "close" in value && asyncDispose in value;

export const IS_SINK = internalSymbol("sink");

export abstract class BaseSink implements Sink, Destination {
  readonly [IS_SINK] = true;
  isTerminal = false;
  isFile = false;
  /** A path or the name of a standard stream, where there is one. */
  destination = "";
  /** The one format that it can read, if it takes no other. */
  preset: Preset | undefined = undefined;

  /** Takes one whole record, made at `time`. Must not throw. */
  abstract accept(line: Line, time: number, level: number, report: Report): void;

  /** Flushes, or with `isClosing` closes. Returns a promise only if there is something to wait for. */
  settle(_isClosing: boolean, _report: Report): void | Promise<void> {}

  /** The sink that ends up with records of this level. */
  route(_level: number): BaseSink {
    return this;
  }

  /** A terminal's current width, or 0. */
  columns(): number {
    return 0;
  }

  write(line: string, level = INFO, onError?: (error: Error) => void): void {
    this.accept(
      line,
      platform.now(),
      level,
      typeof onError === "function" ? reporter(onError) : reportToStderr,
    );
  }

  async flush(): Promise<void> {
    await this.settle(false, reportToStderr);
  }

  async close(): Promise<void> {
    await this.settle(true, reportToStderr);
  }

  [asyncDispose](): Promise<void> {
    return this.close();
  }
}
