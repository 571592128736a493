import type { Span } from "../privacy/secret-shapes.js";
import type { Amendment, TextKind } from "./text-rules.js";

/** A record's message, where the rules need to know more of it than its text. */
export class Message implements Amendment {
  constructor(
    readonly text: string,
    readonly kind: TextKind = "plain",
    /** The parts that have been masked already, and that a censor function must not get again. */
    readonly masked: readonly Span[] = [],
  ) {}

  amend(_: string, spans: Span[]): Span[] {
    return spans.filter(([start, end]) => !this.masked.some(([from, to]) => start >= from && end <= to));
  }
}

export type MessageText = string | Message;

/** A caller's first argument may be a proxy that throws when it is asked for its class. */
export function isMessage(value: unknown): value is MessageText {
  try {
    return typeof value === "string" || value instanceof Message;
  } catch {
    return false;
  }
}

export const textOf = (message: MessageText): string =>
  typeof message === "string" ? message : message.text;

/** If a part is an error's text, the whole gets the care of one. */
export function joinMessage(parts: readonly MessageText[], separator = ""): MessageText {
  const text = parts.map(textOf).join(separator);
  if (parts.every((part) => typeof part === "string")) return text;
  const masked: Span[] = [];
  let kind: TextKind = "plain";
  let at = 0;
  for (const part of parts) {
    if (typeof part !== "string") {
      for (const [start, end] of part.masked) masked.push([at + start, at + end]);
      if (part.kind !== "plain" && kind !== "error text") kind = part.kind;
    }
    at += textOf(part).length + separator.length;
  }
  return new Message(text, kind, masked);
}
