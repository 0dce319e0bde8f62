import { isMapping, type Sourced, unwrap, type z } from "../../spec/mod.ts";

export const MACROS = ["$resource", "$merge", "$literal", "$packed"] as const;

/** Mistyped ones too, so that they can be named. */
const MACRO_LIKE = /^\$(res|mer|lit|pac)/i;

/** Text that may be a resource. */
export function isRelativePath(value: unknown): value is string {
  return typeof value === "string" && /^\.\.?[/\\][^\n]+$/.test(value);
}

/** Most files hold none, and then nothing of resources has to be loaded. */
export function holdsMacros(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(holdsMacros);
  if (!isMapping(value)) return isRelativePath(value);
  for (const key in value) if (MACRO_LIKE.test(key) || holdsMacros(value[key])) return true;
  return false;
}

/** Whether a path given here is meant as text, and not as the data in that file. */
export function takesText(schema: z.ZodType | undefined): boolean {
  if (!schema) return false;
  const { type, element, valueType, options = [] } = unwrap(schema).def as {
    type: string;
    element?: z.ZodType;
    valueType?: z.ZodType;
    options?: z.ZodType[];
  };
  return type === "string" || [element, valueType, ...options].some(takesText);
}

/** A file's list of definitions: at its top, or in a `package.json` under the program's name. */
export function definitionsIn(root: Sourced): Sourced | undefined {
  const holder = root.parts?.get("beamtwin") ?? root.parts?.get("carmen") ?? root;
  return holder.parts?.get("resources");
}
