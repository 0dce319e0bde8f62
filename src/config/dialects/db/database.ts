import { type Place, type Problems, refusal, type Sourced } from "../../../spec/mod.ts";
import { pathFrom } from "../../file_path.ts";
import { readText } from "../../read_text.ts";
import { expandMacros, type Macros, parseMacros } from "./macros.ts";
import { type Token, Tokens } from "./tokens.ts";

const MOST_DEPTH = 50;
/** A few short files that include each other many times can stand for any amount. */
const [MOST_FILES, MOST_CHARACTERS] = [200_000, 2 ** 27];

export interface RecordEntry {
  /** `*` amends a record of any type. */
  readonly type: Token;
  readonly name: Token;
  readonly fields: Map<string, Sourced>;
  readonly aliases: string[];
}

/** The records of some `.db` files. A name that comes again adds to its record, as in an IOC. */
export class Database {
  readonly records: Map<string, RecordEntry> = new Map();
  readonly #problems: Problems;
  readonly #texts = new Map<string, string>();
  readonly #lacking = new Set<string>();
  #files = 0;
  #characters = 0;

  constructor(problems: Problems) {
    this.#problems = problems;
  }

  /** Reads the file that another names. */
  include({ text: path, at }: Pick<Token, "text" | "at">, macros: Macros, depth = 0): void {
    const file = pathFrom(path, at.file);
    if (!this.#texts.has(file)) this.#texts.set(file, readText(file, this.#problems, at));
    const text = this.#texts.get(file)!;
    if (depth > MOST_DEPTH) {
      throw refusal(at, `${path} includes itself, or files are nested more than ${MOST_DEPTH} deep`);
    }
    if (++this.#files > MOST_FILES || (this.#characters += text.length) > MOST_CHARACTERS) {
      throw refusal(at, `the limit is ${MOST_FILES} included files with ${MOST_CHARACTERS / 2 ** 20} MiB in all`);
    }
    this.read(file, text, macros, depth + 1);
  }

  /** Throws an InputError where the text cannot be read on. */
  read(file: string, text: string, given: Macros, depth = 0): void {
    const macros = new Map(given);
    const tokens = new Tokens(file, text, (line, at) => this.#expand(line, at, macros));
    while (tokens.peek().kind) {
      const { text: keyword, at } = tokens.word('"record"');
      if (keyword === "record" || keyword === "grecord") this.#record(tokens);
      else if (keyword === "include") this.include(tokens.word("a file's name"), macros, depth);
      else if (keyword === "path" || keyword === "addpath") tokens.word("a path");
      else if (keyword === "substitute") {
        const { text } = tokens.word("NAME=VALUE");
        for (const [name, value] of placed(at, () => parseMacros(text))) macros.set(name, value);
      } else if (keyword === "alias") {
        const [name, alias] = pair(tokens, "a record's name", "its other name");
        const record = this.records.get(name.text);
        if (record) record.aliases.push(alias.text);
        else this.#problems.error(name.at, `there is no record "${name.text}" before this`);
      } else {
        const hint = 'A record begins like this: record(ai, "NAME") {';
        throw refusal(at, `"${keyword.slice(0, 60)}" cannot begin anything in a database`, hint);
      }
    }
  }

  #expand(line: string, at: Place, macros: Macros): string {
    if (/^\s*#/.test(line)) return "";
    const lacking = new Set<string>();
    const expanded = placed(at, () => expandMacros(line, macros, lacking));
    for (const name of lacking) {
      const code = /^(?:"(?:\\.|[^"\\])*"|[^#])*/.exec(expanded)![0];
      if (!code.includes(`$(${name})`) || this.#lacking.has(name)) continue;
      this.#lacking.add(name);
      const column = 1 + Math.max(0, line.replaceAll("${", "$(").indexOf(`$(${name}`));
      this.#problems.error(
        { ...at, column },
        `the macro ${name} has no value`,
        `Give it one with --macros ${name}=VALUE.`,
      );
    }
    return expanded;
  }

  #record(tokens: Tokens): void {
    const [type, name] = pair(tokens, "a record's type", "its name");
    let record = this.records.get(name.text);
    if (record && type.text !== "*" && type.text !== record.type.text) {
      this.#problems.error(
        type.at,
        `${name.text} is already a record of type ${record.type.text}, on line ${record.name.at.line}`,
      );
      record = undefined;
    }
    if (!record) this.records.set(name.text, record = { type, name, fields: new Map(), aliases: [] });
    if (!tokens.take("{")) return;
    while (!tokens.take("}")) {
      const { text: keyword } = tokens.peek();
      if (!["field", "info", "alias"].includes(keyword)) throw tokens.unexpected('"field", "info", "alias" or "}"');
      tokens.next();
      tokens.expect("(");
      const key = tokens.word("a name");
      if (keyword === "alias") record.aliases.push(key.text);
      else {
        tokens.expect(",");
        const { text: value, at } = valueIn(tokens);
        if (keyword === "field") record.fields.set(key.text, { value, at, keyAt: key.at });
      }
      tokens.expect(")");
    }
  }
}

function placed<Result>(at: Place, parse: () => Result): Result {
  try {
    return parse();
  } catch (thrown) {
    throw thrown instanceof SyntaxError ? refusal(at, thrown.message) : thrown;
  }
}

function pair(tokens: Tokens, first: string, second: string): [Token, Token] {
  tokens.expect("(");
  const a = tokens.word(first);
  tokens.expect(",");
  const b = tokens.word(second);
  tokens.expect(")");
  return [a, b];
}

/** A word, or JSON without quotes around it, which is given as its text. */
function valueIn(tokens: Tokens): Pick<Token, "text" | "at"> {
  const { kind, text: first, at } = tokens.peek();
  if (kind === "quoted" || !/^[{[]/.test(first)) return tokens.word("a value");
  let text = "";
  while (tokens.peek().kind && !(tokens.peek().kind === "mark" && tokens.peek().text === ")")) {
    const token = tokens.next();
    text += token.kind === "quoted" ? JSON.stringify(token.text) : token.text;
  }
  return { text, at };
}
