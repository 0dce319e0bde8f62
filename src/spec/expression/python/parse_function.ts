import { type Expression, ExpressionError, nameOf } from "../tree.ts";
import { ExpressionParser, MODULES } from "./parse_expression.ts";
import { Tokens } from "./tokens.ts";
import { KEYWORDS, OPERATORS } from "./vocabulary.ts";

const MOST_BRANCHES = 100;
const UPDATES: Readonly<Record<string, string>> = { ...OPERATORS[1], ...OPERATORS[2], "**": "power" };

/** Where a function stands after some statements: its variables, and what it returns in which case. */
interface Progress {
  readonly variables: Map<string, Expression>;
  /** Puts the returns so far around the value of whatever follows. */
  finish(rest: Expression): Expression;
  /** The whole result, once every path has returned. */
  result?: Expression;
}

class FunctionParser {
  readonly #tokens: Tokens;
  readonly #imports = new Map(MODULES);
  #branches = 0;

  constructor(source: string) {
    this.#tokens = new Tokens(`${source}\n`);
  }

  parse(names: readonly string[]): Expression {
    const tokens = this.#tokens;
    while (this.#import()) tokens.expect("\n");
    const { offset, column } = tokens.peek();
    tokens.expect("def");
    tokens.word();
    const progress: Progress = { variables: this.#parameters(names), finish: (rest) => rest };
    if (tokens.take("->")) this.#annotation();
    this.#block(progress, column);
    tokens.expect("");
    if (!progress.result) throw new ExpressionError("the function does not always return a value", offset);
    return progress.result;
  }

  #parameters(names: readonly string[]): Map<string, Expression> {
    const tokens = this.#tokens;
    const { offset } = tokens.peek();
    const variables = new Map<string, Expression>();
    const given = names.map(nameOf);
    let lacking = 0;
    tokens.expect("(");
    while (!tokens.take(")")) {
      const word = tokens.word();
      if (tokens.take(":")) this.#annotation();
      const fallback = tokens.take("=") ? this.#parser(new Map()).expression() : undefined;
      const value = given.shift() ?? fallback;
      if (value) variables.set(word, value);
      else lacking++;
      if (tokens.peek().text !== ")") tokens.expect(",");
    }
    if (lacking + given.length === 0) return variables;
    const wanted = names.length + lacking - given.length;
    throw new ExpressionError(`the function's arguments number ${wanted}, and its inputs ${names.length}`, offset);
  }

  #annotation(): void {
    do this.#tokens.word(); while (this.#tokens.take("."));
  }

  #import(): boolean {
    const tokens = this.#tokens;
    const { text: keyword } = tokens.peek();
    if (!tokens.take("import") && !tokens.take("from")) return false;
    const { offset } = tokens.peek();
    const module = tokens.word();
    if (module !== "numpy" && module !== "math") {
      throw new ExpressionError(`the import of "${module}" is not supported`, offset);
    }
    if (keyword === "import") return Boolean(this.#imports.set(tokens.take("as") ? tokens.word() : module, ""));
    tokens.expect("import");
    do {
      const member = tokens.word();
      this.#imports.set(tokens.take("as") ? tokens.word() : member, member);
    } while (tokens.take(","));
    return true;
  }

  #block(progress: Progress, outer: number): void {
    const tokens = this.#tokens;
    tokens.expect(":");
    if (!tokens.take("\n")) return this.#line(progress);
    const { column } = tokens.peek();
    if (column <= outer) throw tokens.unexpected("an indented line");
    while (tokens.peek().column === column) {
      if (tokens.take("if")) this.#branch(progress, column);
      else this.#line(progress);
    }
  }

  /** Follows both ways, and joins them with `where`. */
  #branch(progress: Progress, column: number): void {
    const tokens = this.#tokens;
    if (++this.#branches > MOST_BRANCHES) {
      throw new ExpressionError(`the function has more than ${MOST_BRANCHES} branches`, tokens.peek().offset);
    }
    const { variables, finish } = progress;
    const parser = this.#parser(variables);
    const test = parser.expression();
    const [yes, no] = [0, 1].map((): Progress => ({ variables: new Map(variables), finish: (rest) => rest }));
    this.#block(yes, column);
    if (tokens.peek().column === column && tokens.take("elif")) this.#branch(no, column);
    else if (tokens.peek().column === column && tokens.take("else")) this.#block(no, column);

    const choose = (a: Expression, b: Expression): Expression => a === b ? a : parser.call("where", test, a, b);
    if (yes.result && no.result) progress.result ??= finish(choose(yes.result, no.result));
    progress.finish = (rest) => finish(choose(yes.result ?? yes.finish(rest), no.result ?? no.finish(rest)));
    const [left, right] = [yes.result ? no : yes, no.result ? yes : no].map(({ variables }) => variables);
    for (const [name, value] of left) if (right.has(name)) variables.set(name, choose(value, right.get(name)!));
  }

  #line(progress: Progress): void {
    do this.#statement(progress); while (this.#tokens.take(";") && this.#tokens.peek().kind !== "newline");
    this.#tokens.expect("\n");
  }

  #statement(progress: Progress): void {
    const tokens = this.#tokens;
    const { kind, text: word } = tokens.peek();
    const parser = this.#parser(progress.variables);
    if (kind === "text" || word === "pass") return void tokens.next();
    if (this.#import()) return;
    if (tokens.take("return")) {
      const value = parser.expression();
      progress.result ??= progress.finish(value);
      return;
    }
    if (kind !== "word" || KEYWORDS.has(word)) throw tokens.unexpected('an assignment, "if" or "return"');
    if (tokens.peek(1).text === "=") {
      tokens.next();
      tokens.next();
      return void progress.variables.set(word, parser.expression());
    }
    const former = parser.expression();
    const update = tokens.peek().text.slice(0, -1);
    if (progress.variables.get(word) !== former || !Object.hasOwn(UPDATES, update) || !tokens.take(`${update}=`)) {
      throw tokens.unexpected('"="');
    }
    progress.variables.set(word, parser.call(UPDATES[update], former, parser.expression()));
  }

  #parser(variables: ReadonlyMap<string, Expression>): ExpressionParser {
    return new ExpressionParser(this.#tokens, { variables, imports: this.#imports });
  }
}

/**
 * What a Python `def` returns when it is called with `names`, as one expression over those.
 * Its body may assign, branch and return. Throws an ExpressionError that names anything else.
 */
export function parsePythonFunction(source: string, names: readonly string[]): Expression {
  return new FunctionParser(source).parse(names);
}
