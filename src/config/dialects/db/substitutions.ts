import { refusal } from "../../../spec/mod.ts";
import type { Database } from "./database.ts";
import { expandMacros, type Macros } from "./macros.ts";
import { type Token, Tokens } from "./tokens.ts";

/** What is between a pair of braces, with or without commas: each `WORD` or `WORD=VALUE`. */
function readSet(tokens: Tokens): [word: Token, value?: string][] {
  const items: [Token, string?][] = [];
  tokens.expect("{");
  while (!tokens.take("}")) {
    if (tokens.take(",")) continue;
    const word = tokens.word('a value or "}"');
    items.push(tokens.take("=") ? [word, tokens.peek().kind === "mark" ? "" : tokens.word("a value").text] : [word]);
  }
  return items;
}

function named(tokens: Tokens): [string, string][] {
  return readSet(tokens).map(([{ text, at }, value]) => {
    if (value === undefined) {
      throw refusal(at, `"${text}" is not NAME=VALUE`, 'Name the columns first, with "pattern".');
    }
    return [text, value];
  });
}

/** Reads each template of a substitutions file once for each of its rows, as `dbLoadTemplate` does. */
export function readSubstitutions(file: string, text: string, given: Macros, database: Database): void {
  const tokens = new Tokens(file, text);
  const globals = new Map(given);
  const takeGlobals = (): boolean => {
    if (!tokens.take("global", "word")) return false;
    for (const [name, value] of named(tokens)) globals.set(name, value);
    return true;
  };
  // A row's `P=$(P)x` means the P from outside it.
  const outside = (text: string): string => expandMacros(text, globals, new Set());

  while (tokens.peek().kind) {
    if (takeGlobals()) continue;
    if (!tokens.take("file", "word")) throw tokens.unexpected('"file" or "global"');
    const { text: path, at } = tokens.word("a template's name");
    let columns: string[] | undefined;
    tokens.expect("{");
    while (!tokens.take("}")) {
      if (takeGlobals()) continue;
      if (tokens.take("pattern", "word")) {
        columns = readSet(tokens).map(([{ text }]) => text);
        continue;
      }
      const row = !columns ? named(tokens) : readSet(tokens).map(([{ text, at }], index) => {
        if (index >= columns!.length) throw refusal(at, `the pattern has only ${columns!.length} columns`);
        return [columns![index], text];
      });
      try {
        const macros = row.map(([name, value]) =>
          [name, value.includes(`(${name})`) ? outside(value) : value] as const
        );
        database.include({ text: outside(path), at }, new Map([...globals, ...macros]));
      } catch (thrown) {
        throw thrown instanceof SyntaxError ? refusal(at, thrown.message) : thrown;
      }
    }
  }
}
