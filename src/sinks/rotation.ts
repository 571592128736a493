import { join, parse } from "node:path";
import { fs } from "../platform/built-ins.js";
import { elapsedMs } from "../platform/timing.js";
import { dayAfter } from "./days.js";
import { removeOldLocks } from "./rotation-lock.js";

const ROTATED = /^(\d{4}-\d\d-\d\d)\.(\d{3,})$/;
const LISTING_LIFE_MS = 1000;

interface Rotated {
  readonly file: string;
  readonly day: string;
  readonly serial: number;
}

/** The files that rotating one path has made. No other name is ever touched. */
export class RotatedFiles {
  /** Oldest first. Kept between rotations, or each would cost as much as there are files. */
  private known: Rotated[] = [];
  private listedAt = -Infinity;
  /** Those that could not be deleted, which each new listing tries again. */
  private stuck = new Set<string>();

  constructor(
    /** With links resolved: a link that the operator made must stay where it is. */
    readonly path: string,
    private readonly maxFiles: number,
  ) {}

  /** Another process has rotated. Without pruning no name is ever freed, so probing will find the next. */
  noteChange(): void {
    if (this.maxFiles !== Infinity) this.listedAt = -Infinity;
  }

  private list(liveId?: bigint): Rotated[] {
    const { dir, name, ext } = parse(this.path);
    const names = fs.readdirSync(dir);
    if (liveId !== undefined) removeOldLocks(this.path, names, liveId);
    this.listedAt = elapsedMs();
    this.known = names
      .filter((file) => file.startsWith(`${name}.`) && file.endsWith(ext))
      .flatMap((file) => {
        const [, day, serial] = ROTATED.exec(file.slice(name.length + 1, file.length - ext.length)) ?? [];
        return day ? [{ file: join(dir, file), day, serial: Number(serial) }] : [];
      })
      .sort((a, b) => a.day.localeCompare(b.day) || a.serial - b.serial);
    return this.known;
  }

  /** The latest day up to `today` that has a rotated file. */
  lastDay(today: string): string | undefined {
    return this.list().findLast(({ day }) => day <= today)?.day;
  }

  /** Renames `app.log` to `app.2026-01-02.001.log`. The caller holds the lock. */
  add(day: string, liveId: bigint): void {
    if (elapsedMs() - this.listedAt > LISTING_LIFE_MS) this.list(liveId);
    const { dir, name, ext } = parse(this.path);
    let serial = this.known.findLast((each) => each.day === day)?.serial ?? 0;
    let file: string;
    do file = join(dir, `${name}.${day}.${String(++serial).padStart(3, "0")}${ext}`);
    while (fs.existsSync(file));
    fs.renameSync(this.path, file);
    this.known.push({ file, day, serial });
  }

  /** Deletes the oldest past `maxFiles`. A date in the future is a wrong clock's, and does not make a file new. */
  prune(today: string, onFault: (file: string, cause: unknown) => void): void {
    const { known, maxFiles } = this;
    if (known.length <= maxFiles) return;
    const [latest, tomorrow] = [known.pop() as Rotated, dayAfter(today)];
    this.known = [
      ...known.filter(({ day }) => day > tomorrow),
      ...known.filter(({ day }) => day <= tomorrow),
      latest,
    ];
    const stuck = new Set<string>();
    for (const { file } of this.known.splice(0, this.known.length - maxFiles)) {
      try {
        fs.rmSync(file, { force: true });
      } catch (cause) {
        stuck.add(file);
        if (!this.stuck.has(file)) onFault(file, cause);
      }
    }
    if (stuck.size > 0) this.stuck = stuck;
  }
}
