import { isObject } from "../../src/support/checks.js";
import { counted } from "./tree.js";

/** zod's message is its list of issues, as JSON over many lines. Gives a line for each issue; other text stays as it is. */
export function withIssuesListed(message: string): string {
  const start = message.indexOf("[\n  {\n");
  if (start < 0 || !message.endsWith("]")) return message;
  try {
    const issues: unknown[] = JSON.parse(message.slice(start));
    const lines = issues.map((issue) => {
      if (!isObject(issue) || !Array.isArray(issue.path) || typeof issue.message !== "string") throw issue;
      return issue.path.length ? `${issue.path.join(".")}: ${issue.message}` : issue.message;
    });
    return [message.slice(0, start) + counted(lines.length, "issue"), ...lines].join("\n");
  } catch {
    return message;
  }
}
