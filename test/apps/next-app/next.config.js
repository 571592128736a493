import { fileURLToPath } from "node:url";

export default {
  experimental: { serverSourceMaps: true },
  turbopack: { root: fileURLToPath(new URL("..", import.meta.url)) },
};
