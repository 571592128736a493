import { codeOf } from "../support/thrown.js";
import { fs } from "./built-ins.js";
import { later } from "./clock.js";
import { drainAtExit } from "./ending.js";
import { originalConsole, type Pending, processWide } from "./process-wide.js";
import { blockFor, elapsedMs } from "./timing.js";

export type StdioName = "stdout" | "stderr";

const MAX_WAITING_WARNINGS = 64 * 1024;
const RETRY_MS = 20;

/** The `write` that a standard stream came with. Bun puts its own on the stream itself. */
export function originalWrite(stream: NodeJS.WriteStream): unknown {
  const isBuns = !!process.versions.bun && stream.write.name === "writeFast";
  return isBuns ? stream.write : Object.getPrototypeOf(stream).write;
}

export function setBlocking(stream: object, isBlocking: boolean): void {
  (stream as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(isBlocking);
}

/**
 * Where a test runner wants a test's output, so that its `--silent` holds. It goes by globals, which a
 * test's child process lacks, and past the console's methods, on which the test may be spying.
 */
export function testRunnerOutput(name: StdioName): ((text: string) => void) | undefined {
  const host = originalConsole() as unknown as Record<string, { write(text: string): void } | undefined>;
  // Jest's console when it is silent. At other times Jest fails a run that uses it after the last test.
  if (host.constructor?.name === "NullConsole") return () => {};
  const stream = "__vitest_worker__" in globalThis ? host[`_${name}`] : undefined;
  return stream && stream !== process[name] ? (text) => stream.write(text) : undefined;
}

/** The package's own lines on stderr. When its pipe is full they wait, but the program does not. */
class Warnings implements Pending {
  private waiting = Buffer.alloc(0);
  private isScheduled = false;

  add(text: string): void {
    if (this.waiting.length < MAX_WAITING_WARNINGS)
      this.waiting = Buffer.concat([this.waiting, Buffer.from(text)]);
    if (processWide.exiting) this.drain();
    else this.retry();
  }

  private retry(): void {
    if (this.send()) return void processWide.pending.delete(this);
    processWide.pending.set(this, this);
    drainAtExit();
    if (processWide.exiting) return this.drain();
    if (this.isScheduled) return;
    this.isScheduled = true;
    later(() => {
      this.isScheduled = false;
      this.retry();
    }, RETRY_MS);
  }

  /** Tells whether nothing is left to send. */
  private send(): boolean {
    try {
      while (this.waiting.length) this.waiting = this.waiting.subarray(fs.writeSync(2, this.waiting));
    } catch (error) {
      if (isFull(error)) return false;
      this.waiting = Buffer.alloc(0);
    }
    return true;
  }

  drain(): void {
    const deadline = elapsedMs() + (processWide.mustNotWait ? 250 : 10_000);
    while (!this.send() && elapsedMs() < deadline) blockFor(RETRY_MS);
    this.waiting = Buffer.alloc(0);
  }
}

/** Whether a write failed only for now. */
export const isFull = (error: unknown): boolean => /^(EAGAIN|EINTR|EBUSY)$/.test(codeOf(error) ?? "");

let warnings: Warnings | undefined;
let isWarning = false;

export function warnOnStderr(line: string): void {
  const { stderr } = process;
  const isReplaced = !isWarning && stderr.write !== originalWrite(stderr);
  warnings ??= new Warnings();
  if (!isReplaced) return warnings.add(`${line}\n`);
  isWarning = true;
  try {
    stderr.write(`${line}\n`);
  } finally {
    isWarning = false;
  }
}

const consoleFaults = new Map<StdioName, unknown>();

/** A closed pipe raises an error for each write to the console, and a listener that logs it would never stop. */
export function checkConsole(name: StdioName): void {
  if (!consoleFaults.has(name)) {
    consoleFaults.set(name, undefined);
    process[name]?.on?.("error", (error) => consoleFaults.set(name, error));
  }
  const fault = consoleFaults.get(name);
  if (fault) throw fault;
}

let modulesSeen = 0;

/**
 * False while Node cannot have made `process.stdout`, so that nobody can have replaced its `write`. Merely reading
 * it would load all of Node's streams, a fifth of our start-up, and make a pipe non-blocking.
 */
export function mayHaveStreams(): boolean {
  const loaded = (process as { moduleLoadList?: string[] }).moduleLoadList;
  if (!loaded?.length) return true;
  if (loaded.length === modulesSeen) return false;
  if (loaded.includes("NativeModule stream")) return true;
  modulesSeen = loaded.length;
  return false;
}
