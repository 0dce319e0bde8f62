import { nearest } from "../../suggest.ts";
import { FUNCTIONS } from "../functions.ts";
import { callOf, type Expression, ExpressionError, nameOf, numberOf } from "../tree.ts";
import { Tokens } from "./tokens.ts";
import { CONSTANTS, KEYWORDS, METHODS, OPERATORS, SYNONYMS } from "./vocabulary.ts";

const MOST_DEPTH = 100;
/** A variable is written out wherever it is used, so a short text can stand for a vast tree. */
const MOST_NODES = 2000;

/** What the words of an expression mean. */
export interface Scope {
  /** Without these, every word that is not a constant is a name. */
  readonly variables?: ReadonlyMap<string, Expression>;
  /** Words that stand for numpy or math ("") or for one of their members. */
  readonly imports: ReadonlyMap<string, string>;
  /** Further functions, which the caller evaluates itself, with how many arguments each takes. */
  readonly functions?: Readonly<Record<string, number>>;
}

export const MODULES: Scope["imports"] = new Map([["np", ""], ["numpy", ""], ["math", ""]]);

const sizes = new WeakMap<Expression, number>();

/** Reads one expression in Python's syntax from a cursor. */
export class ExpressionParser {
  readonly #tokens: Tokens;
  readonly #scope: Scope;
  #depth = 0;

  constructor(tokens: Tokens, scope: Scope) {
    this.#tokens = tokens;
    this.#scope = scope;
  }

  expression(): Expression {
    return this.#nested(() => {
      const yes = this.#either();
      if (!this.#tokens.take("if")) return yes;
      const test = this.#either();
      this.#tokens.expect("else");
      return this.call("where", test, yes, this.expression());
    });
  }

  call(name: string, ...args: Expression[]): Expression {
    const call = callOf(name, ...args);
    const size = args.reduce((sum, arg) => sum + (sizes.get(arg) ?? 1), 1);
    if (size > MOST_NODES) throw this.#error(`the expression has more than ${MOST_NODES} parts`);
    sizes.set(call, size);
    return call;
  }

  #nested(parse: () => Expression): Expression {
    if (++this.#depth > 2 * MOST_DEPTH) throw this.#error(`the expression is nested more than ${MOST_DEPTH} deep`);
    const parsed = parse();
    this.#depth--;
    return parsed;
  }

  // `or` and `and` give one of their operands, not true or false.
  #either(): Expression {
    let left = this.#both();
    while (this.#tokens.take("or")) left = this.call("where", left, left, this.#both());
    return left;
  }

  #both(): Expression {
    let left = this.#negation();
    while (this.#tokens.take("and")) left = this.call("where", left, this.#negation(), left);
    return left;
  }

  #negation(): Expression {
    if (this.#tokens.take("not")) return this.call("logical_not", this.#nested(() => this.#negation()));
    let left = this.#binary(1);
    let chain: Expression | undefined;
    for (let name; (name = this.#operator(0));) {
      const test = this.call(name, left, left = this.#binary(1));
      chain = chain ? this.call("logical_and", chain, test) : test;
    }
    return chain ?? left;
  }

  #operator(level: number): string | undefined {
    const { kind, text } = this.#tokens.peek();
    return kind === "symbol" && text in OPERATORS[level] ? OPERATORS[level][this.#tokens.next().text] : undefined;
  }

  #binary(level: number): Expression {
    if (level === OPERATORS.length) return this.#signed();
    let left = this.#binary(level + 1);
    for (let name; (name = this.#operator(level));) left = this.call(name, left, this.#binary(level + 1));
    return left;
  }

  #signed(): Expression {
    return this.#nested(() => {
      if (this.#tokens.take("+")) return this.#signed();
      if (this.#tokens.take("-")) return this.call("negative", this.#signed());
      const base = this.#members(this.#atom());
      if (this.#tokens.peek().text === "^") throw this.#error('"^" is not supported; a power is written "**"');
      return this.#tokens.take("**") ? this.call("power", base, this.#signed()) : base;
    });
  }

  #members(owner: Expression): Expression {
    const tokens = this.#tokens;
    while (tokens.take(".")) {
      const { offset } = tokens.peek();
      const member = tokens.word();
      // ophyd's ways to read a signal.
      const reads = this.#scope.variables && owner.kind === "name";
      if (METHODS.includes(member) && tokens.take("(")) owner = this.#apply(member, member, offset, [owner]);
      else if (reads && member === "get" && tokens.take("(")) tokens.expect(")");
      else if (!reads || !["value", "position", "readback"].includes(member)) {
        throw new ExpressionError(`".${member}" is not supported`, offset);
      }
    }
    return owner;
  }

  #atom(): Expression {
    const tokens = this.#tokens;
    const { kind, text } = tokens.peek();
    if (kind === "number") return numberOf(Number(tokens.next().text.replaceAll("_", "")));
    if (kind === "word" && !KEYWORDS.has(text)) return this.#named();
    if (tokens.peek(1).text !== "]" && tokens.take("[")) return this.call("list", ...this.#items("]"));
    if (!tokens.take("(")) throw tokens.unexpected("a value");
    const first = this.expression();
    if (tokens.take(",")) return this.call("list", first, ...this.#items(")"));
    tokens.expect(")");
    return first;
  }

  #items(close: string): Expression[] {
    const tokens = this.#tokens;
    const items = [];
    while (!tokens.take(close)) {
      if (tokens.peek(1).text === "=") throw this.#error(`the argument "${tokens.peek().text}=" is not supported`);
      if (items.push(this.expression()) > MOST_NODES) throw this.#error(`a list has more than ${MOST_NODES} items`);
      if (tokens.peek().text !== close) tokens.expect(",");
    }
    return items;
  }

  #named(): Expression {
    const tokens = this.#tokens;
    const { variables, imports } = this.#scope;
    const { text: word, offset } = tokens.next();
    const variable = variables?.get(word);
    if (variable) return variable;
    const path = [word];
    const isOpen = !variables && !imports.has(word);
    while (!isOpen && tokens.take(".")) path.push(tokens.word());
    const written = path.join(".");
    const name = [imports.get(word) ?? word, ...path.slice(1)].filter(Boolean).join(".");
    if (tokens.take("(")) return this.#apply(SYNONYMS.get(name) ?? name, written, offset, []);
    if (CONSTANTS.has(name)) return numberOf(CONSTANTS.get(name)!);
    if (isOpen) return nameOf(word);
    throw new ExpressionError(`"${written}" is ${path.length > 1 ? "not supported" : "not defined"}`, offset);
  }

  #apply(name: string, written: string, offset: number, args: Expression[]): Expression {
    const own = this.#scope.functions?.[name];
    const operation = typeof own === "number" ? { least: own, most: own } : FUNCTIONS.get(name);
    if (!operation) {
      const meant = nearest(name, [...FUNCTIONS.keys()]);
      const hint = meant ? `. Did you mean "${meant}"?` : "";
      throw new ExpressionError(`the function "${written}" is not supported${hint}`, offset);
    }
    // numpy's second argument to max and min is an axis.
    const most = (name === "max" || name === "min") && (written !== name || args.length > 0) ? 1 : operation.most;
    const count = args.push(...this.#items(")"));
    if (count >= operation.least && count <= most) return this.call(name, ...args);
    const [bound, limit] = count < operation.least ? ["least", operation.least] : ["most", most];
    throw new ExpressionError(`"${written}" takes at ${bound} ${limit} argument${limit === 1 ? "" : "s"}`, offset);
  }

  #error(message: string): ExpressionError {
    return new ExpressionError(message, this.#tokens.peek().offset);
  }
}

/** One expression in Python's syntax. Throws an ExpressionError that names what is not supported. */
export function parsePython(source: string, functions?: Scope["functions"]): Expression {
  const tokens = new Tokens(source.replace(/(#.*)?\n/g, (end) => " ".repeat(end.length)));
  const expression = new ExpressionParser(tokens, { imports: MODULES, functions }).expression();
  tokens.expect("");
  return expression;
}
