import type { BaseSink, Sink } from "./sink.js";

/** The sinks that differ by host. The build points `#sinks` at one implementation. */
export interface StandardSinks {
  stdout(): Sink;
  stderr(): Sink;
  file(path: string | URL): Sink;
  /** The sink for a Node `Writable`; nothing for any other object. */
  forStream(stream: object): BaseSink | undefined;
}
