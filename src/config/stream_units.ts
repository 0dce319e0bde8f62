import type { ConnectionParams, FileInputParams, ModelParams } from "../devices/mod.ts";
import { portsOf, unitsOf } from "../kernel/mod.ts";
import {
  type Channel,
  type ComponentSpec,
  conversionBetween,
  parseUnit,
  type Place,
  type StreamStep,
  type WireSpec,
} from "../spec/mod.ts";
import { tableHeader } from "../storage/mod.ts";
import type { System } from "./resolve_wires.ts";

type FieldUnits = readonly (string | undefined)[] | undefined;

function declaredUnits({ field_units, datatype }: Pick<Channel, "field_units" | "datatype">): FieldUnits {
  return field_units ??
    (Array.isArray(datatype?.items)
      ? datatype.items.map(({ units }) => units)
      : datatype?.units
      ? [datatype.units]
      : undefined);
}

function headerOf(
  { path, filetype, format_str, options }: FileInputParams,
): { names?: readonly string[]; units?: FieldUnits } | undefined {
  try {
    return filetype === "table" && Deno.statSync(path).isFile
      ? tableHeader(path, { filetype, format_str, ...options })
      : undefined;
  } catch {
    // The run will say what is wrong with the file.
    return undefined;
  }
}

function afterSteps(units: FieldUnits, steps: readonly StreamStep[] = []): FieldUnits {
  return steps.reduce((before: FieldUnits, step) => {
    if (step.type === "select_scalar") {
      return typeof step.index === "string" ? undefined : before && [before.at(step.index ?? 0)];
    }
    if (step.type === "shape") return declaredUnits(step) ?? before;
    return /^filter|^(array|pandas|map|map_fields)$/.test(step.type) ? before : undefined;
  }, units);
}

/** Follows each field's units from where they are known, through connections, to wherever others are asked for. */
export function checkStreamUnits(
  all: readonly ComponentSpec[],
  wires: readonly WireSpec[],
  { components, types, problems }: System,
): void {
  const compare = (have: FieldUnits, want: FieldUnits, at: Place | undefined, source: string, target: string): void => {
    const index =
      have?.findIndex((units, at) =>
        units && want?.[at] && parseUnit(units) && parseUnit(want[at]) && !conversionBetween(units, want[at])
      ) ?? -1;
    if (index >= 0) {
      problems.error(
        at,
        `${target} takes ${want![index]}, but ${source} sends ${have![index]}`,
        "They measure different things.",
      );
    }
  };
  const follow = (
    component: string,
    port: string,
    units: FieldUnits,
    source: string,
    seen: readonly string[],
  ): void => {
    for (
      const { to, at } of units ? wires.filter(({ from }) => from.component === component && from.port === port) : []
    ) {
      const reader = components.get(to.component)!;
      const { name, type, params, inputUnits } = reader;
      const input = portsOf(types.get(type)!, "inputs", reader).get(to.port);
      const channel = type === "yggdrasil"
        ? (params as ModelParams).receives[to.port]
        : type === "file-output"
        ? params as Channel
        : undefined;
      const wanted = channel
        ? declaredUnits(channel)
        : [inputUnits?.[to.port] ?? (input && unitsOf(types.get(type)!, reader, input))];
      // A wire between two ports that both declare units has been judged like any other.
      if (!problems.all.some((problem) => problem.at === at)) {
        compare(afterSteps(units, channel?.steps), wanted, at, source, `${name}.${to.port}`);
      }
      if (type !== "connection" || seen.includes(name)) continue;
      const { sources, steps, targets, input_pattern, output_pattern } = params as ConnectionParams;
      const middle = input_pattern === "gather"
        ? undefined
        : afterSteps(afterSteps(units, sources[+to.port.slice(3) - 1].steps), steps);
      targets.forEach((target, index) => {
        const part = output_pattern === "scatter" ? middle && [middle[index]] : middle;
        follow(name, `out_${index + 1}`, afterSteps(part, target.steps), source, [...seen, name]);
      });
    }
  };
  for (const { name, type, params, at } of all) {
    for (const [port, channel] of Object.entries(type === "yggdrasil" ? (params as ModelParams).sends : {})) {
      follow(name, port, afterSteps(declaredUnits(channel), channel.steps), `${name}.${port}`, []);
    }
    if (type !== "file-input") continue;
    const { path, columns, field_names } = params as FileInputParams;
    const { units: own, names } = headerOf(params as FileInputParams) ?? {};
    const asked = declaredUnits(params);
    compare(own, asked, at, path, `${name}.field_units`);
    follow(name, "value", asked ?? own, path, []);
    for (const column of columns) {
      follow(name, column, [(asked ?? own)?.[(field_names ?? names ?? []).indexOf(column)]], path, []);
    }
  }
}
