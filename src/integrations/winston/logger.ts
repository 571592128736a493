import { type Logger, logValue } from "slogline";
import {
  assign,
  attrsFromArgs,
  findLevel,
  flushOutput,
  INFO,
  isAttrs,
  isEnabled,
  isError,
  levelOf,
  millisSince,
  read,
  reportFor,
  stateOf,
  write,
} from "#core";
import type { LoggerState } from "../../logger/state.js";
import type { Entrance } from "../../record/call-site.js";
import type { Level } from "../../record/levels.js";
import { Emitter } from "../emitter.js";
import { readCall, withDefaults } from "./calls.js";
import { LEVELS, NAMES, RANKS, valueOfLevel } from "./levels.js";
import type { WinstonLogger } from "./types.js";

class WinstonAdapter extends Emitter {
  readonly levels = RANKS;
  silent = false;
  private ownDefaults: unknown = undefined;
  private starts: Map<unknown, number> | undefined = undefined;

  /** The methods that write are its own, so that they can be torn off. */
  constructor(
    private readonly state: LoggerState,
    private readonly parent?: WinstonAdapter,
  ) {
    super();
    const methods = this as unknown as Record<string, unknown>;
    for (const [name, level] of LEVELS) {
      const method = (...args: unknown[]) => this.emitRecord(name, level, args, method);
      methods[name] = method;
    }
    const log = (...args: unknown[]) => this.logAtLevel(args, log);
    methods.log = log;
  }

  private get isSilent(): boolean {
    return this.silent || !!this.parent?.isSilent;
  }

  private allows({ value }: Level): boolean {
    return value >= this.state.gate.min && !this.isSilent && isEnabled(this.state, value);
  }

  private findLevel(name: unknown): Level | undefined {
    return LEVELS.get(name as string) ?? findLevel(name, this.state.levels);
  }

  private emitRecord(name: unknown, level: Level, args: unknown[], entrance: Entrance): this {
    const { state } = this;
    try {
      if (!this.allows(level)) return this;
      const [message, attrs] = readCall(name, args, state);
      write(state, level, message, withDefaults(this.defaultMeta, attrs), entrance);
    } catch (error) {
      reportFor(state, error);
    }
    return this;
  }

  /** winston drops a record whose level it does not know. Here it is kept, at info. */
  private logAtLevel(args: unknown[], entrance: Entrance): this {
    const [first] = args;
    const isEntry = isAttrs(first) || isError(first);
    const name = isEntry ? read(first, "level") : first;
    const level = this.findLevel(name);
    if (level) return this.emitRecord(name, level, isEntry ? args : args.slice(1), entrance);
    const isMisnamed = typeof name === "string" && (isEntry || args.length > 1);
    this.emitRecord(undefined, levelOf(INFO), args, entrance);
    if (isMisnamed)
      reportFor(this.state, new TypeError(`logged at info: a level must be one of ${NAMES.join(", ")}`));
    return this;
  }

  get defaultMeta(): unknown {
    return this.ownDefaults === undefined ? this.parent?.defaultMeta : this.ownDefaults;
  }

  set defaultMeta(meta: unknown) {
    this.ownDefaults = meta;
  }

  /** As in winston, it is the logger's own, whatever an independent handler takes. */
  get level(): string {
    const { fallback } = this.state.refresh();
    const isOn = (value: number) => value >= fallback && isEnabled(this.state, value);
    return NAMES.findLast((name) => isOn(valueOfLevel(name))) ?? "silent";
  }

  set level(name: string | null | undefined) {
    this.state.setLevel(LEVELS.get(String(name).toLowerCase())?.value ?? (name || null));
  }

  isLevelEnabled(name: string): boolean {
    const level = this.findLevel(name);
    return !!level && this.allows(level);
  }

  child(meta: object): WinstonAdapter {
    return new WinstonAdapter(this.state.child().addAttrs(attrsFromArgs([meta], true)), this);
  }

  private logDuration(start: number, info: object | undefined, entrance: Entrance, id?: unknown): void {
    const entry = isError(info) ? { message: info } : assign({ message: id }, attrsFromArgs([info]));
    this.logAtLevel([{ level: "info", ...entry, durationMs: millisSince(start) }], entrance);
  }

  startTimer(): { done(info?: object): boolean } {
    const start = performance.now();
    const done = (info?: object) => {
      this.logDuration(start, info, done);
      return true;
    };
    return { done };
  }

  profile(id: string | number, meta?: object): this {
    // A child shares its parent's, so that either can end one.
    let root: WinstonAdapter = this;
    while (root.parent) root = root.parent;
    root.starts ??= new Map();
    const start = root.starts.get(id);
    if (start === undefined) root.starts.set(id, performance.now());
    else if (root.starts.delete(id)) this.logDuration(start, meta, this.profile, id);
    return this;
  }

  end(done?: () => void): this {
    if (done) this.once("finish", done);
    Promise.resolve(flushOutput(this.state)).then(() => this.emit("finish"));
    return this;
  }

  close(): this {
    const { state } = this;
    Promise.resolve(flushOutput(state, !state.refresh().isLibrary)).then(() => this.emit("close"));
    return this;
  }

  /** Left out of the types. It is here for its message, since winston's own first example calls it. */
  add(): never {
    throw new TypeError(
      "slogline: toWinston has no add(); use configure({ also: [winstonHandler(transport)] })",
    );
  }

  [logValue](): string {
    return "[Logger]";
  }

  static {
    for (const name of NAMES) {
      const query = `is${name.charAt(0).toUpperCase()}${name.slice(1)}Enabled`;
      Reflect.set(WinstonAdapter.prototype, query, function (this: WinstonAdapter) {
        return this.isLevelEnabled(name);
      });
    }
  }
}

/**
 * Gives a logger winston's interface, so that a program's calls can stay as they are.
 *
 * @example
 * export const logger = toWinston(log);
 * logger.info("listening on %d", 8080);
 */
export function toWinston(logger: Logger): WinstonLogger {
  return new WinstonAdapter(stateOf(logger, "toWinston").child()) as unknown as WinstonLogger;
}
