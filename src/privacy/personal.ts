import { type Verdict, wordsOf } from "./secret-names.js";
import { eachMatch, type Span } from "./secret-shapes.js";

/** A kind of personal data. */
export type PersonalKind = "email" | "card" | "phone" | "ip" | "public-ip" | "iban" | "ssn";

interface Kind {
  /** Matches the end of a key's words, joined by spaces. */
  readonly key?: RegExp;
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
const ISSUED = /^(4\d{12}|(4\d|35|6[025]|64)\d{14}(\d{3})?|(5[1-5]|2[2-7])\d{14}|3[47]\d{13}|3[068]\d{12})$/;

const isCard = (text: string) => ISSUED.test(digitsOf(text)) && passesLuhn(digitsOf(text));

/** One in 97 of these has a right checksum. An IBAN has no letters but for its country, its bank and a few at its end. */
const IS_LOWER_CASE_ID = /^(?=.*[a-z])(?:(?!be|de|ad|ae|ba|ee)[a-f]{2}[\da-f]*$|.{8,}[a-z]\d+[a-z])/;

function isIban(text: string): boolean {
  const moved = [...(text.slice(4) + text.slice(0, 4)).replace(/\s/g, "")];
  const remainder = moved.reduce((rest, each) => Number(`${rest}${Number.parseInt(each, 36)}`) % 97, 0);
  return moved.length >= 15 && remainder === 1 && !IS_LOWER_CASE_ID.test(text);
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

const IS_VERSION =
  /(version|release|build|firmware|\bv|\bver)["'\s:=]{0,5}$|(^|[^\w./-])[\w.-]*[a-z]\/$|[~^]$|[<>=]= ?$/i;

/** Addresses of a private network, of a carrier's or of one link, and those that are no host's. */
const IS_PRIVATE =
  /^(10\.|2(2[4-9]|[345]\d)\.|ff\w\w:|192\.168\.|169\.254\.|172\.(1[6-9]|2\d|3[01])\.|100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7])\.|f[cd]\w\w:|fe[89ab]\w:)/i;

const IP: Kind = {
  key: /(^| )(ips?( v)?( addr(ess(es)?)?)?|ipv|(remote|client|peer) addr(ess)?|forwarded for)$/,
  shape:
    /(?<![\w.])(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)(?!\w|\.\d)|(?:(?<![\w:])|(?<=[g-z]:))[\da-f]{1,4}:[\da-f:]{2,35}(?![\w:]|\.\d)/gi,
  // The machine's own address is nobody's.
  lengthOf: (match, before) =>
    allIf(
      match.includes(":") ? isIpv6(match) : !/^(127\.|0\.0\.0\.0)/.test(match) && !IS_VERSION.test(before),
      match,
    ),
};

const KINDS: Record<PersonalKind, Kind> = {
  email: {
    key: /(^| )(e ?mails?( address(es)?)?|mail address)$/,
    shape:
      /(?<![\p{L}\d._%+-])(?:[\p{L}\d._%+-]{1,32}?['\u2019](?=\p{L}))?[\p{L}\d._%+-]{1,64}?(?:@|%40)(?:[\p{L}\d-]{1,63}\.){1,8}\p{L}{2,24}(?![\p{L}\d])/gu,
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
    shape:
      /(?<![\w.-])(?:\d{13,19}|\d{4}([ \xa0\u2009\u202f-])(?:\d{4}\1\d{4}\1(?:\d{4}(?:\1\d{3})?|\d)|\d{6}\1\d{4,5}|\d{4}\1\d{5}|\d{3}\1\d{3}\1\d{3}))(?!\w|[.-]\w)/g,
    // A number that follows, such as the security code, may have been taken for its last group.
    lengthOf: (match) => [match, match.replace(/\D\d{3}$/, "")].find(isCard)?.length ?? 0,
  },
  phone: {
    key: /(^| )((tele|cell)?phones?|tel|mobile|fax|msisdn)( (numbers?|num|no))?$/,
    shape:
      /(?<![\w.+-])(?:(?:\+|%2B)[1-9](?:[ \xa0\u202f.()-]{0,2}\d){7,14}|(?:1[ .-])?(?:\([2-9]\d\d\) ?|[2-9]\d\d[.-])\d{3}[.-]\d{4})(?!\w|[.:-]\d| (?:bytes|[kKMG]i?B|[mn]s)\b)/g,
    // Not an amount such as `+1234567.89`, or a count that has grown.
    lengthOf: (match) => allIf(!/^\+(\d+\.\d+|\d{1,9})$/.test(match), match),
  },
  ip: IP,
  // No key can tell that an address is public.
  "public-ip": {
    shape: IP.shape,
    lengthOf: (match, before) => (IS_PRIVATE.test(match) ? 0 : IP.lengthOf(match, before)),
  },
  iban: {
    key: /(^| )ibans?( (number|no))?$/,
    shape: /\b[A-Z]{2}\d\d(?:[ \xa0\u202f]?[A-Z\d]{4}){2,7}(?:[ \xa0\u202f]?[A-Z\d]{1,3})?\b/gi,
    lengthOf(match) {
      // Short words after it may have been taken for its last groups.
      let text = match;
      while (!isIban(text) && /\s[a-z]+$/i.test(text)) text = text.replace(/\s\w+$/, "");
      return [text, text.replace(/\s\w+$/, "")].find(isIban)?.length ?? 0;
    },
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
    return this.kinds.some(({ key }) => key?.test(words)) ? "flat" : "never";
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
