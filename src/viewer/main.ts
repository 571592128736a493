#!/usr/bin/env node
import { accessSync, constants, statSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { ByteBuffer } from "../encoding/bytes/byte-buffer.js";
import { colorFromEnv } from "../platform/color.js";
import { escapeControls } from "../support/escape.js";
import { codeOf, messageOf } from "../support/thrown.js";
import { readRecord } from "./dialects.js";
import { passes } from "./filter.js";
import { type Flags, HELP, parseFlags, UsageError } from "./flags.js";
import { NEW_FILE, openInput } from "./input.js";
import { LineReader } from "./lines.js";
import { type Printer, passThrough, printerFor } from "./print.js";

/** Set by the build. */
declare const VERSION: string;

const REASONS: Record<string, string> = { ENOENT: "no such file", EACCES: "permission denied" };

const say = (text: string) => process.stderr.write(`slogline: ${escapeControls(text)}\n`);
const nameOf = (path: string) => (path === "-" ? "standard input" : path);

function complain(path: string, error: unknown): void {
  say(`cannot read ${nameOf(path)}: ${REASONS[codeOf(error) ?? ""] ?? messageOf(error)}`);
  process.exitCode = 1;
}

function isReadable(path: string): boolean {
  try {
    if (path === "-") return true;
    accessSync(path, constants.R_OK);
    if (statSync(path).isDirectory()) throw new Error("it is a directory");
    return true;
  } catch (error) {
    complain(path, error);
    return false;
  }
}

function convert(line: string, flags: Flags, print: Printer, out: ByteBuffer): void {
  out.start = out.length;
  try {
    const record = readRecord(line);
    if (record) return passes(record, flags.filter) ? print(record, out) : undefined;
  } catch {
    // A record that cannot be shown in this format is still worth seeing as it is.
    out.length = out.start;
  }
  out.text(passThrough(line));
}

async function view(path: string, flags: Flags, print: Printer): Promise<void> {
  const out = new ByteBuffer();
  const newReader = () =>
    new LineReader(
      (line) => convert(line, flags, print, out),
      (notice) => say(`${nameOf(path)}: ${notice}`),
    );
  // Waiting for each write is what lets the buffer be reused, and keeps memory flat behind a slow reader.
  const send = async () => {
    if (out.length)
      await new Promise((done) => process.stdout.write(out.bytes.subarray(0, out.length), done));
    out.clear();
  };

  let reader = newReader();
  try {
    for await (const chunk of openInput(path, flags.follow)) {
      if (chunk === NEW_FILE) {
        reader.end();
        reader = newReader();
      } else {
        reader.push(chunk);
      }
      await send();
    }
  } catch (error) {
    complain(path, error);
  }
  reader.end();
  await send();
}

/**
 * Over a long stream V8 would grow its space for new objects to 128 MB, for a gain of a few per cent.
 * An engine that does not know a flag complains aloud, so this is set only where it is known to exist.
 */
function keepHeapSmall(): void {
  const { v8, bun } = process.versions;
  if (!bun && Number.parseInt(v8, 10) <= 14) setFlagsFromString("--semi-space-growth-factor=1");
}

async function main(): Promise<void> {
  const flags = parseFlags(process.argv.slice(2));
  if (flags.help || flags.version) return void process.stdout.write(flags.help ? HELP : `${VERSION}\n`);
  if (!flags.files.length && process.stdin.isTTY) throw new UsageError("give a file, or pipe logs in");
  const paths = flags.files.length ? flags.files : ["-"];
  if (!paths.every(isReadable)) return;

  keepHeapSmall();
  const hasColor =
    flags.color ?? colorFromEnv({ isTerminal: !!process.stdout.isTTY, isFile: false }, undefined);
  const print = printerFor(flags, hasColor);
  if (flags.follow) await Promise.all(paths.map((path) => view(path, flags, print)));
  else for (const path of paths) await view(path, flags, print);
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // The reader has seen enough, as with `| head`.
  if (error.code === "EPIPE") process.exit();
  say(`cannot write: ${error.message}`);
  process.exit(1);
});

main().catch((error) => {
  say(error instanceof UsageError ? `${error.message} (see slogline --help)` : messageOf(error));
  process.exitCode = error instanceof UsageError ? 2 : 1;
});
