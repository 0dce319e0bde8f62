import * as z from "npm:zod@4.6.7";

export { z };

/** A number from 0 to 1. */
export const fraction: z.ZodNumber = z.number().min(0).max(1);

function inner(schema: z.ZodType): z.ZodType | undefined {
  return "innerType" in schema.def ? schema.def.innerType as z.ZodType : undefined;
}

/** The schema under any default or optional. */
export function unwrap(schema: z.ZodType): z.ZodType {
  const wrapped = inner(schema);
  return wrapped ? unwrap(wrapped) : schema;
}

/** What `.describe()` and `.meta()` said, on the schema or under its wrappers. */
export function metaOf(schema: z.ZodType): { description?: string; units?: string; format?: string } {
  const wrapped = inner(schema);
  return { ...wrapped && metaOf(wrapped), ...schema.meta() };
}

/** A checked value as a user would write it: durations in seconds. */
export function asWritten(schema: z.ZodType, value: unknown): unknown {
  try {
    return schema.encode(value, { jitless: true });
  } catch {
    // A plug-in's schema may have a transform, which runs one way only.
    return value;
  }
}
