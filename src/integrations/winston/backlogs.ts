// A transport calls back once it has taken a record, which is before that has left. winston has no flush, so this
// file reads the insides of the transports that it knows.

import { isFunction } from "#core";

/** What a transport has taken, and not delivered yet. */
export interface Backlog {
  isEmpty(): boolean;
  /** Why nothing more will leave, where the transport keeps that to itself. */
  fault?(): unknown;
  /** Sends what waits for a batch to fill. */
  hurry?(): void;
  /** While the transport hears how a request went: the records in it. */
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
  auth: unknown;
  path: unknown;
  batchOptions?: unknown[];
  batchCallback: Callback;
  _doBatchRequest(callback: Callback, auth: unknown, path: unknown): void;
  _doRequest(body: unknown, callback: Callback, ...rest: unknown[]): void;
}

const holdsBytes = (stream: Buffers | undefined) => !!(stream?.writableLength || stream?.readableLength);

const ofFile = (file: FileTransport): Backlog => ({
  isEmpty: () => !holdsBytes(file._stream) && !holdsBytes(file._dest),
  fault: () => file._dest?.errored,
});

/** Its events do not tell how many requests are open, since a batch has one event for all its records. */
function ofHttp(http: HttpTransport): Backlog {
  const request = http._doRequest;
  const open = new Set<object>();
  http._doRequest = (body, callback, ...rest) => {
    const onEnd: Callback = (...results) => {
      open.delete(onEnd);
      backlog.answered = Array.isArray(body) ? body.length : 1;
      callback(...results);
      backlog.answered = undefined;
    };
    request.call(http, body, onEnd, ...rest);
    open.add(onEnd);
  };
  const backlog: Backlog = {
    isEmpty: () => open.size === 0 && !http.batchOptions?.length,
    hurry() {
      if (http.batchOptions?.length) http._doBatchRequest(http.batchCallback, http.auth, http.path);
    },
  };
  return backlog;
}

export function backlogOf(transport: object): Backlog {
  if ("_stream" in transport && "_opening" in transport) return ofFile(transport as FileTransport);
  if (isFunction((transport as HttpTransport)._doRequest)) return ofHttp(transport as HttpTransport);
  // winston's Stream transport.
  return { isEmpty: () => !(transport as Partial<FileTransport>)._stream?.writableLength };
}
