import { expect, onTestFinished, test } from "vitest";
import { maskSecrets } from "../helpers/search.js";

/** How many characters the searches of `action` pass over. */
function stepsOf(action) {
  let steps = 0;
  const { exec } = RegExp.prototype;
  const { indexOf } = String.prototype;
  const restore = () => {
    RegExp.prototype.exec = exec;
    String.prototype.indexOf = indexOf;
  };
  onTestFinished(restore);
  RegExp.prototype.exec = function (text) {
    const from = this.global ? this.lastIndex : 0;
    const match = exec.call(this, text);
    steps += (match ? match.index + match[0].length : text.length) - from + 1;
    return match;
  };
  String.prototype.indexOf = function (part, from = 0) {
    const at = indexOf.call(this, part, from);
    steps += (at < 0 ? this.length : at) - from + 1;
    return at;
  };
  action();
  restore();
  return steps;
}

// The finds of `npm run fuzz`, and their kin.
test.each([
  "token:a,",
  ":%3D)pin",
  "(,token:oracle:",
  "cookie: the ",
  "Authorization: Digest a,",
  "auth = a.b(",
  "?key=1",
  '"pin":a',
  "a:b@example.com,",
])("the search for secrets in %j repeated takes steps in proportion", (fragment) => {
  const [small, large] = [500, 5000].map((count) => stepsOf(() => maskSecrets(`@${fragment.repeat(count)}`)));
  expect(large).toBeGreaterThan(5000);
  expect(large / small).toBeLessThan(12);
});
