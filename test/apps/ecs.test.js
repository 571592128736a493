import { EcsFlat } from "@elastic/ecs";
import { createLogger } from "slogline";
import { expect, test } from "vitest";

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const leavesOf = (fields, prefix = "") =>
  Object.entries(fields).flatMap(([key, value]) =>
    isObject(value) ? leavesOf(value, `${prefix}${key}.`) : [[prefix + key, value]],
  );

const FIELD_SETS = new Set(
  Object.keys(EcsFlat).flatMap((name) =>
    name
      .split(".")
      .slice(0, -1)
      .map((_, at, parts) => parts.slice(0, at + 1).join(".")),
  ),
);
const FITS = {
  long: Number.isInteger,
  date: (value) => !Number.isNaN(Date.parse(value)),
  object: () => false,
};

/** The fields that Elasticsearch would refuse under ECS's mappings. */
function misfits(act) {
  const lines = [];
  act(createLogger({ format: "ecs", name: "api", source: true, sink: (line) => lines.push(line) }));
  return lines.flatMap((line) =>
    leavesOf(JSON.parse(line)).filter(
      ([name, value]) => FIELD_SETS.has(name) || FITS[EcsFlat[name]?.type]?.(value) === false,
    ),
  );
}

test("a request record with an error fits ECS's field types", () => {
  const request = {
    reqId: "r",
    method: "GET",
    url: "/a?b=1",
    route: "/a",
    status: 500,
    durationMs: 1.25,
    user: 7,
  };
  expect(
    misfits((log) => log.error("request completed", request, new Error("boom"), { error: "text" })),
  ).toEqual([]);
});

test("no scalar stands where ECS has an object", () => {
  const names = [...FIELD_SETS].filter((name) => !name.includes("."));
  expect(names).toContain("user_agent");
  expect(
    misfits((log) =>
      names.flatMap((name) => ["text", 7, ["a"]].map((value) => log.info("m", { [name]: value }))),
    ),
  ).toEqual([]);
});
