import fc from "fast-check";

const AWKWARD = [...' ="\\\n\r\t\0\x1b\x7f\x85.%é漢🎉\u2028\u202e\ufffd', "\ud800", "\udc00"];
const unit = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "binary", minLength: 1, maxLength: 1 }));

/** Short and awkward, or long ASCII, which takes another path through the encoder. */
export const text = fc.oneof(
  fc.string({ unit }),
  fc.string(),
  fc.string({ unit: "binary-ascii", minLength: 20, maxLength: 400, size: "max" }),
  fc
    .tuple(fc.nat(300), unit, fc.nat(300))
    .map(([before, middle, after]) => "a".repeat(before) + middle + "b".repeat(after)),
);

/** Few enough that they collide. */
export const key = fc.oneof(
  fc.constantFrom(
    "a",
    "b",
    "a.b",
    "a b",
    "a_b",
    "",
    "msg",
    "level",
    "time",
    "fields.msg",
    "fields",
    "__proto__",
    "constructor",
    "toJSON",
    "1",
  ),
  text,
);

const number = fc
  .oneof(
    fc.integer(),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((n) => n / 100),
  )
  .map((n) => n + 0);

export const { attrs, value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    text,
    number,
    fc.boolean(),
    fc.constant(null),
    fc.array(tie("value"), { maxLength: 4 }),
    tie("attrs"),
  ),
  attrs: fc.dictionary(key, tie("value"), { maxKeys: 5, noNullPrototype: true }),
}));
