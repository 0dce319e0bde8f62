import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  checkAgainst,
  InputError,
  isMapping,
  partsOf,
  type Problems,
  type Sourced,
  suggest,
  z,
} from "../../spec/mod.ts";

/** What runs a case: beamtwin with these files, or a program with its arguments. Paths are absolute. */
export type Driver = { readonly configs: readonly string[] } | { readonly command: readonly string[] };

const words = z.union([z.string().trim().min(1), z.array(z.union([z.string(), z.number()])).min(1)], {
  error: "must be text, or a list of it",
});
const schema = z.strictObject({
  config: words.optional(),
  command: words.optional(),
  description: z.string().optional(),
})
  .refine(({ config, command }) => !config !== !command, 'must have either "config" or "command"');

const CONFIG = /\.(ya?ml|json|ymmsl|db)$/i;

/** At blanks that are outside quotes. No shell reads the words. */
function wordsOf(command: string): string[] {
  return command.match(/(?:[^\s"']|"[^"]*"|'[^']*'|["'])+/g)!.map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2")
  );
}

/** The driver that a case names or spells out; undefined after reporting what is wrong. */
export function readDriver(
  given: Sourced,
  named: ReadonlyMap<string, Sourced>,
  problems: Problems,
): Driver | undefined {
  const written = typeof given.value === "string" && named.get(given.value) || given;
  const beside = (path: string): string => resolve(dirname(written.at!.file), path);
  if (typeof written.value === "string") {
    if (CONFIG.test(written.value)) return { configs: [beside(written.value)] };
    if (/[/\\]/.test(written.value) && existsSync(beside(written.value))) return { command: [beside(written.value)] };
    const hint = `${
      suggest(written.value, named.keys(), "The package's drivers")
    } Give the path of a config or a program, or say under "drivers" what it runs.`;
    throw new InputError([{
      severity: "error",
      at: written.at,
      message: `there is no driver "${written.value}"`,
      hint,
    }]);
  }
  const { config, command } = checkAgainst(schema, written, "driver", problems) ?? {};
  if (config) return { configs: [config].flat().map((path) => beside(String(path))) };
  if (!command) return undefined;
  const all = typeof command === "string" ? wordsOf(command) : command.map(String);
  // The program runs in the case's folder, so the package's files need their full paths.
  const isFile = (word: string): boolean =>
    /[./]/.test(word) && /\w/.test(word) && !word.startsWith("/") && existsSync(beside(word));
  return { command: all.map((word) => isFile(word) ? beside(word) : word) };
}

/** The same for a case and a mixin that mean the same driver. */
export function driverKey({ value, at }: Sourced, named: ReadonlyMap<string, Sourced>): string {
  if (isMapping(value) && typeof value.config === "string") {
    return driverKey(partsOf({ value, at }).get("config")!, new Map());
  }
  if (typeof value !== "string") return JSON.stringify(value);
  return named.has(value) || !/[./\\]/.test(value) ? value : resolve(dirname(at!.file), value);
}
