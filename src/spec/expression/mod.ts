/** The one expression language: a tree, its evaluator, and a parser for each syntax that files use. */

export { evaluate } from "./evaluate.ts";
export type { Value as ExpressionValue } from "./functions.ts";
export { type CalcStatement, parseCalc } from "./parse_calc.ts";
export { parsePython } from "./python/parse_expression.ts";
export { parsePythonFunction } from "./python/parse_function.ts";
export { pythonName, writePython } from "./python/write.ts";
export { parseStatement } from "./statement.ts";
export { type Expression, ExpressionError, namesIn } from "./tree.ts";
