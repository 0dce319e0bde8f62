import { z } from "../spec/mod.ts";

const converted = new WeakMap<z.ZodType, object>();

/** What may be written, as JSON Schema. A schema's meta, such as `format` and `choicesFrom`, comes along. */
export function jsonSchemaOf(schema: z.ZodType): object {
  if (!converted.has(schema)) {
    try {
      const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
      converted.set(schema, rest);
    } catch {
      // A plug-in's schema may be beyond JSON Schema. It still checks every write.
      converted.set(schema, {});
    }
  }
  return converted.get(schema)!;
}
