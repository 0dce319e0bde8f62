import { InvalidArgumentError } from "npm:commander@15.1.0";
import { curveModels } from "../../devices/mod.ts";
import { type Curve, findModel, makeCurve, MODELS } from "../../numeric/mod.ts";
import { spellNonFinite } from "../../simulation/mod.ts";
import { InputError } from "../../spec/mod.ts";
import { numberIn } from "../flags.ts";
import { plotLine } from "../plot.ts";
import { print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

const MOST_POINTS = 1e6;
const PLOT_POINTS = 401;
/** Beyond this many values, the plot says more than a table. */
const MOST_ROWS = 25;

interface Flags {
  readonly x?: number[];
  readonly param?: [key: string, value: number | string][];
  readonly json?: boolean;
}

function evenly(from: number, to: number, points: number): number[] {
  return Array.from(
    { length: points },
    (_, step) => step > 0 && step === points - 1 ? to : from + (to - from) * step / (points - 1 || 1),
  );
}

function xFlag(text: string, earlier: number[] = []): number[] {
  const isRange = text.includes(":");
  const numbers = text.split(isRange ? ":" : ",").map(numberIn);
  const [from, to, points] = numbers;
  const fits = !isRange || numbers.length === 3 && Number.isInteger(points) && points >= 1 && points <= MOST_POINTS;
  if (fits && numbers.every(Number.isFinite)) return earlier.concat(isRange ? evenly(from, to, points) : numbers);
  throw new InvalidArgumentError(`Give numbers, as in 0,1.5, or FROM:TO:POINTS with up to ${MOST_POINTS} points.`);
}

function paramFlag(text: string, earlier: Flags["param"] = []): Flags["param"] {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new InvalidArgumentError("Give KEY=VALUE, as in sigma=0.5.");
  return [...earlier, [key.trim(), Number.isNaN(numberIn(value)) ? value : numberIn(value)]];
}

/** A stretch of x that shows the curve's shape. */
function naturalRange(name: string, { params }: Curve): [from: number, to: number] {
  const p = params as Record<string, number>;
  if (name === "lognormal") return [0, 5 * Math.exp(p.center)];
  if (name === "power_law") return [0, 5];
  if (name === "sine") return [0, 4 * Math.PI / (p.frequency || 1)];
  const centers = [p.center ?? p.center1 ?? 0, p.center ?? p.center2 ?? 0];
  const width = Math.max(...[p.sigma, p.sigma_r, p.sigma1, p.sigma2, p.kt, p.decay].map((size) => Math.abs(size ?? 0)));
  return [Math.min(...centers) - 5 * (width || 1), Math.max(...centers) + 5 * (width || 1)];
}

function table(rows: readonly (readonly [string, unknown])[]): string {
  const width = Math.max(...rows.map(([key]) => key.length));
  return rows.map(([key, value]) => `${key.padEnd(width)}  ${value}`).join("\n");
}

const settings = (params: Curve["params"]): string =>
  Object.entries(params).map(([key, value]) => `${key}=${value}`).join(" ");

const toJson = (result: unknown): string => JSON.stringify(result, spellNonFinite);

function listModels({ x, param, json }: Flags): void {
  if (x || param) throw new InputError("--x and --param need a model's name", "For example: model gaussian --x 0,1.5");
  if (json) print(toJson(Object.fromEntries(MODELS.map((model) => [model.name, makeCurve(model, {}).params]))));
  else print(table(MODELS.map(({ name, defaults }) => [name, settings(defaults)])));
}

export const model: Verb = {
  name: "model",
  description: "Evaluate and plot one of the detectors' curves, or list them all.",
  example: "gaussian --param sigma=0.5 --x 0,1.5",
  declare(command): void {
    command.argument("[NAME]", "a model, or lmfit's name for its class")
      .option("--x <A,B|FROM:TO:POINTS>", "where to evaluate it (default: around its centre)", xFlag)
      .option("--param <KEY=VALUE>", "in place of a default; may be repeated", paramFlag)
      .option("--json", "print the result as one JSON value");
  },
  run([name], flags: Flags): void {
    if (name === undefined) return listModels(flags);
    const given = Object.fromEntries(flags.param ?? []);
    const faults = curveModels.faults({ model: name, params: given });
    if (faults.length > 0) throw new InputError(faults.map(({ message }) => ({ severity: "error", message })));
    const chosen = findModel(name)!;
    const curve = makeCurve(chosen, given);
    const natural = naturalRange(chosen.name, curve);
    const x = flags.x ?? evenly(...natural, PLOT_POINTS);
    const y = Array.from(curve.over(Float64Array.from(x)));
    if (flags.json) return print(toJson({ x, y, params: curve.params }));

    const sorted = Float64Array.from(x).sort();
    const [from, to] = sorted[0] < sorted.at(-1)! ? [sorted[0], sorted.at(-1)!] : natural;
    const drawn = curve.over(Float64Array.from(evenly(from, to, PLOT_POINTS)));
    print(plotLine(drawn, { name: "x", from, to }, { name: chosen.name }));
    print(`\n${table(Object.entries(curve.params))}`);
    if (x.length <= MOST_ROWS) {
      print(`\n${table([["x", "y"], ...x.map((at, index) => [String(at), y[index]] as const)])}`);
    }
  },
};
