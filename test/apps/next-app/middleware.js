import { log } from "slogline";
import { fetchLogger } from "slogline/fetch";

export const middleware = fetchLogger(
  log,
  (request) => log.child("middleware").info("passing", { path: request.nextUrl.pathname }),
  {
    level: () => "off",
  },
);
