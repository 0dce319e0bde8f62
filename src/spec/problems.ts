/** Where something was said: a spot in a file, a whole file, or a command-line flag. */
export interface Place {
  readonly file: string;
  /** Counted from 1, like the column. */
  readonly line?: number;
  readonly column?: number;
  /** The text of that line. */
  readonly text?: string;
}

export interface Problem {
  readonly severity: "error" | "warning";
  readonly at?: Place;
  readonly message: string;
  /** How to mend it. */
  readonly hint?: string;
}

/** More than anyone reads. */
const MOST_HINTS = 300;

/** Gathers what is wrong with the input, so that the user sees all of it at once. */
export class Problems {
  readonly all: Problem[] = [];

  error(at: Place | undefined, message: string, hint?: string): void {
    this.all.push({ severity: "error", at, message, hint });
  }

  warn(at: Place | undefined, message: string, hint?: string): void {
    this.all.push({ severity: "warning", at, message, hint });
  }

  /** A hint that searches every device's name. With thousands of problems those would take minutes, so they stop. */
  hint(search: () => string): string | undefined {
    return this.all.length < MOST_HINTS ? search() : undefined;
  }

  /** Runs a check that throws an InputError, and keeps its problems. */
  attempt<Result>(check: () => Result): Result | undefined {
    try {
      return check();
    } catch (thrown) {
      return this.#keep(thrown);
    }
  }

  async attemptAsync<Result>(check: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await check();
    } catch (thrown) {
      return this.#keep(thrown);
    }
  }

  #keep(thrown: unknown): undefined {
    if (!(thrown instanceof Error && "problems" in thrown)) throw thrown;
    for (const problem of thrown.problems as Problem[]) this.all.push(problem);
  }

  get errors(): Problem[] {
    return this.#inReadingOrder("error");
  }

  get warnings(): Problem[] {
    return this.#inReadingOrder("warning");
  }

  #inReadingOrder(severity: Problem["severity"]): Problem[] {
    const byFile = Map.groupBy(new Set(this.all.filter((one) => one.severity === severity)), ({ at }) => at?.file);
    return [...byFile.values()].flatMap((problems) =>
      problems.sort((a, b) => (a.at?.line ?? 0) - (b.at?.line ?? 0) || (a.at?.column ?? 0) - (b.at?.column ?? 0))
    );
  }
}

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text from a file, with the characters that a terminal would act on spelled out. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => character === "\t" ? " " : escaped(character),
  );
}

const EXCERPT_WIDTH = 160;

function excerpt(text: string, column: number): string {
  if (text.length <= EXCERPT_WIDTH) return text;
  const start = Math.max(0, column - EXCERPT_WIDTH / 2);
  return `${start > 0 ? "…" : ""}${text.slice(start, start + EXCERPT_WIDTH)}…`;
}

/** `FILE:LINE:COL: what is wrong`, then the line, then how to mend it. */
export function formatProblem({ severity, at, message, hint }: Problem): string {
  const place = at && [at.file, at.line, at.column].filter((part) => part !== undefined).join(":");
  const lines = [`${place ? `${place}: ` : ""}${severity === "warning" ? "warning: " : ""}${message}`];
  if (at?.text) lines.push(`${String(at.line).padStart(5)} | ${excerpt(at.text, at.column ?? 0)}`);
  if (hint) lines.push(`  ${hint}`);
  // A character that cannot be seen is often the cause.
  return lines.map(printable).join("\n").replace(/[\u00a0\u00ad\u200b\u2060\ufeff]/g, escaped);
}
