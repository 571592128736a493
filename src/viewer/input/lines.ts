import { isAscii } from "node:buffer";
import { TextDecoder } from "node:util";
import { TRUNCATED } from "../../support/markers.js";

const MAX_LINE_MIB = 16;
const MAX_LINE_BYTES = MAX_LINE_MIB << 20;
const ZEROS = "\0".repeat(8);

/** By the byte-order mark, or by the zero bytes that ASCII has in UTF-16. */
export function encodingOf(head: Uint8Array): string {
  const [a, b, c, d] = head;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  return (a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d) ? "utf-16be" : "utf-8";
}

/** Turns the bytes of one file into lines, without their endings or byte-order marks, in bounded memory. */
export class LineReader {
  private decoder: TextDecoder | undefined;
  private head: Uint8Array = new Uint8Array();
  private partial = "";
  private partialBytes = 0;
  /** Of the last line passed on. */
  number = 0;
  private hasLineFeeds = false;
  private endsInCharacter = false;
  private hasBadBytes = false;

  constructor(
    private readonly onLine: (line: string) => void,
    /** Told whenever what is passed on differs from what was read. */
    private readonly onAltered: (notice: string) => void,
  ) {}

  /** `bytes` must be shorter than the longest line allowed. */
  push(bytes: Uint8Array, isLast = false): void {
    let chunk = bytes;
    if (!this.decoder) {
      chunk = this.head = Buffer.concat([this.head, bytes]);
      if (chunk.length < 4 && !isLast) return;
      this.decoder = new TextDecoder(encodingOf(chunk));
    }
    let text = this.decode(this.decoder, chunk, isLast);
    this.hasLineFeeds ||= text.slice(0, -1).includes("\n");
    if (!this.hasLineFeeds) text = text.replace(/\r\n?/g, "\n");
    // logrotate's `copytruncate` leaves a run of zero bytes before the next line, which may be longer than any line.
    if (text.includes(ZEROS)) text = text.replace(/\0{8,}/g, "\n");
    if (!this.hasBadBytes && text.includes("\ufffd") && !Buffer.from(chunk).includes("\ufffd")) {
      this.hasBadBytes = true;
      this.onAltered(
        `bytes that are not ${this.decoder.encoding} are shown as U+FFFD; convert with iconv to keep them`,
      );
    }
    let start = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
      if (this.partial) this.finishPartial(text.slice(start, end));
      else this.emit(text.slice(start, end));
      start = end + 1;
    }
    if (isLast) this.finishPartial(text.slice(start));
    else this.hold(text.slice(start));
  }

  /** ASCII needs no decoding, and is most of most logs. */
  private decode(decoder: TextDecoder, chunk: Uint8Array, isLast: boolean): string {
    const isPlain = decoder.encoding === "utf-8" && !this.endsInCharacter && !isLast && isAscii(chunk);
    this.endsInCharacter = (chunk.at(-1) ?? 0) >= 0x80;
    if (isPlain) return Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString("latin1");
    return decoder.decode(chunk, { stream: !isLast });
  }

  end(): void {
    this.push(new Uint8Array(), true);
  }

  private hold(text: string): void {
    if (this.partialBytes > MAX_LINE_BYTES) return;
    const room = MAX_LINE_BYTES - this.partialBytes;
    this.partialBytes += Buffer.byteLength(text);
    if (this.partialBytes <= MAX_LINE_BYTES) {
      this.partial += text;
      return;
    }
    this.partial +=
      new TextDecoder().decode(Buffer.from(text).subarray(0, room), { stream: true }) + TRUNCATED;
    this.onAltered(`line ${this.number + 1} is longer than ${MAX_LINE_MIB} MiB, and was cut`);
  }

  private finishPartial(rest: string): void {
    this.hold(rest);
    const line = this.partial;
    this.partial = "";
    this.partialBytes = 0;
    this.emit(line);
  }

  private emit(raw: string): void {
    this.number++;
    // Joined files have a mark in the middle, and a few zero bytes may be left of a run.
    let start = 0;
    while (raw.charCodeAt(start) === 0xfeff || raw.charCodeAt(start) === 0) start++;
    let end = raw.length;
    while (raw.charCodeAt(end - 1) === 13) end--;
    const line = raw.slice(start, end);
    if (line.charCodeAt(0) === 0x7b || line.trim()) this.onLine(line);
  }
}
