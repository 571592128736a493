/**
 * V8 has a dozen kinds of string. Once a call site has seen five, `text.charCodeAt(i)` looks the
 * method up for every character, which takes three times as long as calling this. A wrapper
 * function would read better, but Node 24 does not always inline it.
 */
export const charCodeAt = String.prototype.charCodeAt;
