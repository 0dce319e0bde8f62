/** Answers each model's state at a time with that of all the models, once all that still run have come so far. */

import type { TimesyncParams } from "../../devices/mod.ts";
import { evaluate, parsePython } from "../../spec/mod.ts";
import { type Datum, describeDatum, dtypeOf, inUnits, isText, NdArray, numberIn, unitsIn } from "../../storage/mod.ts";
import type { Task } from "./activity.ts";
import { between, type Method, WINDOW } from "./interpolation.ts";
import type { PythonFunctions } from "./python_functions.ts";
import type { Queue } from "./queue.ts";
import type { Request } from "./rpc.ts";

type State = Map<string, Datum>;

interface Member {
  readonly model: string;
  /** In seconds. */
  reached: number;
  /** By the variables' common names. */
  readonly history: Map<string, { times: number[]; values: Datum[] }>;
}

/** Times that differ by no more than sums of steps do are the same. */
const isBefore = (a: number, b: number): boolean => a < b && !(b - a <= 1e-12 * Math.abs(b));
const isNumeric = (datum: Datum): boolean => dtypeOf(datum) !== undefined && !isText(datum);
const under = <Value>(table: Readonly<Record<string, Value>>, key: string): Value | undefined =>
  Object.hasOwn(table, key) ? table[key] : table["*"];

/** Applies a function of numbers to values, or to arrays item by item, in the units of the first. */
function combine(given: readonly Datum[], formula: (numbers: number[]) => number): Datum {
  const units = given.map(unitsIn).find(Boolean) ?? "";
  const values = given.map((value) => inUnits(value, units));
  const array = values.find((value) => value instanceof NdArray);
  const at = (index: number): number =>
    formula(values.map((one) => numberIn(one instanceof NdArray ? one.at(index) : one)));
  if (values.some((one) => one instanceof NdArray && one.size !== array!.size)) {
    throw new Error("arrays differ in size");
  }
  return inUnits(
    array ? NdArray.of(array.flat().map((_, index) => at(index))).with({ shape: array.shape }) : at(0),
    units,
  );
}

/** A model that has ended keeps its last value. Nothing after the first sample past the time counts, so speed does not. */
function valueAt({ times, values }: { times: number[]; values: Datum[] }, time: number, method: Method): Datum {
  const next = times.findIndex((sampled) => !isBefore(sampled, time));
  if (next <= 0 || !isBefore(time, times[next])) return values.at(next)!;
  if (!isNumeric(values[next])) return values[next - 1];
  const start = Math.max(0, next + 1 - WINDOW);
  return combine(values.slice(start, next + 1), (ys) => between(times.slice(start, next + 1), ys, time, method));
}

export class Timesync {
  readonly #params: TimesyncParams;
  readonly #python: PythonFunctions;
  /** By the name of its process. */
  readonly #members: ReadonlyMap<string, Member>;
  #pending: { request: Request; time: number; state: State }[] = [];

  constructor(params: TimesyncParams, models: ReadonlyMap<string, string>, python: PythonFunctions) {
    [this.#params, this.#python] = [params, python];
    this.#members = new Map(
      models.entries().map(([name, model]) => [name, { model, reached: -Infinity, history: new Map() }]),
    );
  }

  async serve(requests: Queue<Request>, task: Task): Promise<void> {
    for (let request; (request = await requests.take(task));) {
      if (request.reply) await this.#record(request);
      else this.#members.get(request.client)!.reached = Infinity;
      const reached = Math.min(...this.#members.values().map(({ reached }) => reached));
      const due = this.#pending.filter(({ time }) => !isBefore(reached, time));
      this.#pending = this.#pending.filter((one) => !due.includes(one));
      for (const { request: { client, reply, stamp }, time, state } of due) {
        reply!.push({ value: await this.#answer(this.#members.get(client)!.model, time, state), stamp });
      }
      for (const { history } of this.#members.values()) {
        for (const { times, values } of history.values()) {
          const past = times.findLastIndex((time) => time < reached) - WINDOW;
          if (past > WINDOW) { for (const list of [times, values]) list.splice(0, past); }
        }
      }
    }
  }

  async #record(request: Request): Promise<void> {
    const { value, client } = request;
    const [given, state] = Array.isArray(value) ? value : [];
    if (!(state instanceof Map)) {
      throw new Error(`${client} sent ${describeDatum(value)}, and not a time and a mapping`);
    }
    const member = this.#members.get(client)!;
    const time = numberIn(inUnits(given, "s"));
    if (isBefore(time, member.reached)) throw new Error(`${client} went back in time, to ${describeDatum(given)}`);
    member.reached = time;
    const common = new Map(state);
    for (const [base, { alt, alt2base }] of Object.entries(this.#params.synonyms[member.model] ?? {})) {
      if (!alt.every((name) => state.has(name))) continue;
      const args = alt.map((name) => ({ value: state.get(name)! }));
      for (const name of alt) common.delete(name);
      common.set(base, (alt2base ? await this.#python.call(alt2base, args) : args[0]).value);
    }
    for (const [name, item] of common) {
      if (!member.history.has(name)) member.history.set(name, { times: [], values: [] });
      const { times, values } = member.history.get(name)!;
      const at = times.length - Number(times.length > 0 && !isBefore(times.at(-1)!, time));
      [times[at], values[at]] = [time, item];
    }
    this.#pending.push({ request, time, state });
  }

  async #aggregate(name: string, time: number): Promise<Datum | undefined> {
    const values = [...this.#members.values()].filter(({ history }) => history.has(name)).map(({ model, history }) =>
      valueAt(history.get(name)!, time, under(this.#params.interpolation, model) ?? { method: "linear" })
    );
    const how = under(this.#params.aggregation, name) ?? "mean";
    if (values.length === 0) return undefined;
    if (how === "first" || how === "last" || !values.every(isNumeric)) return values.at(how === "last" ? -1 : 0);
    if (how.includes(":")) {
      const units = values.map(unitsIn).find(Boolean) ?? "";
      const series = { value: values.map((value) => inUnits(value, units)) };
      return inUnits((await this.#python.call(how, [series], "aggregate")).value, units);
    }
    // pandas takes the spread of a sample, and numpy that of a population.
    const formulas = {
      count: "len(x)",
      var: "var(x) * len(x) / (len(x) - 1)",
      std: "std(x) * sqrt(len(x) / (len(x) - 1))",
    };
    const formula = parsePython(formulas[how as "var"] ?? `${how}(x)`);
    return combine(values, (numbers) => evaluate(formula, () => numbers) as number);
  }

  /** In the model's own names and units. */
  async #answer(model: string, time: number, own: State): Promise<State> {
    const { synonyms, additional_variables } = this.#params;
    const renamed = Object.entries(synonyms[model] ?? {});
    const answer: State = new Map(own);
    for (const name of new Set([...own.keys(), ...additional_variables[model] ?? []])) {
      const [base = name, synonym] = renamed.find(([base, { alt }]) => alt.includes(name) || base === name) ?? [];
      const value = await this.#aggregate(base, time);
      if (value === undefined) continue;
      const converted = synonym?.base2alt ? (await this.#python.call(synonym.base2alt, [{ value }])).value : value;
      const names = synonym?.alt ?? [name];
      for (const [at, key] of names.entries()) {
        const item = names.length > 1 ? (converted as Datum[])[at] : converted;
        const units = unitsIn(own.get(key) ?? null);
        answer.set(key, units ? inUnits(item, units) : item);
      }
    }
    return answer;
  }
}
