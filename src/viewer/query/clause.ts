import type { Evidence } from "../hints/sample.js";
import { leadingLevel } from "../records/heads.js";
import type { ReadLevel } from "../records/levels.js";
import type { ReadRecord } from "../records/record.js";

/** What a line shows before it is parsed. */
export class Glance {
  readonly isJson: boolean;
  private found: ReadLevel | undefined;

  constructor(
    readonly line: string,
    private mayReadLevel: boolean,
  ) {
    this.isJson = line.charCodeAt(0) === 0x7b;
  }

  /** The record's level, if its start leaves no doubt. */
  get level(): ReadLevel | undefined {
    if (this.mayReadLevel) this.found = leadingLevel(this.line);
    this.mayReadLevel = false;
    return this.found;
  }
}

/** One of the tests that a record must all pass: a flag, or a part of a query that `and` joins to the rest. */
export abstract class Clause {
  /** Whether anything has passed it, whatever the other clauses said of that. */
  hasPassed = false;
  /** Whether it can judge lines that are no record. */
  readonly readsText: boolean = false;

  /** `given` is how the user wrote it. */
  constructor(readonly given: string) {}

  /** Until then it is asked even of lines that another clause rules out, so that what it says of the input is true. */
  get isSettled(): boolean {
    return this.hasPassed;
  }

  /** False only if the line's text shows that no record in it can pass. */
  mayHold(_glance: Glance): boolean {
    return true;
  }

  /** Whether the line may have a field that no record has had so far, or a value that comes closer than any. */
  mayHoldNews(_glance: Glance): boolean {
    return false;
  }

  /** `line` held this record and no other, or is empty. With `isDeciding`, it counts what it cannot judge. */
  abstract holdsFor(record: ReadRecord, line: string, isDeciding: boolean): boolean;

  /** What came closest to passing. */
  abstract closest(evidence: Evidence): string | undefined;

  /** For a clause that nothing has passed: the values that missed it by least, in all of the input. */
  extremes(): string[] {
    return [];
  }

  missingKeys(): string[] {
    return [];
  }

  /** What it could not judge, and what the user may have meant. */
  notices(): string[] {
    return [];
  }
}

export const onlyText = (notices: unknown[]): string[] =>
  notices.filter((notice) => typeof notice === "string");
