import { createLogger } from "slogline";
import { toPino } from "slogline/pino";

import strip = require("slogline/strip");

toPino(createLogger({ levels: { notice: { value: 3 } } })).info("m");
strip.esbuild();
