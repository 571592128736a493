import { type Verdict, wordsOf } from "./secret-names.js";
import { eachMatch, type Span } from "./secret-shapes.js";

/** A kind of personal data. */
export type PersonalKind = "email" | "card" | "phone" | "ip" | "iban" | "ssn";

interface Kind {
  /** Matches the end of a key's words, joined by spaces. */
  readonly key: RegExp;
  /** Every repetition in it is bounded, so that a search is linear. */
  readonly shape: RegExp;
  /** How much of a match is the data: all of it, less, or none. `before` is the text that leads up to it. */
  lengthOf(match: string, before: string): number;
}

const digitsOf = (text: string) => text.replace(/\D/g, "");
const allIf = (holds: unknown, match: string) => (holds ? match.length : 0);

function passesLuhn(digits: string): boolean {
  const doubled = (digit: number) => (digit < 5 ? digit * 2 : digit * 2 - 9);
  return (
    [...digits].reverse().reduce((sum, digit, at) => sum + (at % 2 ? doubled(+digit) : +digit), 0) % 10 === 0
  );
}

/** The issuers' first digits and lengths, which keep most long ids and all timestamps out. */
const ISSUED = /^(4\d{15}|(5[1-5]|2[2-7]|35|6[025]|64)\d{14}|3[47]\d{13}|3[068]\d{12})$/;

function isIban(text: string): boolean {
  const moved = [...(text.slice(4) + text.slice(0, 4)).replaceAll(" ", "")];
  const remainder = moved.reduce((rest, each) => Number(`${rest}${Number.parseInt(each, 36)}`) % 97, 0);
  return moved.length >= 15 && remainder === 1;
}

function isIpv6(text: string): boolean {
  const groups = text.split(":").filter(Boolean);
  const isWhole = text.includes("::")
    ? text.split("::").length === 2 && groups.length >= 2
    : groups.length === 8;
  // Not a MAC address or a fingerprint, whose groups are bytes, nor a name such as `a::b`.
  return (
    isWhole &&
    groups.every((group) => group.length <= 4) &&
    groups.some((group) => group.length > 2 && /\d/.test(group))
  );
}

const IS_VERSION = /(version|release|build|firmware|\bv|\bver)["'\s:=]{0,5}$|[a-z]\/$/i;

const KINDS: Record<PersonalKind, Kind> = {
  email: {
    key: /(^| )(e ?mails?( address(es)?)?|mail address)$/,
    shape:
      /(?<![\p{L}\d._%+-])[\p{L}\d._%+-]{1,64}?(?:@|%40)(?:[\p{L}\d-]{1,63}\.){1,8}\p{L}{2,24}(?![\p{L}\d])/gu,
    // Not `pkg@1.2.3-beta.rc`, `logo@2x.png`, `git@host`, or the user and host of a URL.
    lengthOf: (match, before) =>
      allIf(
        !/@v?\d+\.\d|\.(png|jpe?g|gif|svg|webp|[cm]?js|ts|css|service)$|^git@/i.test(match) &&
          !/:\/\/[^\s/?]*$/.test(before),
        match,
      ),
  },
  card: {
    key: /(^| )((card|cc) (numbers?|num|no)|(credit|debit) ?card|cardnumber|ccnum|pan)$/,
    shape: /(?<![\w.-])(?:\d{14,16}|\d{4}([ -])(?:\d{4}\1\d{4}\1\d{4}|\d{6}\1\d{4,5}))(?!\w|[.-]\w)/g,
    lengthOf: (match) => allIf(ISSUED.test(digitsOf(match)) && passesLuhn(digitsOf(match)), match),
  },
  phone: {
    key: /(^| )((tele|cell)?phones?|tel|mobile|fax|msisdn)( (numbers?|num|no))?$/,
    shape:
      /(?<![\w.+-])(?:(?:\+|%2B)[1-9](?:[ .()-]{0,2}\d){7,14}|(?:\([2-9]\d\d\) ?|[2-9]\d\d[.-])\d{3}[.-]\d{4})(?!\w|[.:-]\d)/g,
    // Not an amount such as `+1234567.89`.
    lengthOf: (match) => allIf(!/^\+\d+\.\d+$/.test(match), match),
  },
  ip: {
    key: /(^| )(ips?( v)?( addr(ess(es)?)?)?|ipv|(remote|client|peer) addr(ess)?|forwarded for)$/,
    shape:
      /(?<![\w.])(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)(?!\w|\.\d)|(?<![\w:])[\da-f]{1,4}:[\da-f:]{2,35}(?![\w:]|\.\d)/gi,
    // The machine's own address is nobody's.
    lengthOf: (match, before) =>
      allIf(
        match.includes(":") ? isIpv6(match) : !/^(127\.|0\.0\.0\.0)/.test(match) && !IS_VERSION.test(before),
        match,
      ),
  },
  iban: {
    key: /(^| )ibans?( (number|no))?$/,
    shape: /\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?[A-Z\d]{1,3})?\b/g,
    // A word in capitals may have been taken for its last group.
    lengthOf: (match) => [match, match.replace(/ \w+$/, "")].find(isIban)?.length ?? 0,
  },
  ssn: {
    key: /(^| )(ssns?|social security( (number|num|no))?)$/,
    shape: /(?<![\w-])(?!000|666|9)\d{3}-(?!00)\d\d-(?!0000)\d{4}(?![\w-])/g,
    lengthOf: (match) => match.length,
  },
};

export const PERSONAL_KINDS = Object.keys(KINDS) as PersonalKind[];

/** Finds personal data, by a key's words and by its shape in text. */
export class Personal {
  private readonly kinds: Kind[];

  constructor(names: readonly PersonalKind[]) {
    this.kinds = names.map((name) => KINDS[name]);
  }

  judge(name: string): Verdict {
    const words = name.length <= 200 && !name.includes("/") ? wordsOf(name).join(" ") : "";
    return this.kinds.some(({ key }) => key.test(words)) ? "flat" : "never";
  }

  /** `key` is the one that `text` stands under, which may say that it is a version. */
  find(text: string, key: string, spans: Span[]): void {
    const hasAt = text.includes("@") || text.includes("%40");
    const hasDigit = /\d/.test(text);
    for (const kind of this.kinds) {
      if (!(kind === KINDS.email ? hasAt : hasDigit)) continue;
      eachMatch(kind.shape, text, ({ 0: match, index }) => {
        const length = kind.lengthOf(match, index === 0 ? key : text.slice(Math.max(index - 80, 0), index));
        if (length > 0) spans.push([index, index + length]);
      });
    }
  }
}
