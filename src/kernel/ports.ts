import { type ComponentSpec, metaOf, unwrap, type z } from "../spec/mod.ts";
import type { DeviceType, Ports } from "./device.ts";

export type ValueKind = "number" | "boolean" | "string" | "frame" | "view" | "list" | "mapping" | "any";

export interface PortDescription {
  /** The name in the device's own code. */
  readonly key: string;
  readonly schema: z.ZodType;
  readonly kind: ValueKind;
  /** An input that must be wired. */
  readonly required: boolean;
  /** What an input reads without a wire. */
  readonly fallback: unknown;
}

/** By a schema's format, or else its type. */
const KINDS: Readonly<Record<string, ValueKind>> = {
  number: "number",
  boolean: "boolean",
  string: "string",
  frame: "frame",
  view: "view",
  array: "list",
  tuple: "list",
  object: "mapping",
  record: "mapping",
};

function kindOf(schema: z.ZodType): ValueKind {
  const inner = unwrap(schema);
  if (inner.type === "enum" && (inner as z.ZodEnum).options.every((option) => typeof option === "string")) {
    return "string";
  }
  return KINDS[metaOf(schema).format ?? ""] ?? KINDS[inner.type] ?? "any";
}

const described = new WeakMap<Ports, ReadonlyMap<string, PortDescription>>();
const NO_PORTS: Ports = {};

function describe(ports: Ports): ReadonlyMap<string, PortDescription> {
  let descriptions = described.get(ports);
  if (!descriptions) {
    descriptions = new Map(
      Object.entries(ports).map(([key, schema]) => {
        const unwired = schema.safeParse(undefined);
        return [key, { key, schema, kind: kindOf(schema), required: !unwired.success, fallback: unwired.data }];
      }),
    );
    described.set(ports, descriptions);
  }
  return descriptions;
}

/** A component's declared ports, under the names that wires use. */
export function portsOf(
  type: DeviceType,
  side: "inputs" | "outputs",
  { params, portNames }: Pick<ComponentSpec, "params" | "portNames">,
): ReadonlyMap<string, PortDescription> {
  const declared = type[side] ?? NO_PORTS;
  const ports = describe(typeof declared === "function" ? declared(params) : declared);
  if (!portNames) return ports;
  return new Map(Array.from(ports, ([key, port]) => [Object.hasOwn(portNames, key) ? portNames[key] : key, port]));
}

/** The units that a component declares for one of its ports. */
export function unitsOf(
  type: DeviceType,
  { params }: Pick<ComponentSpec, "params">,
  { key, schema }: PortDescription,
): string | undefined {
  return metaOf(schema).units ?? type.units?.(params)[key];
}
