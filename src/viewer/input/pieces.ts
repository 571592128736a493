const MAX_BYTES = 16 << 20;
const MAX_LINES = 200_000;
const MAX_STREAMS = 64;
/** A container runtime's line: perhaps a tool's prefix, a time, the stream, and `P` for a part or `F` for the end. */
const CRI = /^(.{0,300}?)(\d{4}-\d\d-\d\dT\S{1,30}) (stdout|stderr) ([PF])(?: |$)/;
const DOCKER = /^\{"log":"(.*)(","stream":"(stdout|stderr)".*\})$/s;

interface Held {
  /** What goes before and after the joined text to make a whole line. */
  readonly head: string;
  tail: string;
  text: string;
  parts: number;
}

/** Joins the lines that a container runtime split, each stream's apart. */
export class PieceJoiner {
  private readonly held = new Map<string, Held>();
  private heldLength = 0;

  constructor(private readonly onLine: (line: string) => void) {}

  push(line: string): void {
    const isDocker = line.startsWith('{"log":"');
    const docker = isDocker ? DOCKER.exec(line) : null;
    if (docker) {
      const [, text = "", tail = "", stream = ""] = docker;
      // Other collectors write this shape with no line ends at all, so only what starts like a record is waited for.
      const isOpen =
        this.held.has(stream) || text.length >= 16_000 || (text[0] === "{" && !text.endsWith("}"));
      return this.add(stream, '{"log":"', text, tail, isOpen && !text.endsWith("\\n"), line);
    }
    const cri = line[0] === "{" ? null : CRI.exec(line);
    if (!cri) return this.onLine(line);
    const [head, source, time, stream, mark] = cri;
    this.add(
      `${source}${stream}`,
      `${source}${time} ${stream} F `,
      line.slice(head.length),
      "",
      mark === "P",
      line,
    );
  }

  private add(stream: string, head: string, text: string, tail: string, goesOn: boolean, line: string): void {
    const held = this.held.get(stream) ?? { head, tail, text: "", parts: 0 };
    if (!goesOn && held.parts === 0) return this.onLine(line);
    held.text += text;
    held.tail = tail;
    this.heldLength += text.length;
    this.held.set(stream, held);
    if (!goesOn || ++held.parts > MAX_LINES) this.release(stream, held);
    else if (this.heldLength > MAX_BYTES || this.held.size > MAX_STREAMS) this.end();
  }

  private release(stream: string, { head, text, tail }: Held): void {
    this.held.delete(stream);
    this.heldLength -= text.length;
    this.onLine(head + text + tail);
  }

  end(): void {
    for (const [stream, held] of this.held) this.release(stream, held);
  }
}
