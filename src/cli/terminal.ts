const encoder = new TextEncoder();

/** The status line is on the screen, and has to be wiped before anything else is written. */
let statusShown = false;

function write(stream: { writeSync(bytes: Uint8Array): number }, text: string): void {
  const bytes = encoder.encode(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += stream.writeSync(bytes.subarray(done));
    } catch (thrown) {
      // A reader such as `head` may leave early.
      if (thrown instanceof Deno.errors.BrokenPipe) return;
      if (!(thrown instanceof Deno.errors.WouldBlock)) throw thrown;
    }
  }
}

export const LOG_LEVELS = ["DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL"] as const;

let logLevel: typeof LOG_LEVELS[number] = "INFO";

const shows = (level: typeof logLevel): boolean => LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(logLevel);

/** Progress is INFO. Errors, and the `ready` line that scripts wait for, are shown at every level. */
export function setLogLevel(level: typeof logLevel): void {
  logLevel = level;
  log.debug = level === "DEBUG" ? log : undefined;
}

/** Redraws the one line of progress on a terminal's stderr. Empty text wipes it. */
export function showStatus(text: string): void {
  if (!shows("INFO")) return;
  if (statusShown || text) write(Deno.stderr, `\r${text.slice(0, terminalSize().columns - 1)}\x1b[K`);
  statusShown = text !== "";
}

/** A result, on stdout. */
export function print(text: string): void {
  showStatus("");
  write(Deno.stdout, `${text}\n`);
}

/** Anything else, on stderr. */
export function log(text: string): void {
  if (!shows("WARNING") && /^(.*?: )?warning: /.test(text)) return;
  showStatus("");
  write(Deno.stderr, `${text}\n`);
}

/** Takes a line for each update and request, where the user wants them. */
log.debug = undefined as ((text: string) => void) | undefined;

export function terminalSize(): { columns: number; rows: number } {
  try {
    const size = Deno.consoleSize();
    if (size.columns > 0 && size.rows > 0) return size;
  } catch {
    // Output goes to a file or a pipe.
  }
  return { columns: 80, rows: 36 };
}

export function stdoutHasColour(): boolean {
  return Deno.stdout.isTerminal() && !Deno.noColor && Deno.env.get("TERM") !== "dumb";
}

/** "1 point", "20,769 points". */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}
