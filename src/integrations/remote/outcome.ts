/** What became of one request. A `reason` never holds a credential, nor anything from the response but its status. */
export interface Outcome {
  /** With `"split"`, fewer records at a time may do. */
  readonly next: "done" | "retry" | "split" | "drop";
  /** With `"done"`, it is empty unless something about the answer needs telling. */
  readonly reason: string;
  /** Milliseconds, from `Retry-After`. */
  readonly wait?: number;
  /** How strongly a failure hints at a bad record, and not at an outage. */
  readonly doubt?: number;
  /** What the option `read` gave. */
  readonly rest?: Rest | undefined;
}

/** The part of a batch that a service has not taken. */
export interface Rest {
  /** The lines to send again. */
  retry?: string[] | undefined;
  /** How many of the others it has refused for good. */
  lost?: number | undefined;
}

/** Failures in a row start a search for a bad record when their doubts add up to `ENOUGH`. */
export const Doubt = { NONE: 0, SLIGHT: 1, SOME: 2, STRONG: 4, ENOUGH: 12 } as const;

export const TIMED_OUT: Outcome = { next: "retry", reason: "it did not answer in time", doubt: Doubt.SOME };

const MAX_RETRY_AFTER_MS = 300_000;

function retryAfter({ headers }: Response): number {
  const text = headers.get("retry-after") ?? "";
  const wait = /^\d+(\.\d+)?$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
  return wait > 0 ? Math.min(wait, MAX_RETRY_AFTER_MS) : 0;
}

/** A collector that asks for less, or for a pause, says nothing against a record. */
function doubtOf(status: number, wait: number): number {
  if (status === 429 || wait) return Doubt.NONE;
  return status === 500 ? Doubt.STRONG : status === 503 ? Doubt.SLIGHT : Doubt.SOME;
}

/** The response's body is left out of the reason, since a server may quote the request's headers there. */
export function outcomeOf(response: Response): Outcome {
  const { status, ok } = response;
  if (ok) return { next: "done", reason: "" };
  const reason = status < 400 ? "it answered with a redirect that is not followed" : `it answered ${status}`;
  if (status !== 408 && status !== 429 && status < 500)
    return { next: status === 413 ? "split" : "drop", reason };
  const wait = retryAfter(response);
  return { next: "retry", reason, wait, doubt: doubtOf(status, wait) };
}
