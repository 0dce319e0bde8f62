/** What can be told of streams before a run, whichever files their components came from. */

import { existsSync } from "node:fs";
import type { ConnectionParams, FileInputParams, ModelParams, TimesyncParams } from "../devices/mod.ts";
import {
  type Channel,
  type CheckpointSpec,
  type ComponentSpec,
  conversionBetween,
  type Place,
  type PortAddress,
  STREAM_TYPES,
  type StreamStep,
  suggest,
  whyUnsavable,
  type WireSpec,
  writeCheckpoints,
} from "../spec/mod.ts";
import { parseFormat, tableHeader, writeFormatted } from "../storage/mod.ts";
import type { System } from "./resolve_wires.ts";

const FOLLOWED = ["table", "ascii"];
const isAt = (address: PortAddress, component: string, port: string): boolean =>
  address.component === component && address.port === port;

/** Where a parameter was written. */
function placeOf({ drafts }: System, { name, at }: ComponentSpec, ...path: (string | number)[]): Place | undefined {
  return path.reduce((part, key) => part?.parts?.get(`${key}`), drafts.get(name)?.params)?.at ?? at;
}

function checkModel(
  model: ComponentSpec,
  all: readonly ComponentSpec[],
  wires: readonly WireSpec[],
  system: System,
): void {
  const { name } = model;
  const { receives, sends, server, client_of = [], timesync = [] } = model.params as ModelParams;
  const error = (message: string, hint: string | undefined, ...path: (string | number)[]): void =>
    system.problems.error(placeOf(system, model, ...path), message, hint);
  for (const [port, { default_json }] of Object.entries(receives)) {
    if (default_json !== undefined || system.drafts.get(name)!.inputs.get(port)) continue;
    error(
      `${name}'s input "${port}" is connected to nothing`,
      'Give it a connection, a "default_file" or a "default_value".',
      "receives",
      port,
    );
  }
  // Beside devices an output is also a signal, which a scan may read.
  for (const port of all.length === system.drafts.size ? Object.keys(sends) : []) {
    if (wires.some(({ from }) => isAt(from, name, port))) continue;
    error(
      `${name}'s output "${port}" is connected to nothing`,
      'Give it a connection or a "default_file".',
      "sends",
      port,
    );
  }
  if (server && !all.some(({ params }) => (params as ModelParams).client_of?.includes(name))) {
    error(`${name} is a server without clients`, `Give a model "client_of: ${name}", or its file too.`, "server");
  }
  for (
    const [key, wanted, what] of [["client_of", client_of, "server"], ["timesync", timesync, "timesync model"]] as const
  ) {
    const known = all.filter(({ type, params }) => key === "timesync" ? type === key : params.server).map(({ name }) =>
      name
    );
    wanted.forEach((other, at) => {
      if (!known.includes(other)) {
        error(`${name}: there is no ${what} "${other}"`, suggest(other, known, "There are"), key, at);
      }
    });
  }
}

function checkTimesync(component: ComponentSpec, all: readonly ComponentSpec[], system: System): void {
  const members = all.filter(({ params }) => (params as ModelParams).timesync?.includes(component.name)).map((
    { name },
  ) => name);
  for (const key of ["synonyms", "interpolation", "additional_variables"] as const) {
    for (
      const model of Object.keys((component.params as TimesyncParams)[key]).filter((name) =>
        name !== "*" && !members.includes(name)
      )
    ) {
      const message = `${component.name}.${key} names ${model}, which does not join it`;
      system.problems.error(placeOf(system, component, key, model), message, suggest(model, members, "Its models"));
    }
  }
}

function checkFile(file: ComponentSpec, all: readonly ComponentSpec[], system: System): void {
  const { path, is_series, wait_for_creation, append, filetype, options } = file.params as FileInputParams;
  const error = (key: string, message: string, hint?: string): void =>
    system.problems.error(placeOf(system, file, key), message, hint);
  if (is_series && parseFormat(path).fields.length !== 1) {
    return error("path", `${path} is a series, and must hold one %d`);
  }
  if (file.type === "file-output") {
    const twin = all.find((other) => other !== file && other.params.path === path && !other.params.append);
    if (twin?.type === file.type && all.indexOf(twin) < all.indexOf(file)) {
      error("path", `${twin.name} writes ${path} already`);
    }
    if (twin?.type === "file-input") {
      error("path", `${path} is both read and written`, 'Name another file, or follow it with "append".');
    }
    return;
  }
  const first = is_series ? writeFormatted([0], path) : path;
  if (
    !existsSync(first) && !wait_for_creation &&
    !all.some((other) => other.type === "file-output" && other.params.path === path)
  ) {
    error("path", `the input file ${first} does not exist`, "A path is relative to the file that gives it.");
  }
  if (append && !FOLLOWED.includes(filetype) && options?.read_meth !== "readline") {
    error(
      "append",
      `"append" is not supported for reading a ${filetype} file`,
      "Only a file that is read line by line can be followed.",
    );
  }
}

type FieldUnits = readonly (string | undefined)[] | undefined;

function declaredUnits({ field_units, datatype }: Pick<Channel, "field_units" | "datatype">): FieldUnits {
  return field_units ??
    (Array.isArray(datatype?.items)
      ? datatype.items.map(({ units }) => units)
      : datatype?.units
      ? [datatype.units]
      : undefined);
}

function headerUnits({ path, filetype, format_str, options }: FileInputParams): FieldUnits {
  try {
    return filetype === "table" && Deno.statSync(path).isFile
      ? tableHeader(path, { filetype, format_str, ...options }).units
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
function checkUnits(all: readonly ComponentSpec[], wires: readonly WireSpec[], { components, problems }: System): void {
  const compare = (have: FieldUnits, want: FieldUnits, at: Place | undefined, source: string, target: string): void => {
    const index = have?.findIndex((units, at) => units && want?.[at] && !conversionBetween(units, want[at])) ?? -1;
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
    for (const { to, at } of units ? wires.filter(({ from }) => isAt(from, component, port)) : []) {
      const { name, type, params, inputUnits } = components.get(to.component)!;
      const channel = type === "yggdrasil"
        ? (params as ModelParams).receives[to.port]
        : type === "file-output"
        ? params as Channel
        : undefined;
      const wanted = channel ? declaredUnits(channel) : [inputUnits?.[to.port]];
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
    const [own, asked] = [headerUnits(params as FileInputParams), declaredUnits(params)];
    compare(own, asked, at, params.path as string, `${name}.field_units`);
    follow(name, "value", asked ?? own, params.path as string, []);
  }
}

export function checkStreams(system: System, wires: readonly WireSpec[], checkpoints: CheckpointSpec): void {
  const all = [...system.components.values()].filter(({ type, unavailable }) =>
    STREAM_TYPES.includes(type) && !unavailable
  );
  // With a faulty one missing, the others would be reported as lacking it.
  if (all.length === 0 || system.components.size < system.drafts.size) return;
  for (const component of all) {
    if (component.type === "yggdrasil") checkModel(component, all, wires, system);
    else if (component.type === "timesync") checkTimesync(component, all, system);
    else if (component.type !== "connection") checkFile(component, all, system);
  }
  checkUnits(all, wires, system);
  const refusal = writeCheckpoints(checkpoints) && whyUnsavable(all);
  if (refusal) {
    system.problems.error(all[0].at, `checkpoints are asked for, but ${refusal}`, 'Leave out "checkpoints".');
  }
}
