import { type DeviceType, portsOf } from "../kernel/mod.ts";
import { signalsOf } from "../signals/mod.ts";
import { asWritten, formatDuration, metaOf, type z } from "../spec/mod.ts";
import { type JsonSchema, writtenAs } from "./editor_schema.ts";

/** A parameter, a port or a signal. */
export interface Member {
  /** In words. */
  readonly kind: string;
  readonly description?: string;
  readonly units?: string;
  readonly required?: boolean;
  readonly default?: unknown;
  /** While it runs. */
  readonly writable?: boolean;
}

type Members = Record<string, Member>;

export interface TypeDescription extends Pick<DeviceType, "type" | "description" | "main" | "move" | "trigger"> {
  readonly params: Members;
  readonly inputs: Members;
  readonly any_inputs: boolean;
  readonly outputs: Members;
  /** Those that are neither parameters nor mere outputs. */
  readonly signals: Members;
}

const WORDS: Record<string, string> = { string: "text", array: "list", object: "mapping" };

function kindOf(schema: JsonSchema): string {
  if (schema.title === "duration") return "duration";
  const choices = schema.enum ?? ("const" in schema ? [schema.const] : undefined);
  if (choices) return choices.map((choice) => `\`${choice}\``).join(", ");
  const options = schema.anyOf ?? schema.oneOf;
  if (options) return [...new Set(options.filter(({ type }) => type !== "null").map(kindOf))].join(" or ");
  const { type = "any", minimum = -Infinity, maximum = Infinity, exclusiveMinimum } = schema;
  const word = WORDS[type as string] ?? String(type);
  const [low, high] = [minimum > Number.MIN_SAFE_INTEGER, maximum < Number.MAX_SAFE_INTEGER];
  if (low && high) return `${word} ${minimum} to ${maximum}`;
  if (exclusiveMinimum !== undefined) return `${word} > ${exclusiveMinimum}`;
  return low ? `${word} ≥ ${minimum}` : high ? `${word} ≤ ${maximum}` : word;
}

function member(schema: z.ZodType): Member {
  const { description, units, format } = metaOf(schema);
  const kind = format ?? kindOf(writtenAs(schema));
  return { kind, description, units: format === "duration" ? undefined : units };
}

function withDefault(schema: z.ZodType): Member {
  const { success, data } = schema.safeParse(undefined);
  const about = member(schema);
  if (data === undefined) return { ...about, required: !success };
  const fallback = about.kind === "duration" ? formatDuration(data as number) : asWritten(schema, data);
  return { ...about, required: false, default: fallback };
}

/** A part that follows from a parameter with no default cannot be told, and is left empty. */
function members<Entry>(list: () => Iterable<[string, Entry]>, about: (entry: Entry, name: string) => Member): Members {
  let entries: [string, Entry][];
  try {
    entries = [...list()];
  } catch {
    return {};
  }
  return Object.fromEntries(entries.map(([name, entry]) => [name, about(entry, name)]));
}

/** All that a declaration tells, with ports and units as they are at the default parameters. */
export function describeType(device: DeviceType): TypeDescription {
  const { type, description, main, move, trigger, settings = [] } = device;
  const shape = Object.entries(device.params.shape) as [string, z.ZodType][];
  const params = Object.fromEntries(shape.map(([name, schema]) => [name, schema.safeParse(undefined).data]));
  const spec = { name: type, type, params };
  return {
    type,
    description,
    params: members(() => shape, (schema, name) => ({ ...withDefault(schema), writable: settings.includes(name) })),
    inputs: members(() => portsOf(device, "inputs", spec), ({ schema }) => withDefault(schema)),
    any_inputs: device.anyInputs === true,
    outputs: members(() => portsOf(device, "outputs", spec), ({ schema }) => member(schema)),
    signals: members(
      () => [...signalsOf(device, spec)].filter(([, { origin }]) => origin === "signal"),
      ({ schema, description, units, writable }) => ({ ...member(schema), description, units, writable }),
    ),
    main,
    move,
    trigger,
  };
}

/** The parts that have members, each as rows of name, kind, default and description. */
export function tablesOf(about: TypeDescription): [title: string, rows: string[][]][] {
  const row = ([name, { kind, units, required, writable, description = "", ...rest }]: [string, Member]): string[] => {
    const plain = typeof rest.default === "string" && rest.default.trim() !== "" && !/\p{Cc}/u.test(rest.default);
    const fallback = required ? "required" : plain ? rest.default as string : JSON.stringify(rest.default) ?? "";
    const short = fallback.length > 48 ? `${fallback.slice(0, 47)}…` : fallback;
    return [name, `${kind}${units ? ` (${units})` : ""}${writable ? ", writable" : ""}`, short, description];
  };
  const parts = { Parameter: about.params, Input: about.inputs, Output: about.outputs, Signal: about.signals };
  return Object.entries(parts).flatMap(([title, part]) => {
    const rows = Object.entries(part).map(row);
    return rows.length > 0 ? [[title, rows] as [string, string[][]]] : [];
  });
}

/** What the device's bare name means, as sentences. */
export function rolesOf({ main, move, trigger, any_inputs }: TypeDescription): string {
  return [
    any_inputs && "It takes inputs of any name.",
    main && `Its main reading is \`${main}\`.`,
    move && `As an axis it is moved by \`${move}\`.`,
    trigger && `A scan triggers it by \`${trigger}\`.`,
  ].filter(Boolean).join(" ");
}
