/** An expression, whichever syntax it was written in. Operators are functions too. Plain data. */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] };

export const numberOf = (value: number): Expression => ({ kind: "number", value });
export const nameOf = (name: string): Expression => ({ kind: "name", name });
export const callOf = (name: string, ...args: Expression[]): Expression => ({ kind: "call", name, args });

/** The names that an expression reads, in order of first use. */
export function namesIn(expression: Expression): string[] {
  if (expression.kind === "call") return [...new Set(expression.args.flatMap(namesIn))];
  return expression.kind === "name" ? [expression.name] : [];
}

/** Text that is not an expression, or that uses something which expressions lack. */
export class ExpressionError extends Error {
  override readonly name = "ExpressionError";
  /** Where in the text, counted from 0. */
  readonly offset: number;

  constructor(message: string, offset: number) {
    super(message);
    this.offset = offset;
  }
}
