import { Redactor } from "../../src/privacy/redact.ts";

const EVERY_TELLTALE = -1;
export const redactor = new Redactor({});

function maskedBy(text, find) {
  const spans = [];
  find(spans);
  return redactor.censor.mask(text, spans, []);
}

export const maskSecrets = (text) => maskedBy(text, (spans) => redactor.find(text, spans));

/** The same with no quick scan in front. */
export const maskByEverySearch = (text) =>
  maskedBy(text, (spans) => redactor.search(text, EVERY_TELLTALE, spans, [], false));
