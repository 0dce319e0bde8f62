import { formatProblem, type Place, type Problem } from "./problems.ts";

/** A file, a flag or a written value is wrong, and nothing was changed. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[] | string, hint?: string) {
    const list = typeof problems === "string" ? [{ severity: "error", message: problems, hint } as const] : problems;
    super(list.map(formatProblem).join("\n"));
    this.problems = list;
  }
}

/** One fault at one place. */
export function refusal(at: Place | undefined, message: string, hint?: string): InputError {
  return new InputError([{ severity: "error", at, message, hint }]);
}

/** The input was accepted, and the run then failed. */
export class RunError extends Error {
  override readonly name = "RunError";
}

/** The reason in anything thrown, without the system call and path that the runtime appends. */
export function describeFailure(thrown: unknown): string {
  const text = thrown instanceof Error ? thrown.message : String(thrown);
  return text.replace(/ \(os error \d+\).*$/s, "");
}
