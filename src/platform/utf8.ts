// jsdom, where many tests run, has neither TextEncoder nor TextDecoder.

const encoder = typeof TextEncoder === "function" ? /* @__PURE__ */ new TextEncoder() : undefined;
const decoder = typeof TextDecoder === "function" ? /* @__PURE__ */ new TextDecoder() : undefined;

export function encodeUtf8(text: string, into: Uint8Array, at: number): number {
  if (encoder) return encoder.encodeInto(text, into.subarray(at)).written;
  const escaped = encodeURI(text.replace(/[\ud800-\udfff]/gu, "\ufffd"));
  let end = at;
  for (let i = 0; i < escaped.length; i++) {
    const isEscape = escaped[i] === "%";
    into[end++] = isEscape ? Number.parseInt(escaped.slice(i + 1, i + 3), 16) : escaped.charCodeAt(i);
    if (isEscape) i += 2;
  }
  return end - at;
}

export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  const part = bytes.subarray(start, end);
  if (decoder) return decoder.decode(part);
  return decodeURIComponent(Array.from(part, (byte) => `%${byte.toString(16).padStart(2, "0")}`).join(""));
}
