import { join } from "node:path";
import * as slogline from "slogline";
import { expect, test } from "vitest";
import { project } from "../helpers/processes.js";
import { typeErrors } from "../helpers/type-check.js";

const OPTIONS = {
  slogline:
    "LoggerOptions ChildOptions ContextOptions FieldKeys FileSinkOptions FingersCrossedOptions HandlerFromOptions JsonHandlerOptions Limits SamplingOptions StdioSinkOptions TextHandlerOptions Theme LevelDefinition RedactOptions",
  "slogline/http": "HttpLoggerOptions FastifyContextOptions",
  "slogline/fetch": "FetchLoggerOptions",
  "slogline/pino": "PinoChildOptions",
  "slogline/otel": "OtelHandlerOptions",
  "slogline/sentry": "SentryHandlerOptions",
  "slogline/remote": "HttpSinkOptions",
};

test("under exactOptionalPropertyTypes every option takes undefined, and a level null or any string", () => {
  const checks = Object.entries(OPTIONS).flatMap(([from, names]) =>
    names.split(" ").map((name) => `none<Refusing<import("${from}").${name}>>();`),
  );
  const folder = project({
    "a.mts": `import { createLogger, jsonHandler } from "slogline";
      type Refusing<T> = { [K in keyof T]-?: {} extends Pick<T, K> ? (Record<K, undefined> extends Pick<T, K> ? never : K) : never }[keyof T];
      declare function none<_ extends never>(): void;
      declare const level: string | null | undefined;
      createLogger({ level, also: [jsonHandler({ level })] });
      ${checks.join("\n")}`,
  });
  expect(typeErrors(["--exactOptionalPropertyTypes", join(folder, "a.mts")])).toBe("");
});

/** Each option that `make` accepts, as its refusal lists them, set to `undefined`. */
function allUnset(make) {
  try {
    make({ unknown: 1 });
  } catch ({ message }) {
    return Object.fromEntries(
      message
        .split("it accepts ")[1]
        .split(", ")
        .map((name) => [name, undefined]),
    );
  }
}

test("at run time such options change nothing", () => {
  const { createLogger, fingersCrossedHandler, jsonHandler, samplingHandler, textHandler } = slogline;
  const linesBy = (optionsFor) => {
    const lines = [];
    const sink = (line) => lines.push(line);
    const made = (make, more) => make({ ...optionsFor(make), ...more });
    const nested = (name) => optionsFor((own) => createLogger({ [name]: own }));
    const also = [
      made((own) => samplingHandler(made(jsonHandler, { sink }), own)),
      made((own) => fingersCrossedHandler(made(textHandler, { sink }), own)),
    ];
    const parts = { text: nested("text"), limits: nested("limits"), redact: nested("redact") };
    const log = made(createLogger, { ...parts, sink, also, clock: () => 0 });
    for (const level of ["debug", "info", "error"]) log[level]("m", { token: "t" });
    return lines;
  };
  const expected = linesBy(() => ({}));
  expect(expected).toHaveLength(7);
  expect(linesBy(allUnset)).toEqual(expected);
  expect(linesBy((make) => ("level" in allUnset(make) ? { level: null } : {}))).toEqual(expected);
});
