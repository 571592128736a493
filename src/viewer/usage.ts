export class UsageError extends Error {
  /** `place` holds further lines, which point at the fault. */
  constructor(
    message: string | undefined,
    readonly place: string[] = [],
  ) {
    super(message);
  }
}

export function refuse(flag: string, accepts: string, given: string): never {
  throw new UsageError(`--${flag} takes ${accepts}; got "${given}"`);
}

/** It fits 24 lines of 80 columns, and its quotes work in cmd.exe too. */
export const HELP = `Usage: slogline [options] [file ...]
Shows JSON and logfmt logs as readable text. With no file, reads standard input.

What went wrong?        slogline -l error app.log
What is happening now?  slogline -f --tail 20 app.log
One request's story     slogline -w reqId=7f3a --sort api.log worker.log
Failed requests, whole  slogline -l error --related reqId app.log
This or that            slogline -q "status>=500 or durationMs>1s" app.log
One of several          slogline -q "route in ('/cart', '/pay') and not user"
What was around it?     slogline -g timeout -i -C 3 app.log
Between two times       slogline --since 14:00 --until 14:30  (or today, 1h30m)
What is commonest?      slogline --stats [KEY,KEY] --top 20 app.log
What is slowest?        slogline --stats route --of durationMs app.log

Choose  -l --level, --logger NAME, -g --grep TEXT, --exclude TEXT, -i (any case)
        -q --query, -w --where KEY=VALUE (or != > >= < <=, or ~ for a pattern),
        -A N (after), -B N (before), --strict (no plain lines), -f --follow
Show    --only KEYS, --hide KEYS, --format text|logfmt|json, --all (no folding),
        --time local|datetime|iso, --expand auto|always|never,
        --color, --no-color, --no-pager
Read    --time-key KEY, --level-key KEY, --msg-key KEY, --logger-key KEY

-h --help, -v --version. The manual: docs/viewer.md in this package.
`;
