import type { WinstonLevel } from "./levels.js";

/** winston's `(message, ...meta)`, `(error)` or `({ message, ...meta })`. */
export type WinstonLogMethod = (message?: unknown, ...meta: unknown[]) => WinstonLogger;

/** What `toWinston` gives: the part of a winston logger that code logs through. */
export interface WinstonLogger
  extends Record<WinstonLevel, WinstonLogMethod>,
    Record<`is${Capitalize<WinstonLevel>}Enabled`, () => boolean> {
  /** One of winston's names, in its order. Setting it reaches this logger and its children, and beats `LOG_LEVEL`. */
  level: string;
  readonly levels: Readonly<Record<WinstonLevel, number>>;
  silent: boolean;
  /** Added to each record, as it is at that moment. */
  get defaultMeta(): Record<string, unknown> | null | undefined;
  set defaultMeta(meta: object | null | undefined);
  log(level: string, message?: unknown, ...meta: unknown[]): WinstonLogger;
  log<Entry extends { level: string }>(entry: Entry): WinstonLogger;
  child(meta: object): WinstonLogger;
  isLevelEnabled(level: string): boolean;
  /** `done` logs its `message` with `durationMs`, at its `level` or at info. */
  startTimer(): { done(info?: object): boolean };
  /** The second call with an id logs the time since the first. */
  profile(id: string | number, meta?: object): WinstonLogger;
  /** Flushes, and then emits `finish`. */
  end(done?: () => void): WinstonLogger;
  /** Closes the outputs, and then emits `close`. */
  close(): WinstonLogger;
  /** `finish` and `close` are emitted for you. Faults go to `onError`, not to an `error` event. */
  on(event: string, listener: (error: Error) => void): WinstonLogger;
  once(event: string, listener: (error: Error) => void): WinstonLogger;
  off(event: string, listener: (error: Error) => void): WinstonLogger;
}
