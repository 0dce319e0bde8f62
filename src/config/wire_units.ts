import { type PortDescription, unitsOf } from "../kernel/mod.ts";
import {
  type ComponentSpec,
  conversionBetween,
  parseUnit,
  type Problems,
  suggest,
  type WireSpec,
} from "../spec/mod.ts";
import type { System } from "./resolve_wires.ts";

/** The wire, converting if its two ends declare different units. Reports ends that measure different things. */
export function withConversion(
  wire: WireSpec,
  output: PortDescription,
  input: PortDescription | undefined,
  { components, types, problems }: System,
): WireSpec {
  const [writer, reader] = [components.get(wire.from.component)!, components.get(wire.to.component)!];
  const to = reader.inputUnits?.[wire.to.port] ?? (input && unitsOf(types.get(reader.type)!, reader, input));
  const from = to && unitsOf(types.get(writer.type)!, writer, output);
  if (!from || !to) return wire;
  const conversion = conversionBetween(from, to);
  if (conversion) return conversion.scale === 1 && conversion.offset === 0 ? wire : { ...wire, conversion };
  const ends = `${reader.name}.${wire.to.port} takes ${to}, but ${writer.name}.${wire.from.port} sends ${from}`;
  const unknown = [from, to].find((units) => !parseUnit(units));
  // Units are free text in the peers' files, so one that is not known cannot be judged.
  if (unknown) problems.warn(wire.at, ends, `"${unknown}" is not a known unit, so the value passes as it is.`);
  else problems.error(wire.at, ends, "They measure different things.");
  return wire;
}

export function checkInputUnits({ name, inputUnits, at }: ComponentSpec, inputs: string[], problems: Problems): void {
  for (const port of Object.keys(inputUnits ?? {})) {
    if (inputs.includes(port)) continue;
    problems.error(at, `${name}.input_units names "${port}", which is no input`, suggest(port, inputs, "Inputs"));
  }
}
