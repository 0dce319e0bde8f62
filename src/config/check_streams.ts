/** What can be told of streams before a run, whichever files their components came from. */

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { FileInputParams, ModelParams, TimesyncParams } from "../devices/mod.ts";
import {
  buildFilesOf,
  type CheckpointSpec,
  COMPILED_LANGUAGES,
  type ComponentSpec,
  languageOfSource,
  type Place,
  type Problem,
  STREAM_TYPES,
  suggest,
  whyUnsavable,
  type WireSpec,
  writeCheckpoints,
} from "../spec/mod.ts";
import { parseFormat, writeFormatted } from "../storage/mod.ts";
import type { System } from "./resolve_wires.ts";
import { checkStreamUnits } from "./stream_units.ts";

const FOLLOWED = ["table", "ascii"];

/** Where a parameter was written. */
function placeOf({ drafts }: System, { name, at }: ComponentSpec, ...path: (string | number)[]): Place | undefined {
  return path.reduce((part, key) => part?.parts?.get(`${key}`), drafts.get(name)?.params)?.at ?? at;
}

/** yggvalidate passes these too, since a file is often checked away from its models. So they only stop a run. */
function refusalsOf(model: ComponentSpec, system: System): Problem[] {
  const params = model.params as ModelParams;
  const { language, working_dir, args, build, interpreter } = params;
  const refusal = (why: string, ...path: (string | number)[]): Problem[] => [
    { severity: "error", at: placeOf(system, model, ...path), message: `${model.name} cannot be run: ${why}` },
  ];
  const missing = (file: string, ...path: (string | number)[]): Problem[] =>
    existsSync(resolve(working_dir, file)) ? [] : refusal(`${resolve(working_dir, file)} does not exist`, ...path);
  if (params.refused) return refusal(params.refused, "refused");
  if (!existsSync(working_dir)) return missing(".", "working_dir");
  if (language === "make" || language === "cmake") {
    const files = buildFilesOf(params);
    return files.some((file) => existsSync(file)) ? [] : missing(files[0], "args", 0);
  }
  // A program may be on PATH, or be made by another model's build, and a flag names no file.
  if (language === "executable" || interpreter?.length === 0 || args[0].startsWith("-")) return [];
  const written = languageOfSource(args[0]);
  const isCompiled = (one?: string): boolean => COMPILED_LANGUAGES.some((known) => known === one);
  if (written && written !== language && !(isCompiled(written) && isCompiled(language))) {
    return refusal(`its language is ${language}, but ${args[0]} is a source file in ${written}`, "args", 0);
  }
  if (!isCompiled(language)) return missing(args[0], "args", 0);
  return [
    ...args.flatMap((word, at) => isCompiled(languageOfSource(word)) ? missing(word, "args", at) : []),
    ...build?.source_files?.flatMap((file, at) => missing(file, "build", "source_files", at)) ?? [],
  ];
}

function checkChannels(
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
    if (wires.some(({ from }) => from.component === name && from.port === port)) continue;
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

/** Gives the models that cannot be run, with their `refusals`. With `modelOnly`, channels need lead nowhere. */
export function checkStreams(
  system: System,
  wires: readonly WireSpec[],
  checkpoints: CheckpointSpec,
  modelOnly = false,
): ComponentSpec[] {
  const all = [...system.components.values()].filter(({ type, unavailable }) =>
    STREAM_TYPES.includes(type) && !unavailable
  );
  // With a faulty one missing, the others would be reported as lacking it.
  if (all.length === 0 || system.components.size < system.drafts.size) return [];
  for (const component of all) {
    if (component.type.startsWith("file-")) checkFile(component, all, system);
    else if (modelOnly) continue;
    else if (component.type === "yggdrasil") checkChannels(component, all, wires, system);
    else if (component.type === "timesync") checkTimesync(component, all, system);
  }
  checkStreamUnits(all, wires, system);
  const refusal = writeCheckpoints(checkpoints) && whyUnsavable(all);
  if (refusal) {
    system.problems.error(all[0].at, `checkpoints are asked for, but ${refusal}`, 'Leave out "checkpoints".');
  }
  return all.filter(({ type }) => type === "yggdrasil").flatMap((model) => {
    const refusals = refusalsOf(model, system);
    for (const { at, message } of refusals) system.problems.warn(at, message);
    return refusals.length > 0 ? [{ ...model, refusals }] : [];
  });
}
