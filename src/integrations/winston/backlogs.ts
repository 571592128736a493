// A transport calls back once it has taken a record, which is before that has left. winston has no flush, so this
// file reads the insides of the transports that it knows.

import { isFunction } from "#core";

/** What a transport has taken, and not delivered yet. Records are numbered from 0, in the order that it got them. */
export interface Backlog {
  /** Told before the transport gets each record. */
  next?(serial: number): void;
  /** No record before this one is held. Infinity if none is. */
  oldest(): number;
  /** How many are held, where that is known. */
  count?(): number;
  /** Why nothing more will leave, where the transport keeps that to itself. */
  fault?(): unknown;
  /** The records before this one have been counted as lost, and must not be again. */
  writeOff?(serial: number): void;
  /** Sends what waits for a batch to fill. */
  hurry?(): void;
  /** While the transport hears how a request went: the records that it has lost, which may be none. */
  answered?: number | undefined;
}

interface Buffers {
  writableLength?: number;
  readableLength?: number;
  errored?: unknown;
}

interface FileTransport {
  _stream: Buffers;
  _dest?: Buffers;
  _opening: boolean;
}

type Callback = (...results: unknown[]) => void;

interface HttpTransport {
  options: object;
  auth: unknown;
  path: unknown;
  batchOptions?: unknown[];
  batchCallback: Callback;
  _doBatchRequest(callback: Callback, auth: unknown, path: unknown): void;
  _doRequest(body: unknown, callback: Callback, ...rest: unknown[]): void;
}

/** The `logStream` of winston-daily-rotate-file. */
interface RotatingStream {
  write(text: string, onWritten?: Callback): unknown;
  on(event: string, listener: Callback): unknown;
}

/** Http has no timeout of its own, so a collector that never answers would keep the program alive. */
const REQUEST_TIMEOUT_MS = 30_000;

/** The writes or requests that have not ended. */
class UnderWay {
  /** Oldest first. */
  private readonly open = new Set<{ first: number; count: number }>();

  private writtenOff = 0;

  readonly writeOff = (serial: number): void => {
    this.writtenOff = serial;
    this.open.clear();
  };

  /** Returns a function that ends it, and tells whether its records are still to be accounted for. */
  start(first: number, count: number): () => boolean {
    const work = { first, count };
    if (first + count > this.writtenOff) this.open.add(work);
    return () => this.open.delete(work);
  }

  get oldest(): number {
    return this.open.values().next().value?.first ?? Infinity;
  }

  get count(): number {
    return [...this.open].reduce((sum, { count }) => sum + count, 0);
  }
}

const holdsBytes = (stream: Buffers | undefined) => !!(stream?.writableLength || stream?.readableLength);

const ofFile = (file: FileTransport): Backlog => ({
  oldest: () => (holdsBytes(file._stream) || holdsBytes(file._dest) ? 0 : Infinity),
  fault: () => file._dest?.errored,
});

/** Its events do not tell how many requests are open, since a batch has one event for all its records. */
function ofHttp(http: HttpTransport): Backlog {
  const request = http._doRequest;
  const requests = new UnderWay();
  const batched = () => http.batchOptions?.length ?? 0;
  let first = 0;
  http._doRequest = (body, callback, ...rest) => {
    const count = Array.isArray(body) ? body.length : 1;
    const end = requests.start(first, count);
    const onEnd: Callback = (...results) => {
      // winston takes any status but 200 for a failure.
      const status = (results[1] as { statusCode?: number } | undefined)?.statusCode ?? 0;
      backlog.answered = end() && !(status >= 200 && status < 300) ? count : 0;
      callback(...results);
      backlog.answered = undefined;
    };
    const { options } = http;
    http.options = { signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS), ...options };
    try {
      request.call(http, body, onEnd, ...rest);
    } catch (error) {
      end();
      throw error;
    } finally {
      http.options = options;
    }
  };
  const backlog: Backlog = {
    next(serial) {
      if (!batched()) first = serial;
    },
    oldest: () => Math.min(requests.oldest, batched() ? first : Infinity),
    count: () => requests.count + batched(),
    writeOff: requests.writeOff,
    hurry() {
      if (batched()) http._doBatchRequest(http.batchCallback, http.auth, http.path);
    },
  };
  return backlog;
}

/** The file behind it is out of reach, but gets both arguments of `write`. */
function ofRotating(stream: RotatingStream, onLoss: Callback): Backlog {
  const write = stream.write.bind(stream);
  const writes = new UnderWay();
  let latest = 0;
  stream.write = (text) => {
    const end = writes.start(latest, 1);
    return write(text, (error) => end() && error && onLoss(error));
  };
  // Each write hears of the fault too. With no listener it would end the program.
  stream.on("error", () => {});
  return {
    writeOff: writes.writeOff,
    next(serial) {
      latest = serial;
    },
    oldest: () => writes.oldest,
    count: () => writes.count,
  };
}

/** `onLoss` is told of each record that fails without a word from the transport. */
export function backlogOf(transport: object, onLoss: Callback): Backlog {
  const { logStream, _doRequest, _stream } = transport as Partial<HttpTransport & FileTransport> & {
    logStream?: RotatingStream;
  };
  if (isFunction(_doRequest)) return ofHttp(transport as HttpTransport);
  if (isFunction(logStream?.write)) return ofRotating(logStream, onLoss);
  if ("_opening" in transport) return ofFile(transport as FileTransport);
  // winston's Stream transport.
  return { oldest: () => (_stream?.writableLength ? 0 : Infinity) };
}
