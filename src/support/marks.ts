// What a text holds, as far as that decides how it is written and searched. Each is a bit.

/** A control, a quote, a backslash, or anything past ASCII. */
export const NOT_PLAIN = 1;
export const SPACE = 2;
export const EQUALS = 4;
export const COMMA = 8;
export const BRACKET = 16;
/** Either way round. */
export const SLASH = 32;
export const AT_SIGN = 64;
/** `>` or `%`, which can stand between a name and its value. */
export const OTHER_SIGN = 128;

const OF_PUNCTUATION: Record<string, number | undefined> = {
  '"': NOT_PLAIN,
  "\\": NOT_PLAIN | SLASH,
  " ": SPACE,
  "=": EQUALS,
  ",": COMMA,
  "[": BRACKET,
  "/": SLASH,
  "@": AT_SIGN,
  ">": OTHER_SIGN,
  "%": OTHER_SIGN,
};

/** The marks of each byte. */
export const MARKS = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, code) =>
  code < 0x20 || code >= 0x7f ? NOT_PLAIN : (OF_PUNCTUATION[String.fromCharCode(code)] ?? 0),
);
