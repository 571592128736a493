import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { judgeName } from "../../src/privacy/secret-names.ts";
import { eachMatch } from "../../src/privacy/secret-shapes.ts";
import { inEveryFormat } from "../helpers/capture.js";
import { maskByEverySearch, maskSecrets, redactor } from "../helpers/search.js";
import { RANDOM, SECRET, SECRET_TEXTS, SHAPES } from "./secrets-table.js";

/** The texts in which the scan keeps the search from a secret. */
const missedIn = (texts) =>
  texts
    .flatMap((text) => ["", " ", "\n", "%3D", "\\n"].map((lead) => lead + text))
    .filter((text) => maskSecrets(text) !== maskByEverySearch(text));

const FORMS = String.raw`N=V|N: V|N:/V|N => V|N := V|"N":"V"|'N' : 'V'|\"N\":\"V\"|<N>V</N>|?N=V|u[N]=V|%26N%3DV|--N V|Key (N)=(V)`;

test("the scan passes over no name that the search would find", () => {
  // The words come from the source, so that a new rule is covered as soon as it is written.
  const source = readFileSync(new URL("../../src/privacy/secret-names.ts", import.meta.url), "utf8");
  const words = [...new Set(source.match(/[a-z]+/g))];
  const kinds = ["", "my_", "connect_", "saml_", "client_", "reset_", "seed_", "sess_", "code_"];
  const names = words
    .flatMap((word) =>
      kinds
        .map((kind) => kind + word)
        .filter((name) => judgeName(name) !== "never")
        .slice(0, 1),
    )
    .concat("sig", "signature", "key", "code")
    .flatMap((name) => [name, name.toUpperCase(), `${name}Old`]);
  const texts = names.flatMap((name) =>
    FORMS.split("|").flatMap((form) =>
      ["4821", RANDOM].map((value) => form.replace(/[NV]/g, (part) => (part === "N" ? name : value))),
    ),
  );
  expect(names.length).toBeGreaterThan(120);
  expect(missedIn(texts)).toEqual([]);
  expect(names.filter((name) => judgeName(name) !== "never" && !redactor.mayHoldName(name))).toEqual([]);
});

test("nor over a shape, an address or a command", () => {
  const prefixes =
    "sk_live_ rk_test_ sk_prod_ sk-A whsec_ gsk_ hf_ ghp_ gho_ ghu_ ghs_ ghr_ shpat_ shpss_ shpca_ shppa_ lin_api_ dop_v1_ npm_ github_pat_ dckr_pat_ sb_secret_ glpat- GOCSPX- pypi-Ag sq0atp- ya29. hvs. xoxb-1 xapp-1 AIza";
  const shapes = [...SHAPES, ...prefixes.split(" ").map((prefix) => prefix + "Z0".repeat(18))];
  expect(shapes.filter((shape) => maskSecrets(shape) === shape)).toEqual([]);
  expect(missedIn([...shapes, ...SECRET_TEXTS.map((text) => text.replaceAll("§", SECRET))])).toEqual([]);
});

test.each([
  `pa-ssword=${SECRET}`,
  `?j%77t=${SECRET}`,
  `SAMLResponse=${SECRET}`,
  `{"pw":"${SECRET}"}`,
  `AZURE_PAT=${SECRET}`,
  `é\t--token ${SECRET}`,
])("%j is hidden in every format", (text) => {
  for (const output of inEveryFormat((log) => log.info(text, { text, list: [text], err: new Error(text) })))
    expect(output).not.toContain(SECRET);
});

test("a search that was broken off, as by a full stack, does not make the next one start late", () => {
  const [pattern, found] = [/\d/g, []];
  expect(() => eachMatch(pattern, "..1", () => JSON.parse("{"))).toThrow();
  eachMatch(pattern, "2..3", ([digit]) => void found.push(digit));
  expect(found).toEqual(["2", "3"]);
});
