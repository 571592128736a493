import type { Sink } from "slogline";
import { aBoolean, aFunction, anInteger, anObject, checkOptions, either } from "../../support/checks.js";
import { asyncDispose } from "../../support/symbols.js";
import { Delivery, type DeliveryOptions } from "./delivery.js";
import { Endpoint, type EndpointOptions } from "./endpoint.js";

/** Options of `httpSink`. */
export interface HttpSinkOptions extends EndpointOptions, DeliveryOptions {}

const MAX_TIMER_MS = 2 ** 31 - 1;

/**
 * Posts records to a collector in batches, in order, as NDJSON. It retries faults, and counts what it loses.
 *
 * @example
 * configure({ also: [jsonHandler({ sink: httpSink("https://logs.example.com/ingest", { gzip: true }) })] });
 */
export function httpSink(url: string | URL, options: HttpSinkOptions = {}): Sink {
  // Not through `checkOptions`, which would quote a bad value.
  const { headers, ...others } = options ?? {};
  if (headers !== undefined && !either(anObject, aFunction)[1](headers))
    throw new TypeError(
      'slogline: httpSink option "headers" must be an object, or a function that gives one',
    );
  checkOptions("httpSink", anObject[1](options) ? others : options, {
    headers: anObject,
    body: aFunction,
    read: aFunction,
    gzip: aBoolean,
    interval: anInteger(0, MAX_TIMER_MS),
    maxBatch: anInteger(1),
    maxQueue: anInteger(1),
    timeout: anInteger(1, MAX_TIMER_MS),
    onError: aFunction,
  });
  const delivery = new Delivery(new Endpoint(url, options), options);
  const close = () => delivery.close();
  return {
    write: (line, level, onError) => delivery.add(line, level, onError),
    flush: () => delivery.flush(),
    close,
    [asyncDispose]: close,
  } as Sink;
}
