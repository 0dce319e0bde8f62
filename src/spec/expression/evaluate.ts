import { FUNCTIONS, type Value } from "./functions.ts";
import type { Expression } from "./tree.ts";

/** The value of a parsed expression, with `read` giving each name's. Throws if lists of unequal length are paired. */
export function evaluate(expression: Expression, read: (name: string) => Value): Value {
  if (expression.kind === "number") return expression.value;
  if (expression.kind === "name") return read(expression.name);
  return FUNCTIONS.get(expression.name)!.apply(expression.args.map((arg) => evaluate(arg, read)));
}
