interface Holder {
  readonly isUnflushed: boolean;
  flush(): void;
  giveUp(why: string): void;
}

/** The sinks that hold records. */
const holders = new Set<Holder>();
let isListening = false;

function listen(): void {
  const host = (globalThis as { process?: { on?(event: string, listener: () => void): void } }).process;
  try {
    // A logger flushes its own sinks. This is for one that is written to through a function.
    host?.on?.("beforeExit", () => {
      for (const holder of holders) if (holder.isUnflushed) holder.flush();
    });
    host?.on?.("exit", () => {
      for (const holder of holders) holder.giveUp("the process ended first");
    });
  } catch {
    // An edge runtime's `process` throws.
  }
}

/** While a sink holds records, it gets a last flush when the process ends, and counts what is left. */
export function watchExit(holder: Holder, holdsRecords: boolean): void {
  if (!isListening) listen();
  isListening = true;
  if (holdsRecords) holders.add(holder);
  else holders.delete(holder);
}
