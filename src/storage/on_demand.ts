/** Readers that only some files need, and that no start should load. */

import type { Sheet } from "./workbook/sheet.ts";

export const loadRasters = (): Promise<typeof import("./raster/mod.ts")> => import("./raster/mod.ts");
export const loadDatasets = (): Promise<typeof import("./read_dataset.ts")> => import("./read_dataset.ts");

/** The sheets of a workbook in any format, which its content tells. */
export async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  const { xlsxSheets } = await import("./workbook/xlsx.ts");
  return xlsxSheets(bytes) ?? (await import("./workbook/other_formats.ts")).otherSheets(bytes);
}
