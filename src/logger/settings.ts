import type { Host } from "../platform/protocol.js";
import type { OwnHandler } from "../record/handler.js";
import { attemptAll, type Report } from "../support/attempt.js";
import type { ValueRules } from "../values/rules.js";
import type { Format } from "./format.js";
import type { LevelRules } from "./level-rules.js";
import type { Logger } from "./types.js";

/** What the options and the environment came to. A logger shares them with all its descendants. */
export interface Settings {
  /** The root logger's, which a level rule may leave out. */
  readonly name: string;
  /** Present if another release has been configured, and takes every record. */
  readonly host?: Host<Logger>;
  readonly values: ValueRules;
  readonly clock: (() => number) | undefined;
  readonly report: Report;
  /** What `report` is with no `onError`. */
  readonly print: Report;
  readonly source: boolean | undefined;
  readonly exitOnFatal: boolean;
  /** Whether the options had rules of their own in `redact`. */
  hasOwnRedact?: boolean;
  /** The rules of `LOG_LEVEL` alone, which can wake a library's logger. */
  readonly envRules: LevelRules;
  readonly output: Output;
}

/** A logger's handlers, one for each format that is in use. All write to one sink. */
export class Output {
  private readonly handlers = new Map<Format, OwnHandler>();
  private closing: Promise<void> | undefined;

  constructor(
    private readonly makeHandler: (format: Format) => OwnHandler,
    private readonly report: Report,
  ) {}

  handlerFor(format: Format): OwnHandler {
    const handler = this.handlers.get(format) ?? this.makeHandler(format);
    this.handlers.set(format, handler);
    return handler;
  }

  /** Each is flushed, since under `wrap` it may hold records of its own. The first goes last, and closes what they share. */
  private settle(isClosing: boolean): Promise<void> | undefined {
    const { report } = this;
    const all = [...new Set(this.handlers.values())].reverse();
    return attemptAll(
      all,
      (each) => each[isClosing && each === all.at(-1) ? "close" : "flush"](report),
      report,
    );
  }

  /** Returns a promise only if something is still on its way. */
  flush(): Promise<void> | undefined {
    return this.settle(false);
  }

  close(): Promise<void> {
    this.closing ??= Promise.resolve(this.settle(true));
    return this.closing;
  }
}
