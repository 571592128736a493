/** A contender's logger. Only its own adapter looks inside. */
export type Log = { readonly opaque: unique symbol };

/** How the workloads drive one logger. */
export interface Adapter<L = Log> {
  /** A logger at level info. */
  log: L;
  info(log: L, message: string, attrs?: object): void;
  debug(log: L, message: string, attrs: object): void;
  warn(log: L, message: string, error: Error): void;
  error(log: L, message: string, error: Error): void;
  child(log: L, attrs: object): L;
  /** A module's own logger. */
  named(log: L, name: string): L;
  /** Done when every record is in the file. */
  flush(): unknown;
  withSource?: L;
  inContext?(attrs: object, run: (log: L) => void): void;
  /** True unless every line is JSON. */
  isText?: boolean;
}

/** Takes the path of a file to append to. */
export type Contender = (file: string) => Promise<Adapter>;

export const contender = <L>(make: (file: string) => Promise<Adapter<L>>) => make as unknown as Contender;

export interface Workload {
  /** The records between two flushes. */
  count: number;
  isSilent?: boolean;
  /** What a contender must have to take part. */
  needs?: "withSource" | "inContext";
  run(api: Adapter, count: number): void;
}
