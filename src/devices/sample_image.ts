import { z } from "../spec/mod.ts";

/** Rows of transmissions, the top one first. */
type Image = readonly (readonly number[])[];

function faultOf(rows: unknown): string | undefined {
  if (!Array.isArray(rows) || !Array.isArray(rows[0]) || rows[0].length === 0) {
    return 'it takes rows of numbers, or a picture or dataset whose path starts with "./"';
  }
  for (const [index, row] of rows.entries()) {
    if (!Array.isArray(row) || row.length !== rows[0].length) return `row ${index + 1} is not as long as the first`;
    const odd = row.findIndex((value) => !(typeof value === "number" && value >= 0 && value < Infinity));
    if (odd >= 0) return `pixel ${odd + 1} of row ${index + 1} is ${row[odd] ?? "empty"}, not a number of at least 0`;
  }
}

/** Checked by hand, since a schema for each of millions of pixels is slow. A table's rows will do too. */
export const image: z.ZodType<Image> = z.unknown().transform((given, { issues }) => {
  const isTable = Array.isArray(given) && given.some((row) => !Array.isArray(row));
  const rows = isTable ? given.map((row) => Object.values(Object(row))) : given;
  const message = faultOf(rows);
  if (message) issues.push({ code: "custom", input: given, message });
  return rows as Image;
}).meta({ format: "image" });

/** The most pixels, each way, that are averaged under a wide beam. */
const MOST_SAMPLES = 16;

/** The mean under a square beam. The image is centred on the origin, with y upward, and around it nothing absorbs. */
export function imageAt(rows: Image, width: number, white: number, x: number, y: number, beam: number): number {
  const scale = rows[0].length / width;
  const samples = Math.min(MOST_SAMPLES, Math.max(1, Math.ceil(2 * beam * scale)));
  const offset = (step: number): number => beam * ((step + 0.5) / samples - 0.5);
  let sum = 0;
  for (let down = 0; down < samples; down++) {
    const row = rows[Math.floor(rows.length / 2 - (y + offset(down)) * scale)];
    for (let across = 0; across < samples; across++) {
      sum += row?.[Math.floor(rows[0].length / 2 + (x + offset(across)) * scale)] ?? white;
    }
  }
  return sum / samples ** 2 / white;
}
