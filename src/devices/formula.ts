import { defineDevice, type Ports } from "../kernel/mod.ts";
import { sizeOfShape } from "../numeric/mod.ts";
import { isFrame } from "../signals/mod.ts";
import {
  evaluate,
  type Expression,
  ExpressionError,
  type ExpressionValue,
  namesIn,
  parsePython,
  z,
} from "../spec/mod.ts";
import { pixelsOf } from "../storage/mod.ts";

const wired = z.unknown().refine((value) => value !== undefined);
const parsed = new Map<string, { tree: Expression; inputs: Ports }>();

function formulaOf(text: string): { tree: Expression; inputs: Ports } {
  if (!parsed.has(text)) {
    const tree = parsePython(text);
    parsed.set(text, { tree, inputs: Object.fromEntries(namesIn(tree).map((name) => [name, wired])) });
  }
  return parsed.get(text)!;
}

function valueOf(name: string, input: unknown): ExpressionValue {
  if (typeof input === "number" || typeof input === "boolean") return Number(input);
  if (isFrame(input)) return pixelsOf(input);
  if (ArrayBuffer.isView(input) || Array.isArray(input) && input.every((item) => typeof item === "number")) {
    return input as ArrayLike<number>;
  }
  throw new Error(
    `its input ${name} is ${JSON.stringify(input)?.slice(0, 60)}, which is not a number or a list of them`,
  );
}

export const formula = defineDevice({
  type: "formula",
  description: "Computes a value from its inputs, whenever one of them changes.",
  params: z.object({
    expression: z.string().check(({ value, issues }) => {
      try {
        formulaOf(value);
      } catch (thrown) {
        if (!(thrown instanceof ExpressionError)) throw thrown;
        issues.push({ code: "custom", input: value, message: `${thrown.message} (character ${thrown.offset + 1})` });
      }
    }).describe("In Python's syntax, with numpy's functions. Each name in it is an input."),
    units: z.string().optional().describe("The value's units."),
  }),
  inputs: ({ expression }) => formulaOf(expression).inputs,
  outputs: { value: z.unknown() },
  state: () => ({ value: null as unknown, awaited: null as string | null }),
  signals: {
    value: {
      schema: z.unknown(),
      description: "The result: a number, or a list or frame where the expression works item by item on one.",
      read({ state }): unknown {
        if (state.awaited !== null) throw new Error(`nothing has reached its input ${state.awaited}`);
        return state.value;
      },
    },
  },
  units: ({ units }) => ({ value: units }),
  main: "value",
  update({ params, state, inputs, outputs }): void {
    const { tree, inputs: ports } = formulaOf(params.expression);
    const names = Object.keys(ports);
    state.awaited = names.find((name) => inputs[name] === undefined) ?? null;
    if (state.awaited !== null) return;
    const values = new Map(names.map((name) => [name, valueOf(name, inputs[name])]));
    const result = evaluate(tree, (name) => values.get(name)!);
    if (typeof result === "number") {
      outputs.value = state.value = result;
      return;
    }
    const { shape } = names.map((name) => inputs[name]).filter(isFrame)
      .find(({ shape }) => sizeOfShape(shape) === result.length) ?? {};
    outputs.value = state.value = shape
      ? { shape, dtype: "float64", data: Float64Array.from(result) }
      : Array.from(result);
  },
});
