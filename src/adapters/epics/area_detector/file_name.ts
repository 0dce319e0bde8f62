import { isAbsolute, join } from "node:path";
import { parseFormat, writeFormatted } from "../../../storage/mod.ts";

/**
 * FileTemplate, filled by C's `sprintf` with FilePath, FileName and FileNumber. Where it leaves FilePath out, an IOC
 * would write into its own working folder, of which a client knows nothing. Here such a name counts from FilePath.
 */
export function fileName(template: string, folder: string, name: string, number: number): string {
  const letters = parseFormat(template).fields.map(({ letter }) => letter).join("");
  const codes = template.replaceAll("%%", "").split("%").length - 1;
  if (template === "" || codes !== letters.length || !/^(s(s[diuoxX]?)?)?$/.test(letters)) {
    throw new Error(`FileTemplate must be like %s%s_%3.3d.h5, but is "${template}"`);
  }
  const filled = writeFormatted([folder, name, number].slice(0, codes), template);
  return isAbsolute(filled) || filled.startsWith(folder) ? filled : join(folder, filled);
}
