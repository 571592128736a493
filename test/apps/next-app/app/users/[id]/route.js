import { addContext, log } from "slogline";
import { fetchLogger } from "slogline/fetch";

const users = log.child("users");

export const GET = fetchLogger(log, async (_request, { params }) => {
  const { id } = await params;
  if (id === "0") throw new Error("boom");
  if (id === "secret") throw new Error(`cannot reach postgres://app:${process.env.PLANTED}@db/shop`);
  addContext({ user: id });
  users.info("loaded");
  return Response.json({ id });
});
