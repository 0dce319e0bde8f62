import { existsSync } from "node:fs";
import { type Problems, type Sourced, suggest } from "../../../spec/mod.ts";
import type { ChannelEntry } from "./channels.ts";
import { Entry, itemsOf, mapOf } from "./entries.ts";
import { FILE_KEYS, type FileEnd, fileEnd, fileEntry } from "./files.ts";
import type { ModelEntry } from "./models.ts";
import { checkTransport, datatypeOf, labelsOf, shapeStep, statusKeyOf, stepsFor } from "./steps.ts";

const CONNECTION_TYPES = ["connection", "file_input", "file_output", "input", "output", "rpc_request", "rpc_response"];

export interface End {
  readonly at: Sourced["at"];
  readonly channel?: ChannelEntry;
  /** From `MODEL:CHANNEL::VARIABLE`. */
  readonly variable?: string;
  readonly file?: FileEnd;
  readonly steps: readonly Sourced[];
  readonly printsStatus?: Sourced;
}

export interface Connection {
  readonly at: Sourced["at"];
  readonly sources: readonly End[];
  readonly targets: readonly End[];
  /** Its patterns, and its own steps. */
  readonly patterns?: Readonly<Record<string, Sourced | undefined>>;
  readonly steps?: readonly Sourced[];
  readonly printsStatus?: Sourced;
}

const fullName = ({ model, name }: ChannelEntry): string => `${model}:${name}`;

function named(channels: readonly ChannelEntry[], name: string): ChannelEntry[] {
  const declared = channels.filter((one) => fullName(one) === name || one.name === name && !one.isImplicit);
  return declared.length > 0 ? declared : channels.filter((one) => one.name === name);
}

/** An end that names no channel is a file. Undefined after reporting what is wrong. */
function endOf(
  written: Sourced,
  connection: Entry,
  folder: string,
  models: readonly ModelEntry[],
  isSource: boolean,
  isFile: boolean,
): End | undefined {
  const { problems } = connection;
  const [owner, what] = [`a connection's ${isSource ? "input" : "output"}`, isSource ? "output" : "input"];
  const entry = new Entry(owner, written, problems);
  const full = entry.text("name");
  if (!full) return void entry.error("name", `${owner} has no name`);
  const [name, variable] = full.split("::");
  const [own, opposite] = [isSource, !isSource].map((side) =>
    models.flatMap((model) => side ? model.outputs : model.inputs)
  );
  const [channel, second] = isFile ? [] : named(own, name);
  if (second) {
    return void entry.error(
      "name",
      `several models have an ${what} "${name}"`,
      `Write ${fullName(channel)} or ${fullName(second)}.`,
    );
  }
  if (channel) {
    checkTransport(entry);
    const steps = stepsFor(entry, isSource ? "receives" : "sends", entry.folder(folder));
    const shape = shapeStep(entry, { ...labelsOf(entry), datatype: datatypeOf(entry) });
    const printsStatus = statusKeyOf(entry);
    entry.reportRest("error");
    return {
      at: entry.at,
      channel,
      variable,
      printsStatus,
      steps: isSource ? [...shape, ...steps] : [...steps, ...shape],
    };
  }

  const inherited = FILE_KEYS.flatMap((key) => connection.raw(key) ? [[key, connection.raw(key)!] as const] : []);
  const asFile = fileEntry(owner, written, problems, inherited);
  const file = fileEnd(asFile, asFile.text("name")!, isSource, folder);
  const isMeantForChannel = models.some((model) => name.startsWith(`${model.name}:`)) ||
    !/[./]/.test(name) &&
      (isSource ? !existsSync(file?.path ?? "") : named(opposite, name).some(({ isImplicit }) => !isImplicit));
  if (!isFile && !asFile.parts.has("filetype") && isMeantForChannel) {
    const names = own.map((one) => name.includes(":") || one.isImplicit ? fullName(one) : one.name);
    return void entry.error("name", `"${name}" is no model's ${what}`, suggest(name, names, `The models' ${what}s`));
  }
  asFile.reportRest("error");
  return file && { at: entry.at, file, steps: file.steps };
}

/** Undefined after reporting what is wrong. */
export function connectionOf(
  written: Sourced,
  around: string,
  models: readonly ModelEntry[],
  problems: Problems,
): Connection | undefined {
  if (!written.parts) {
    return void problems.error(written.at, 'a connection must be a mapping with "input" and "output"');
  }
  const entry = new Entry("a connection", written, problems);
  const folder = entry.folder(around);
  const [sources, targets] = ["input", "output"].map((side) => {
    const ends = [`${side}s`, `${side}_files`].flatMap((key) =>
      itemsOf(entry.raw(key)).map((item) => endOf(item, entry, folder, models, side === "input", key.endsWith("files")))
    );
    if (ends.length === 0) entry.error(`${side}s`, `a connection has no ${side}`);
    return ends;
  });
  const type = entry.text("connection_type") ?? "connection";
  if (!CONNECTION_TYPES.includes(type)) {
    entry.error("connection_type", `there is no connection type "${type}"`, suggest(type, CONNECTION_TYPES, "Types"));
  }
  if (!/^(Connection|Input|Output)Driver$/.test(entry.text("driver") ?? "ConnectionDriver")) {
    entry.refuse("driver", 'Give a "filetype".');
  }
  entry.refuse("args", "The inputs and outputs say what is connected.");
  checkTransport(entry);
  const ends = [...sources, ...targets];
  const isLabelled = sources.every((end) => end?.channel) && targets.some((end) => end?.channel);
  const shape = shapeStep(entry, { ...isLabelled && labelsOf(entry), datatype: datatypeOf(entry) });
  const steps = [...stepsFor(entry, "receives", folder), ...shape];
  const patterns = { input_pattern: entry.raw("input_pattern"), output_pattern: entry.raw("output_pattern") };
  if (type.startsWith("rpc")) entry.warnIdle("connection_type", 'calls are declared by "is_server" and "client_of"');
  const printsStatus = statusKeyOf(entry);
  if (ends.includes(undefined) || entry.faulty) return undefined;
  if (ends.every((end) => end!.file)) {
    return void entry.error(
      "inputs",
      "a connection cannot lead from a file to a file",
      "One end must be a model's channel.",
    );
  }
  entry.reportRest("error");
  return { at: entry.at, sources: sources as End[], targets: targets as End[], patterns, steps, printsStatus };
}

/** What old-style drivers and default files connect, given the channels that are connected already. */
export function impliedConnections(models: readonly ModelEntry[], connected: ReadonlySet<ChannelEntry>): Connection[] {
  const [inputs, outputs] = [models.flatMap(({ inputs }) => inputs), models.flatMap(({ outputs }) => outputs)];
  const endFor = (channel: ChannelEntry): End => ({ at: channel.options.at, channel, steps: [] });
  const pairs = [...new Set(outputs.flatMap(({ pairedBy }) => pairedBy ?? []))].map((key) => {
    const [sources, targets] = [outputs, inputs].map((all) =>
      all.filter(({ pairedBy }) => pairedBy === key).map(endFor)
    );
    return { at: sources[0].at, sources, targets };
  });
  const files = [...inputs, ...outputs].filter((one) => one.file && !(one.isDefault && connected.has(one))).map(
    (channel) => {
      const { at } = channel.options;
      const ends = [[{ at, file: channel.file, steps: channel.file!.steps }], [endFor(channel)]];
      const [sources, targets] = inputs.includes(channel) ? ends : ends.reverse();
      return { at, sources, targets };
    },
  );
  return [...pairs.filter(({ targets }) => targets.length > 0), ...files];
}

/** The step that picks one variable of an output: by its place among those declared, or else by its name. */
export function selection({ channel, variable, at }: End): Sourced[] {
  if (variable === undefined || !channel) return [];
  const declared = (channel.options.parts!.get("vars")?.value as { name: string }[] | undefined)?.map(({ name }) =>
    name
  );
  if (declared?.length === 1 && declared[0] === variable) return [];
  return [
    mapOf(at, { type: "select_scalar", index: declared?.includes(variable) ? declared.indexOf(variable) : variable }),
  ];
}
