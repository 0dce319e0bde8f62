import { checkAgainst, checked, z } from "../../spec/mod.ts";

/** Programs often run without a check of their types, and a misspelt option must not pass for an absent one. */
export function checkOptions(
  owner: string,
  given: unknown,
  keys: readonly string[],
  schemas: Readonly<Record<string, z.ZodType>> = {},
): void {
  const shape = Object.fromEntries(keys.map((key) => [key, (schemas[key] ?? z.unknown()).optional()]));
  checked(
    given,
    (sourced, problems) => checkAgainst(z.strictObject(shape), sourced, `${owner}'s last argument`, problems),
  );
}

/** Quick for the usual options, since a plan may wait a million times. */
export function checkWaitOptions(owner: string, given: unknown, keys: readonly string[] = ["timeout"]): void {
  const isUsual = given?.constructor === Object && Object.keys(given).every((key) => keys.includes(key));
  if (given !== undefined && !isUsual) checkOptions(owner, given, keys);
}
