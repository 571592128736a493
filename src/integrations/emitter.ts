type EventName = string | symbol;
type Listener = (...args: unknown[]) => void;

interface Entry {
  readonly event: EventName;
  readonly listener: Listener;
  readonly isOnce: boolean;
}

const NONE: readonly Entry[] = [];

/** Node's `EventEmitter`, which the loggers of pino and winston are, for hosts that have no `node:events`. */
export class Emitter {
  private entries = NONE;

  private insert(event: EventName, listener: Listener, isOnce: boolean, isFirst: boolean): this {
    const entry = { event, listener, isOnce };
    this.entries = isFirst ? [entry, ...this.entries] : [...this.entries, entry];
    return this;
  }

  on(event: EventName, listener: Listener): this {
    return this.insert(event, listener, false, false);
  }

  addListener(event: EventName, listener: Listener): this {
    return this.on(event, listener);
  }

  once(event: EventName, listener: Listener): this {
    return this.insert(event, listener, true, false);
  }

  prependListener(event: EventName, listener: Listener): this {
    return this.insert(event, listener, false, true);
  }

  prependOnceListener(event: EventName, listener: Listener): this {
    return this.insert(event, listener, true, true);
  }

  off(event: EventName, listener: Listener): this {
    const last = this.entries.findLast((entry) => entry.event === event && entry.listener === listener);
    this.entries = this.entries.filter((entry) => entry !== last);
    return this;
  }

  removeListener(event: EventName, listener: Listener): this {
    return this.off(event, listener);
  }

  removeAllListeners(event?: EventName): this {
    this.entries = this.entries.filter((entry) => event !== undefined && entry.event !== event);
    return this;
  }

  emit(event: EventName, ...args: unknown[]): boolean {
    const listeners = this.listeners(event);
    this.entries = this.entries.filter((entry) => entry.event !== event || !entry.isOnce);
    for (const listener of listeners) listener.apply(this, args);
    return listeners.length > 0;
  }

  listeners(event: EventName): Listener[] {
    return this.entries.filter((entry) => entry.event === event).map(({ listener }) => listener);
  }

  rawListeners(event: EventName): Listener[] {
    return this.listeners(event);
  }

  listenerCount(event: EventName): number {
    return this.listeners(event).length;
  }

  eventNames(): EventName[] {
    return [...new Set(this.entries.map(({ event }) => event))];
  }

  /** There is no limit, and so no warning to turn off. */
  setMaxListeners(): this {
    return this;
  }

  getMaxListeners(): number {
    return Infinity;
  }
}
