import { InputError, type Problems } from "../../../spec/mod.ts";
import type { Draft } from "../../draft.ts";
import { Database } from "./database.ts";
import { lowerRecords } from "./lower_records.ts";
import { type Macros, parseMacros } from "./macros.ts";
import { readSubstitutions } from "./substitutions.ts";

/** From the first line that is no comment. */
function opening(text: string): string {
  const start = text.search(/^[^\S\n]*[^\s#]/m);
  return start < 0 ? "" : text.slice(start, start + 1000).trimStart();
}

const isSubstitutions = (text: string): boolean => /^(file\s+[^\s:]\S*|global)\s*(#.*\n\s*)*\{/.test(opening(text));

/** By how it begins. Its name counts too, so that a mistake in its first line is reported as a database's. */
export function isDatabase(file: string, text: string): boolean {
  const start = opening(text);
  return /^(\$\(\w+(=#?)?\)\s*)?((g?record|alias)\s*\(|(include|substitute|path|addpath)\s+")/.test(start) ||
    isSubstitutions(text) ||
    /\.(db|vdb|template)$/i.test(file) && !/^([-[{%]|[^\n(]*:(\s|$))/.test(start);
}

/** What `--macros` gave, each as `A=1,B=2`. */
export function readMacros(lists: readonly string[], problems: Problems): Macros {
  return new Map(lists.flatMap((list) => {
    try {
      return [...parseMacros(list)];
    } catch (thrown) {
      problems.error(
        { file: `--macros ${list}` },
        (thrown as SyntaxError).message,
        "For example: --macros P=BL01:,R=X",
      );
      return [];
    }
  }));
}

/** An EPICS database, or a substitutions file that makes one of templates. Throws an InputError if it cannot be read. */
export function lowerDatabase(file: string, text: string, macros: Macros, problems: Problems): Draft {
  const database = new Database(problems);
  const before = problems.errors.length;
  if (isSubstitutions(text)) readSubstitutions(file, text, macros, database);
  else database.read(file, text, macros);
  if (database.records.size === 0) problems.error({ file, line: 1, column: 1 }, "the database has no record");
  // A macro without a value would be reported again in each field that uses it, and in each overlay.
  if (problems.errors.length > before) throw new InputError([]);
  return { components: lowerRecords(database.records.values(), problems) };
}
