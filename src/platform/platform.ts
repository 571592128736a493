/** What the core needs from its host. The build points `#platform` at one implementation. */
export interface Platform {
  env(name: string): string | undefined;
  /** `Date.now()`. */
  now(): number;
  /** Empty where there is none. */
  cwd(): string;
  /** Each spelling of the home directory. */
  homes(): string[];
  /** The `pid` and `hostname` fields of pino's format. */
  identity(): { pid?: number; hostname?: string };
  /** Whether the console understands `%c`, as a browser's does and a server's does not. */
  stylesConsole(): boolean;
  /** Prints one line about the logger itself. */
  warn(line: string): void;
  exit(status: number): void;
  /** Makes sure that everything in `processWide.pending` is drained when the process ends. */
  drainAtExit(): void;
  /** Whether the host cancels a request's unfinished work without a word, as Cloudflare's does. Its timers stop too. */
  readonly cancelsWork: boolean;
  /** Throws if the stream behind the console has closed. */
  checkConsole(name: "stdout" | "stderr"): void;
  /** Calls `record` for each uncaught error, and returns the undo. */
  onUncaught(record: UncaughtListener): () => void;
  /** Calls `flush` with the time that it has when a signal asks the process to end, and returns the undo. */
  onSignal(flush: (ms: number) => Promise<void> | undefined): () => void;
  /** Makes `action` run in the asynchronous context of this moment, whenever it is called. */
  bindToNow(action: () => void): () => void;
  /** Whether `originalPosition` can find any. */
  mapsSources(): boolean;
  /** Where a position in generated code comes from, if the host has a source map that it has not applied. */
  originalPosition(file: string, line: number, column: number): Position | undefined;
  contextStore<T>(): ContextStore<T>;
  /** Terminal columns that printable text takes. */
  width(text: string): number;
  /** `util.inspect`, for a class's own hook to call. */
  inspect(value: unknown, options?: object): string;
  /** The size of `text` in UTF-8. */
  byteLength(text: string): number;
}

export interface Uncaught {
  readonly error: unknown;
  /** The name of the event. */
  readonly origin: string;
  /** Whether the process or the worker is likely to end over it. */
  readonly mayEnd?: boolean;
  /** Whether we have kept the host from printing it. */
  readonly isUnprinted?: boolean;
  /** Whether it has its record already. */
  readonly isLogged?: boolean;
}

/** Returns a promise only if the end should wait for it. */
export type UncaughtListener = (crash: Uncaught) => Promise<void> | undefined;

export interface ContextStore<T> {
  run<R>(value: T, action: () => R): R;
  getStore(): T | undefined;
}

export interface AsyncStore<T> extends ContextStore<T> {
  enterWith(value: T): void;
}

export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}
