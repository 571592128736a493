import { bundleCode, bundleTypes } from "./bundle.js";

await bundleCode("dist");
if (!process.argv.includes("--no-types")) await bundleTypes("dist");
