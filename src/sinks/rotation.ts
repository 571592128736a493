import { basename, dirname, join, parse } from "node:path";
import { fs } from "../platform/built-ins.js";
import { elapsedMs, systemTime } from "../platform/timing.js";
import { dayAfter, endOfDay } from "./days.js";
import { removeOldLocks } from "./rotation-lock.js";

const ROTATED = /^(\d{4}-\d\d-\d\d)\.(\d{3,})$/;
const LISTING_LIFE_MS = 1000;

export type OnFault = (file: string, cause: unknown) => void;

export interface Retention {
  readonly maxFiles: number;
  readonly maxAge: number;
  /** Whether a rotated file's `.gz` is ours too. Else it is the work of someone's own job, and stays. */
  readonly ownsArchives: boolean;
}

interface Rotated {
  /** Without `.gz`. */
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
    private readonly retention: Retention,
  ) {}

  /** Another process has rotated. Without pruning no name is ever freed, so probing will find the next. */
  noteChange(): void {
    const { maxFiles, maxAge } = this.retention;
    if (maxFiles !== Infinity || maxAge !== Infinity) this.listedAt = -Infinity;
  }

  private list(liveId?: bigint, names = fs.readdirSync(dirname(this.path))): Rotated[] {
    const { dir, name, ext } = parse(this.path);
    if (liveId !== undefined) removeOldLocks(this.path, names, liveId);
    this.listedAt = elapsedMs();
    const isArchive = (file: string) => this.retention.ownsArchives && file.endsWith(`${ext}.gz`);
    this.known = [...new Set(names.map((file) => (isArchive(file) ? file.slice(0, -3) : file)))]
      .filter((file) => file.startsWith(`${name}.`) && file.endsWith(ext))
      .flatMap((file) => {
        const [, day, serial] = ROTATED.exec(file.slice(name.length + 1, file.length - ext.length)) ?? [];
        return day ? [{ file: join(dir, file), day, serial: Number(serial) }] : [];
      })
      .sort((a, b) => a.day.localeCompare(b.day) || a.serial - b.serial);
    return this.known;
  }

  uncompressed(): string[] {
    const names = fs.readdirSync(dirname(this.path));
    const present = new Set(names);
    return this.list(undefined, names).flatMap(({ file }) => (present.has(basename(file)) ? file : []));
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
    while (
      // In this order, since a file gets its `.gz` before it goes.
      fs.existsSync(file) ||
      fs.existsSync(`${file}.gz`)
    );
    fs.renameSync(this.path, file);
    this.known.push({ file, day, serial });
  }

  /** Deletes the oldest past `maxFiles`. A date in the future is a wrong clock's, and does not make a file new. */
  prune(today: string, onFault: OnFault): void {
    const { known } = this;
    const { maxFiles } = this.retention;
    if (known.length <= maxFiles) return;
    const [latest, tomorrow] = [known.pop() as Rotated, dayAfter(today)];
    this.known = [
      ...known.filter(({ day }) => day > tomorrow),
      ...known.filter(({ day }) => day <= tomorrow),
      latest,
    ];
    this.remove(this.known.splice(0, this.known.length - maxFiles), onFault);
  }

  /**
   * Deletes those whose last write is older than `maxAge`. A copy has a new file time, so the day in its name counts
   * too, against `recordTime`: that day is by the records' clock.
   */
  expire(recordTime: number, onFault: OnFault): void {
    const { maxAge } = this.retention;
    const isExpired = ({ file, day }: Rotated) => {
      const stats = [file, `${file}.gz`]
        .map((each) => fs.statSync(each, { throwIfNoEntry: false }))
        .find(Boolean);
      return recordTime - endOfDay(day) > maxAge || (!!stats && systemTime() - stats.mtimeMs > maxAge);
    };
    const expired = new Set(this.list().filter(isExpired));
    this.known = this.known.filter((each) => !expired.has(each));
    this.remove(expired, onFault);
  }

  private remove(old: Iterable<Rotated>, onFault: OnFault): void {
    const stuck = new Set<string>();
    for (const { file } of old) {
      try {
        fs.rmSync(file, { force: true });
        if (this.retention.ownsArchives) fs.rmSync(`${file}.gz`, { force: true });
      } catch (cause) {
        stuck.add(file);
        if (!this.stuck.has(file)) onFault(file, cause);
      }
    }
    if (stuck.size > 0) this.stuck = stuck;
  }
}
