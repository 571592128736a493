import { join, parse } from "node:path";
import { platform } from "#platform";
import { fs } from "../platform/built-ins.js";
import { blockFor, elapsedMs } from "../platform/timing.js";
import { codeOf } from "../support/thrown.js";

/** A rotation takes a millisecond or so. Nobody waits longer than this for one, or trusts a lock for longer than that. */
const WAIT_MS = 250;
const STALE_MS = 3000;

const host = (): string => platform.identity().hostname ?? "";

/** How long a lock has been held: for ever if its holder has died, and nothing if it has gone. */
function heldFor(lock: string): number | undefined {
  try {
    const [pid, ofHost] = fs.readFileSync(lock, "utf8").split(" ");
    const age = Math.abs(Date.now() - fs.statSync(lock).mtimeMs);
    if (ofHost === host()) process.kill(Number(pid), 0);
    return age;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    return codeOf(error) === "ESRCH" ? Infinity : WAIT_MS;
  }
}

function tryToMake(lock: string): boolean {
  try {
    fs.writeFileSync(lock, `${process.pid} ${host()}`, { flag: "wx" });
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

/**
 * Runs `action` while no other process rotates the file with this id, and tells whether it did. The lock of a
 * dead process is passed by taking the next in line, since two that both removed it could both get in.
 */
export function whileLocked(path: string, fileId: bigint, action: () => void): boolean {
  const { dir, base } = parse(path);
  const lockAt = (turn: number) => join(dir, `.${base}.${fileId}-${turn}.lock`);
  const deadline = elapsedMs() + WAIT_MS;
  let turn = 0;
  while (!tryToMake(lockAt(turn))) {
    const age = heldFor(lockAt(turn)) ?? 0;
    if (age > STALE_MS) turn++;
    else if (age >= WAIT_MS || elapsedMs() > deadline) return false;
    else blockFor(0.5);
  }
  try {
    action();
  } finally {
    for (; turn >= 0; turn--) fs.rmSync(lockAt(turn), { force: true });
  }
  return true;
}

/** Removes the locks that processes left when they died just after a rotation. */
export function removeOldLocks(path: string, names: string[], liveId: bigint): void {
  const { dir, base } = parse(path);
  for (const name of names) {
    const id = name.startsWith(`.${base}.`)
      ? /^(\d+)-\d+\.lock$/.exec(name.slice(base.length + 2))?.[1]
      : undefined;
    if (id && id !== `${liveId}` && (heldFor(join(dir, name)) ?? 0) > STALE_MS)
      fs.rmSync(join(dir, name), { force: true });
  }
}
