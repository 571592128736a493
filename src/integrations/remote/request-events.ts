// Node's `fetch` publishes a response's events in the context of whichever request opened the connection. So the
// records of a listener would be taken for the sink's own or for the program's by luck.

import { processWide } from "../../platform/process-wide.js";

interface Message {
  readonly request?: object;
}

interface Channel {
  subscribe(listener: (message: Message) => void): void;
  publish(message: Message): void;
}

const host = globalThis as {
  process?: { getBuiltinModule?(name: string): { channel(name: string): Channel } | undefined };
};

const LATER_EVENTS = [
  "client:sendHeaders",
  "request:bodyChunkSent",
  "request:bodySent",
  "request:headers",
  "request:bodyChunkReceived",
  "request:trailers",
  "request:error",
];

/** Makes each event of a request carry the mark of own work, or none, that the request was made with. */
export function markRequestEvents(): void {
  if (processWide.requestChannels) return;
  const channels: Channel[] = [];
  processWide.requestChannels = channels;
  const diagnostics = host.process?.getBuiltinModule?.("diagnostics_channel");
  if (!diagnostics) return;
  const marks = new WeakMap<object, unknown>();
  const created = diagnostics.channel("undici:request:create");
  created.subscribe(({ request }) => {
    const mark = processWide.ownWork?.getStore();
    if (request && mark) marks.set(request, mark);
  });
  channels.push(created);
  for (const name of LATER_EVENTS) {
    const channel = diagnostics.channel(`undici:${name}`);
    const earlier = Object.hasOwn(channel, "publish") ? channel.publish : undefined;
    // A listener of ours could not come before the program's, nor set their context.
    channel.publish = (message) => {
      // A channel changes its prototype when it gets a listener.
      const publish = () => (earlier ?? Object.getPrototypeOf(channel).publish).call(channel, message);
      const { ownWork } = processWide;
      if (ownWork && message?.request) ownWork.run(marks.get(message.request), publish);
      else publish();
    };
    channels.push(channel);
  }
}
