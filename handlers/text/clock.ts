import { formatTime } from "../../src/encoding/layout.js";
import type { TextOptions } from "./options.js";

/** The time as text shows it; empty for none. */
export function clockText(format: TextOptions["time"] = "local", time: number): string {
  if (format !== "local" && format !== "datetime") return String(formatTime(format, time) ?? "");
  const date = new Date(time);
  const two = (part: number) => (part < 10 ? `0${part}` : part);
  const millis = String(date.getMilliseconds()).padStart(3, "0");
  const clock = `${two(date.getHours())}:${two(date.getMinutes())}:${two(date.getSeconds())}.${millis}`;
  return format === "local"
    ? clock
    : `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())} ${clock}`;
}
