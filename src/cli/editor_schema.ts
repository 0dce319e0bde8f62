import { scanSchema } from "../acquisition/mod.ts";
import { componentSchema, fileSchema, partSchema, resourceSchema } from "../config/mod.ts";
import type { DeviceType } from "../kernel/mod.ts";
import { faultSchema } from "../signals/mod.ts";
import { DURATION_PATTERN, z } from "../spec/mod.ts";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What a user may write, in draft 7, which is what editors read. */
export function writtenAs(schema: z.ZodType): JsonSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
    override({ jsonSchema }): void {
      // JSON Schema's own "duration" is ISO 8601's, and the other formats and keys are beamtwin's.
      if (jsonSchema.format === "duration") Object.assign(jsonSchema, { title: "duration", pattern: DURATION_PATTERN });
      for (const key of ["format", "units", "choicesFrom"]) delete jsonSchema[key];
    },
  });
  return rest;
}

/** The same as a part of a larger schema, to whose `definitions` it adds those that a recursive one refers to. */
function embedded(schema: z.ZodType, definitions: Record<string, unknown>): JsonSchema {
  const name = `recursive${Object.keys(definitions).length}`;
  const text = JSON.stringify(writtenAs(schema));
  const moved = text.replace(/"\$ref":"#(?:\/definitions\/)?/g, `"$ref":"#/definitions/${name}`);
  const { definitions: own = {}, ...rest } = JSON.parse(moved);
  if (text.includes('"$ref":"#"')) definitions[name] = rest;
  for (const key of Object.keys(own)) definitions[name + key] = own[key];
  return rest;
}

const mapOf = (entry: object): object => ({ type: ["object", "null"], additionalProperties: entry });
const DEVICE = { $ref: "#/definitions/device" };

/** These are read before a device's parameters are, so no declaration names them. */
const SYSTEM_KEYS = { devices: mapOf(DEVICE), expose: mapOf({ type: "string" }) };
const SYSTEMS = ["system", "zebra"];
const LISTENER_KEYS = { host: { type: "string" }, port: { type: "integer" } };

const PLACEHOLDER = { $ref: "#/definitions/placeholder" };

/** A value with `$NAME` or a macro somewhere in it, which cannot be judged until that is replaced. */
const placeholder = {
  anyOf: [
    { type: "string", pattern: "\\$|^\\.\\.?/" },
    { type: "object", not: { propertyNames: { pattern: "^[^$]" } } },
    { type: "array", contains: PLACEHOLDER },
    { type: "object", not: { additionalProperties: { not: PLACEHOLDER } } },
  ],
};

/** Each schema as it is, but that it also takes a placeholder. */
function orPlaceholders(properties: JsonSchema["properties"] = {}): object {
  return Object.fromEntries(
    Object.entries(properties).map(([key, schema]) => {
      const { description, default: fallback, ...rest } = schema as JsonSchema;
      return [key, { description, default: fallback, if: PLACEHOLDER, else: rest }];
    }),
  );
}

function keysOf(
  { type, description, params, inputs = {}, anyInputs }: DeviceType,
  definitions: Record<string, unknown>,
): object {
  const { properties, required } = embedded(params, definitions);
  const common = Object.fromEntries(Object.keys(componentSchema.shape).map((key) => [key, true]));
  const holds = SYSTEMS.includes(type);
  const keys = {
    description,
    properties: { ...common, ...LISTENER_KEYS, ...holds && SYSTEM_KEYS, ...orPlaceholders(properties) },
    required,
    additionalProperties: false,
  };
  if (holds || anyInputs || typeof inputs === "function") return keys;
  const ports = Object.fromEntries(Object.keys(inputs).map((port) => [port, true]));
  const wires = { properties: { inputs: { properties: ports, additionalProperties: false } } };
  return { ...keys, if: { required: ["port_names"] }, else: wires };
}

/** A JSON Schema of the native file. */
export function editorSchema(types: ReadonlyMap<string, DeviceType>): object {
  const definitions = {};
  const file = embedded(fileSchema, definitions);
  const common = embedded(componentSchema, definitions);
  const part = embedded(partSchema(), definitions);
  const names = [...types.keys()];
  const refined = (key: string, schema: object): object => ({ ...file.properties![key] as object, ...schema });
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "beamtwin",
    ...file,
    properties: {
      ...file.properties,
      devices: refined("devices", mapOf(DEVICE)),
      parts: refined("parts", mapOf({ ...part, properties: { ...part.properties, ...SYSTEM_KEYS } })),
      resources: refined("resources", { items: embedded(resourceSchema(), definitions) }),
      scans: refined("scans", { items: { if: PLACEHOLDER, else: embedded(scanSchema, definitions) } }),
      faults: refined("faults", { items: embedded(faultSchema, definitions) }),
    },
    // A file's own parts are types too.
    if: { required: ["parts"] },
    else: { properties: { devices: mapOf({ properties: { type: { enum: names } } }) } },
    definitions: {
      placeholder,
      device: {
        ...common,
        properties: orPlaceholders(common.properties),
        allOf: Array.from(types.values(), (type) => ({
          if: { properties: { type: { const: type.type } }, required: ["type"] },
          then: keysOf(type, definitions),
        })),
      },
      ...definitions,
    },
  };
}
