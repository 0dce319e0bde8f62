/** Transforms and filters, as sinks in front of other sinks. */

import { describeFailure, RunError, type StreamStep } from "../../spec/mod.ts";
import { columnsOf, fieldsOf, labelled, type Message, namedFields, NdArray, rowsOf } from "../../storage/mod.ts";
import type { PythonFunctions } from "./python_functions.ts";
import { inTurn, type Sink, type Stamped } from "./queue.ts";
import { shaped, unwrapped } from "./shape.ts";
import { compileStatement, isTrue, partOf } from "./statement.ts";

/** Gives the messages that take the place of one. */
type Step = (message: Message) => readonly Message[] | Promise<readonly Message[]>;

function selected(message: Message, names: readonly string[], asScalar = false): Message {
  const values = names.map((name) => partOf(message, [name]));
  if (asScalar && names.length === 1) return { value: values[0] };
  if (message.value instanceof Map) return { value: new Map(names.map((name, at) => [name, values[at]])) };
  return { value: values, names, form: message.form };
}

function renamed(message: Message, map: Readonly<Record<string, string>>): Message {
  const fields = namedFields(message);
  const names = Array.from(fields.keys(), (name) => Object.hasOwn(map, name) ? map[name] : name);
  return labelled(message.value instanceof Map ? { value: [...fields.values()] } : message, { field_names: names });
}

function iterated(message: Message): Message[] {
  const { value, names, format } = message;
  const isTable = Array.isArray(value) && value.length > 0 && value.every((field) => field instanceof NdArray);
  if (isTable && (names || format || message.form)) {
    return Array.from(rowsOf(message), (value) => ({ value, names, format }));
  }
  return (value instanceof NdArray ? value.items() : fieldsOf(message).fields).map((value) => ({ value }));
}

function compile(step: StreamStep, python: PythonFunctions): Step {
  switch (step.type) {
    case "statement":
    case "filter_statement": {
      const statement = compileStatement(step.statement);
      if (step.type === "filter_statement") return (message) => isTrue(statement(message)) ? [message] : [];
      return (message) => {
        const value = statement(message);
        // A number that came from a column is still of that column.
        const isSame = fieldsOf({ value }).fields.length === message.names?.length && !(value instanceof Map);
        return [{ value, names: isSame ? message.names : undefined }];
      };
    }
    case "function":
      return async (message) => [await python.call(step.function, [message])];
    case "filter_function":
      return async (message) => {
        const argument = message.form ? message : { value: unwrapped(message.value) };
        return isTrue((await python.call(step.function, [argument], "filter")).value) ? [message] : [];
      };
    case "select_fields":
      return (message) => [selected(message, step.selected, step.single_as_scalar)];
    case "select_scalar":
      return (message) => [{ value: partOf(message, [step.index ?? 0]) }];
    case "map_fields":
      return (message) => {
        const result = renamed(message, step.map);
        return [message.value instanceof Map ? { value: namedFields(result) } : result];
      };
    case "map":
      return (message) => [{ value: namedFields(labelled(message, step)) }];
    case "array":
    case "pandas":
      return (given) => {
        const message = labelled(given, step);
        const form = step.type === "array" ? "records" : "pandas";
        return [{ value: columnsOf(message), names: fieldsOf(message).names, format: message.format, form }];
      };
    case "iterate":
      return iterated;
    case "shape":
      return (message) => [shaped(message, step)];
  }
}

/** `where` names the channel or connection in errors. */
export function throughSteps(steps: readonly StreamStep[], target: Sink, where: string, python: PythonFunctions): Sink {
  return steps.reduceRight((next: Sink, given): Sink => {
    const step = compile(given, python);
    const what = "statement" in given ? `"${given.statement}": ` : given.type === "shape" ? "" : `${given.type}: `;
    const fail = (cause: unknown): never => {
      throw new RunError(`${where}: ${what}${describeFailure(cause)}`, { cause });
    };
    return {
      put(message: Stamped, task): void | Promise<void> {
        const pass = (results: readonly Message[]): void | Promise<void> =>
          inTurn(results, (result) => next.put({ ...result, stamp: message.stamp }, task));
        let results;
        try {
          results = step(message);
        } catch (cause) {
          return fail(cause);
        }
        return results instanceof Promise ? results.then(pass, fail) : pass(results);
      },
      end: () => next.end(),
      get isClosed(): boolean {
        return next.isClosed;
      },
    };
  }, target);
}
