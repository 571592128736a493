import type { BigIntStats } from "node:fs";
import { dirname } from "node:path";
import { fs } from "../platform/built-ins.js";
import { processWide } from "../platform/process-wide.js";
import { blockFor } from "../platform/timing.js";
import { codeOf } from "../support/thrown.js";
import { dayOf } from "./days.js";
import { Descriptor } from "./descriptor.js";

const PAGE_BYTES = 4096;

/** The file that a path named when it was last looked at. Every sink on that path shares it. */
export class OpenFile {
  descriptor: Descriptor;
  /** The day of its records, as far as this process knows. Empty until one is written. */
  day = "";
  private users = 0;

  private constructor(
    readonly path: string,
    mode: number | undefined,
  ) {
    this.descriptor = new Descriptor(openForAppend(path, mode));
    this.day = this.descriptor.stat(({ size, mtimeMs }) => (size ? dayOf(mtimeMs) : "")) ?? "";
    this.endLastLine();
  }

  static acquire(path: string, mode: number | undefined): OpenFile {
    const key = `file ${path}`;
    let file = processWide.sinks.get(key) as OpenFile | undefined;
    if (file?.look().isReplaced) processWide.pending.get(path)?.drain();
    // Sinks that still use the old file find out for themselves.
    if (!file || file.look().isReplaced) file = new OpenFile(path, mode);
    processWide.sinks.set(key, file);
    file.users++;
    return file;
  }

  release(): void {
    if (--this.users > 0) return;
    if (processWide.sinks.get(`file ${this.path}`) === this) processWide.sinks.delete(`file ${this.path}`);
    fs.closeSync(this.descriptor.fd);
  }

  /** As bigints, since a double would round the file ids of Windows. */
  stats(): BigIntStats {
    return fs.fstatSync(this.descriptor.fd, { bigint: true });
  }

  /** Whether the path has come to name another file or none, and the size of ours. */
  look(): { isReplaced: boolean; size: number } {
    const ours = this.stats();
    let isReplaced: boolean;
    try {
      const atPath = fs.statSync(this.path, { bigint: true });
      isReplaced = atPath.ino !== ours.ino || atPath.dev !== ours.dev;
    } catch (error) {
      // A process may be allowed to write a file and not to look at it.
      isReplaced = codeOf(error) === "ENOENT" || ours.nlink === 0n;
    }
    return { isReplaced: isReplaced && ours.isFile(), size: Number(ours.size) };
  }

  /** Whether the last write went to a file that had been deleted. Deleting changes the ctime alone, and a write both times. */
  wroteAfterDeletion(): boolean {
    const { nlink, mtimeNs, ctimeNs } = this.stats();
    return nlink === 0n && mtimeNs >= ctimeNs;
  }

  /** A file that has to be made gets the owner of the one before, and its mode unless another is given. */
  reopen(mode: number | undefined): void {
    const previous = this.descriptor;
    const before = this.stats();
    const owner = { uid: Number(before.uid), gid: Number(before.gid) };
    this.descriptor = new Descriptor(openForAppend(this.path, mode ?? Number(before.mode & 0o7777n), owner));
    fs.closeSync(previous.fd);
  }

  /** A process that was killed may have left half a record, which the next must not join. */
  private endLastLine(): void {
    const { fd } = this.descriptor;
    const sizeNow = () => this.descriptor.stat((stats) => (stats.isFile() ? stats.size : 0)) ?? 0;
    const size = sizeNow();
    if (!size) return;
    bestEffort(() => {
      const reader = fs.openSync(this.path, "r");
      const last = Uint8Array.of(10);
      bestEffort(() => fs.readSync(reader, last, 0, 1, size - 1));
      fs.closeSync(reader);
      // Another process's write shows a page at a time while it is under way.
      if (last[0] !== 10 && size % PAGE_BYTES === 0) blockFor(50);
      if (last[0] !== 10 && sizeNow() === size) fs.writeSync(fd, "\n");
    });
  }
}

/** For steps that a sandbox or a file system may refuse, and that the records do not depend on. */
export function bestEffort(action: () => unknown): void {
  try {
    action();
  } catch {}
}

function openIfThere(path: string, flags: number, mode?: number): number | undefined {
  try {
    return fs.openSync(path, flags, mode);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

function openForAppend(path: string, mode: number | undefined, owner?: { uid: number; gid: number }): number {
  const { O_WRONLY, O_APPEND, O_CREAT } = fs.constants;
  const existing = openIfThere(path, O_WRONLY | O_APPEND);
  if (existing !== undefined) return existing;
  let fd = openIfThere(path, O_WRONLY | O_APPEND | O_CREAT, mode);
  if (fd === undefined) {
    // Only now, since a process may be allowed to write the file and not its folder.
    fs.mkdirSync(dirname(path), { recursive: true });
    fd = fs.openSync(path, "a", mode);
  }
  // The umask has had its say in the mode so far.
  setAccess(fd, owner, mode);
  return fd;
}

/** Gives a new file this owner and mode, as far as the process may. It may be allowed to set only the group. */
export function setAccess(
  fd: number,
  owner: { uid: number; gid: number } | undefined,
  mode: number | undefined,
): void {
  if (owner) bestEffort(() => fs.fchownSync(fd, -1, owner.gid));
  if (owner) bestEffort(() => fs.fchownSync(fd, owner.uid, -1));
  if (mode !== undefined) bestEffort(() => fs.fchmodSync(fd, mode));
}
