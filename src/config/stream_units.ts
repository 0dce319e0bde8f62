import type { ConnectionParams, FileInputParams, ModelParams } from "../devices/mod.ts";
import { portsOf, unitsOf } from "../kernel/mod.ts";
import {
  type Channel,
  type ComponentSpec,
  conversionBetween,
  parseUnit,
  type Place,
  type PortAddress,
  type Problems,
  type StreamStep,
  type WireSpec,
} from "../spec/mod.ts";
import { strayCell, tableHeader } from "../storage/mod.ts";
import type { System } from "./resolve_wires.ts";

type Texts = readonly (string | undefined)[];

/** What is known of a message's fields. A mapping's have no order, so they are `keyed` and only compared by name. */
interface Fields {
  readonly units?: Texts;
  readonly names?: Texts;
  readonly keyed?: boolean;
}

function declared(
  { field_names: names, field_units, datatype }: Pick<Channel, "field_names" | "field_units" | "datatype">,
): Fields {
  const { items, properties, units } = datatype ?? {};
  if (field_units) return { names, units: field_units };
  if (properties) {
    return {
      names: Object.keys(properties),
      units: Object.values(properties).map(({ units }) => units),
      keyed: true,
    };
  }
  return { names, units: Array.isArray(items) ? items.map(({ units }) => units) : units ? [units] : undefined };
}

/** A function's variables may each have units, unless some only tell the size of another. */
function declaredBy(model: ModelParams, channel: Channel): Fields {
  const [own, { vars }] = [declared(channel), channel];
  if (own.units || !model.function || !vars || channel.length_map) return own;
  if (vars.some(({ name }) => /(^|_)(length|len|ndim|shape)(_|$)/.test(name))) return own;
  return { names: vars.map(({ name }) => name), units: vars.map(({ datatype }) => datatype?.units) };
}

/** Warns of a table that will likely not be read as it was meant. */
function headerOf({ path, filetype, format_str, options }: FileInputParams, problems: Problems): Fields | undefined {
  try {
    if (filetype !== "table" || !Deno.statSync(path).isFile) return undefined;
    const header = tableHeader(path, { filetype, format_str, ...options });
    const stray = strayCell(path, { filetype, ...options }, header);
    if (stray) problems.warn({ file: path, line: stray.line }, stray.message, stray.hint);
    return header;
  } catch {
    // The run will say what is wrong with the file.
    return undefined;
  }
}

function afterStep(fields: Fields, step: StreamStep): Fields {
  const { units, names, keyed } = fields;
  const named = (name: string): string | undefined => units?.[names?.indexOf(name) ?? -1];
  if (step.type === "select_scalar") {
    return {
      units: [typeof step.index === "string" ? named(step.index) : keyed ? undefined : units?.at(step.index ?? 0)],
    };
  }
  if (step.type === "select_fields") return { names: step.selected, units: step.selected.map(named) };
  if (step.type === "map_fields") return { ...fields, names: names?.map((name) => name && (step.map[name] ?? name)) };
  if (step.type === "shape" && declared(step).units) return declared(step);
  if ("field_names" in step && step.field_names) return keyed ? {} : { units, names: step.field_names };
  return /^filter|^(array|pandas|map|shape)$/.test(step.type) ? fields : {};
}

const afterSteps = (fields: Fields, steps: readonly StreamStep[] = []): Fields => steps.reduce(afterStep, fields);

/** The first units that are sent and wanted for one field, and measure different things. */
function mismatchOf(have: Fields, want: Fields): [sent: string, wanted: string] | undefined {
  const places = want.names?.map((name) => have.names?.indexOf(name) ?? -1);
  const isReordered = places?.every((place) => place >= 0) && places.some((place, at) => place !== at);
  const isKeyed = have.keyed || want.keyed;
  // Whether these go by name or by place depends on the message.
  if (isReordered && !isKeyed) return undefined;
  for (const [at, wanted] of want.units?.entries() ?? []) {
    const sent = have.units?.[isKeyed ? places?.[at] ?? -1 : at];
    if (sent && wanted && parseUnit(sent) && parseUnit(wanted) && !conversionBetween(sent, wanted)) {
      return [sent, wanted];
    }
  }
  return undefined;
}

/** Follows each field's units from where they are known, through connections, to wherever others are asked for. */
export function checkStreamUnits(
  all: readonly ComponentSpec[],
  wires: readonly WireSpec[],
  { components, types, problems }: System,
): void {
  const compare = (have: Fields, want: Fields, at: Place | undefined, source: string, target: string): void => {
    const [sent, wanted] = mismatchOf(have, want) ?? [];
    // A wire between two ports that both declare units has been judged like any other.
    if (!sent || problems.all.some((problem) => problem.at === at)) return;
    problems.error(at, `${target} takes ${wanted}, but ${source} sends ${sent}`, "They measure different things.");
  };
  const unitsAt = (side: "inputs" | "outputs", { component, port }: PortAddress): string | undefined => {
    const spec = components.get(component)!;
    const description = portsOf(types.get(spec.type)!, side, spec).get(port);
    return (side === "inputs" ? spec.inputUnits?.[port] : undefined) ??
      (description && unitsOf(types.get(spec.type)!, spec, description));
  };
  const follow = (component: string, port: string, fields: Fields, source: string, seen: readonly string[]): void => {
    for (const { to, at } of wires.filter(({ from }) => from.component === component && from.port === port)) {
      const { name, type, params } = components.get(to.component)!;
      const channel = type === "yggdrasil" ? (params as ModelParams).receives[to.port] : undefined;
      const own = channel ? declaredBy(params as ModelParams, channel) : type === "file-output" && declared(params);
      compare(
        afterSteps(fields, channel?.steps),
        own || { units: [unitsAt("inputs", to)] },
        at,
        source,
        `${name}.${to.port}`,
      );
      if (type !== "connection" || seen.includes(name)) continue;
      const { sources, steps, targets, input_pattern, output_pattern } = params as ConnectionParams;
      const place = +to.port.slice(3) - 1;
      const came = afterSteps(fields, sources[place].steps);
      const only = came.units?.length === 1 && !came.keyed ? came.units[0] : undefined;
      const gathered = { units: sources.map((_, index) => index === place ? only : undefined) };
      const middle = afterSteps(input_pattern === "gather" ? gathered : came, steps);
      targets.forEach((target, index) => {
        const part = output_pattern === "scatter" ? afterStep(middle, { type: "select_scalar", index }) : middle;
        follow(name, `out_${index + 1}`, afterSteps(part, target.steps), source, [...seen, name]);
      });
    }
  };
  for (const { name, type, params, at } of all) {
    for (const [port, channel] of Object.entries(type === "yggdrasil" ? (params as ModelParams).sends : {})) {
      follow(name, port, afterSteps(declaredBy(params as ModelParams, channel), channel.steps), `${name}.${port}`, []);
    }
    const feeds = type === "file-output" ? wires.filter(({ to }) => to.component === name) : [];
    if (feeds.length > 0 && feeds.every(({ from }) => !all.some(({ name }) => name === from.component))) {
      const names = ["time", ...feeds.map(({ to }) => to.port)];
      const units = ["s", ...feeds.map(({ from, to }) => unitsAt("inputs", to) ?? unitsAt("outputs", from))];
      const wanted = declared(params);
      const keyed = wanted.names?.every((one) => names.includes(one!));
      compare({ names, units, keyed }, wanted, at, "a device", `${name}.field_units`);
    }
    if (type !== "file-input") continue;
    const { path, columns } = params as FileInputParams;
    const [own = {}, asked] = [headerOf(params as FileInputParams, problems), declared(params)];
    compare({ units: own.units }, { units: asked.units }, at, path, `${name}.field_units`);
    const fields = { names: asked.names ?? own.names, units: asked.units ?? own.units };
    follow(name, "value", fields, path, []);
    for (const index of columns) follow(name, index, afterStep(fields, { type: "select_scalar", index }), path, []);
  }
}
