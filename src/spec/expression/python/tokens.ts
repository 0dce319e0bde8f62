import { ExpressionError } from "../tree.ts";

interface Token {
  readonly kind: "number" | "word" | "text" | "symbol" | "newline" | "end";
  readonly text: string;
  readonly offset: number;
  /** Counted from 0; it tells the blocks of a function apart. */
  readonly column: number;
}

const DIGITS = String.raw`\d(?:_?\d)*`;
const TOKEN = new RegExp(
  [
    String.raw`(?<blank>[ \t\r\f]+|#.*|\\\n)`,
    String.raw`(?<newline>\n)`,
    String.raw`(?<number>0x[\da-f]+|0b[01]+|0o[0-7]+|(?:${DIGITS}\.?(?:${DIGITS})?|\.${DIGITS})(?:e[-+]?${DIGITS})?)`,
    String.raw`(?<word>[\p{L}_][\p{L}\p{N}_]*)`,
    String.raw`(?<text>"""[^]*?"""|'''[^]*?'''|"[^"\n]*"|'[^'\n]*')`,
    String.raw`(?<symbol>(?:\*\*|//|[-+*/%<>=!])=|\*\*|//|->|<<|>>|[^])`,
  ].join("|"),
  "giu",
);

/** Python source as words, numbers and symbols, with a cursor. */
export class Tokens {
  readonly #all: Token[] = [];
  #at = 0;

  constructor(source: string) {
    let [open, lineStart] = [0, 0];
    for (const { 0: text, index: offset, groups } of source.matchAll(TOKEN)) {
      const kind = Object.keys(groups!).find((name) => groups![name] !== undefined) as Token["kind"] | "blank";
      if (kind === "symbol") open += Number("([{".includes(text)) - Number(")]}".includes(text));
      const counts = kind === "newline" ? open <= 0 && (this.#all.at(-1)?.kind ?? kind) !== kind : kind !== "blank";
      if (counts) this.#all.push({ kind: kind as Token["kind"], text, offset, column: offset - lineStart });
      if (kind === "newline") lineStart = offset + 1;
    }
    this.#all.push({ kind: "end", text: "", offset: source.length, column: -1 });
  }

  peek(ahead = 0): Token {
    return this.#all[Math.min(this.#at + ahead, this.#all.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.#at++;
    return token;
  }

  /** Passes the next token if it is this one. */
  take(text: string): boolean {
    if (this.peek().text !== text) return false;
    this.#at++;
    return true;
  }

  expect(text: string): void {
    if (!this.take(text)) throw this.unexpected(text === "\n" || text === "" ? "the end of the line" : `"${text}"`);
  }

  word(): string {
    if (this.peek().kind !== "word") throw this.unexpected("a name");
    return this.next().text;
  }

  unexpected(wanted: string): ExpressionError {
    const { kind, text, offset } = this.peek();
    if (kind === "end" || kind === "newline") return new ExpressionError(`the line ends before ${wanted}`, offset);
    const what = kind === "text" ? `the text ${text.slice(0, 40)}` : text === "[" ? 'indexing with "["' : `"${text}"`;
    return new ExpressionError(`${what} is not supported here, where ${wanted} belongs`, offset);
  }
}
