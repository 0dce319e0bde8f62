import { type InputError, type Place, refusal } from "../../../spec/mod.ts";

export interface Token {
  /** Without its quotes, if it had any. Empty with no kind at the end of the file. */
  readonly text: string;
  readonly kind?: "word" | "quoted" | "mark";
  readonly at: Place;
}

const TOKEN =
  /\s*(?:#.*|("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|([(){},=])|((?:\$\([^)]{0,200}\)|\$\{[^}]{0,200}\}|[^\s(){},="#])+)|(\S))/gy;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r" };

function unquoted(text: string): string {
  return text.slice(1, -1).replace(
    /\\(x[\da-f]{2}|.)/gi,
    (_, code: string) => code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : ESCAPES[code] ?? code,
  );
}

/** The words of a database or a substitutions file. A line is read only when it is reached, since macros change on the way. */
export class Tokens {
  readonly #file: string;
  readonly #lines: readonly string[];
  readonly #expand: (line: string, at: Place) => string;
  #line = 0;
  #ahead: Token[] = [];

  constructor(file: string, text: string, expand: (line: string, at: Place) => string = (line) => line) {
    this.#file = file;
    this.#lines = text.split("\n");
    this.#expand = expand;
  }

  peek(): Token {
    while (this.#ahead.length === 0 && this.#line < this.#lines.length) this.#ahead = this.#readLine().reverse();
    if (this.#ahead.length > 0) return this.#ahead.at(-1)!;
    const line = Math.max(1, this.#lines.findLastIndex((text) => text.trim() !== "") + 1);
    return {
      text: "",
      at: { file: this.#file, line, column: this.#lines[line - 1].length + 1, text: this.#lines[line - 1] },
    };
  }

  next(): Token {
    const token = this.peek();
    this.#ahead.pop();
    return token;
  }

  /** Passes the next token if it is this one. */
  take(text: string, kind: Token["kind"] = "mark"): boolean {
    const isNext = this.peek().kind === kind && this.peek().text === text;
    if (isNext) this.next();
    return isNext;
  }

  expect(mark: string): void {
    if (!this.take(mark)) throw this.unexpected(`"${mark}"`);
  }

  /** A word, with or without quotes. */
  word(wanted: string): Token {
    const { kind } = this.peek();
    if (kind !== "word" && kind !== "quoted") throw this.unexpected(wanted);
    return this.next();
  }

  unexpected(wanted: string): InputError {
    const { text, kind, at } = this.peek();
    return refusal(
      at,
      `${wanted} is expected ${kind ? `in place of "${text.slice(0, 60)}"` : "before the end of the file"}`,
    );
  }

  #readLine(): Token[] {
    const [file, text, line] = [this.#file, this.#lines[this.#line], ++this.#line];
    const expanded = this.#expand(text, { file, line, column: 1, text });
    const tokens: Token[] = [];
    for (const { 0: all, 1: quoted, 2: mark, 3: word, 4: stray, index } of expanded.trimEnd().matchAll(TOKEN)) {
      const found = quoted ?? mark ?? word ?? stray;
      if (found === undefined) break;
      // Macros have moved what comes after them, so it is counted from the line's end.
      const offset = index + all.length - found.length;
      const column = 1 + (offset <= text.indexOf("$") ? offset : Math.max(0, offset + text.length - expanded.length));
      const at = { file, line, column, text };
      if (stray) throw refusal(at, "this text has no closing quote");
      tokens.push({ text: quoted ? unquoted(quoted) : found, kind: quoted ? "quoted" : mark ? "mark" : "word", at });
    }
    return tokens;
  }
}
