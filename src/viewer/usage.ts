export class UsageError extends Error {}

export function refuse(flag: string, accepts: string, given: string): never {
  throw new UsageError(`--${flag} takes ${accepts}; got "${given}"`);
}

export const HELP = `Usage: slogline [options] [file ...]

Shows the JSON and logfmt logs of most loggers as readable text. Reads standard
input if no file is given, or for "-". Lines that are no records pass every
filter but --grep and --strict. What a filter cannot judge, it says on stderr.

What went wrong?
  -l, --level LEVEL      this level and above, or rules: warn,api.db=debug
      --logger NAME      this logger and its descendants; * matches in a name
      --stats [KEY]      counts by level, by message (or KEY) and over time

Which records?
  -w, --where TEST       KEY=VALUE, or != > >= < <= ~ (a regular expression),
                         or a bare KEY for "has it"; KEY may be dotted
  -g, --grep TEXT        this text anywhere in a record or a line
      --strict           leave out the lines that are no records
                         (repeat -w and -g to require several)
When?
      --since TIME       from TIME on: ISO 8601, epoch, or an age (90s, 15m, 2h, 7d)
      --until TIME       up to and including TIME, or the whole of a day
      --tail N           the last N that match
      --sort             merge the files by time
  -f, --follow           keep reading as files grow, across rotation

How should it look?
      --hide KEYS        fields to leave out: comma-separated, with *
      --only KEYS        fields to keep
      --format FORMAT    text (default), logfmt or json
      --time STYLE       in text: local (default), datetime or iso
      --expand WHEN      trees and tables: auto (default), always or never
      --all              every stack frame, list item and branch
      --color            colour, even into a pipe
      --no-color         no colour

A logger that it does not know?
      --time-key KEY, --level-key KEY, --msg-key KEY, --logger-key KEY

  -h, --help
  -v, --version

Examples
  kubectl logs -f api | slogline -l warn
  slogline -w 'status>=500' --stats url access.log
`;
