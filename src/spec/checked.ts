import { InputError } from "./errors.ts";
import { Problems } from "./problems.ts";
import { type Sourced, sourced } from "./sourced.ts";

/** What `check` makes of a plain value that comes from no file. Throws an InputError with all that is wrong with it. */
export function checked<Result>(
  given: unknown,
  check: (given: Sourced, problems: Problems) => Result | undefined,
): Result {
  const problems = new Problems();
  const result = check(sourced(given), problems);
  if (result === undefined) throw new InputError(problems.errors);
  return result;
}
