/** A workbook stores a date as a number of days, and only the cell's format says that it is one. */

/** As a date, as a time alone, or as hours that go on past 24. */
export type DateStyle = "date" | "time" | "elapsed";

/** Undefined for a format of plain numbers. The built-in formats have an `id`, and need no code. */
export function dateStyleOf(code: string, id = 0): DateStyle | undefined {
  if (id === 46 || /\[(h+|m+|s+)\]/i.test(code)) return "elapsed";
  const bare = code.replace(/"[^"]*"|\[[^\]]*\]|\\./g, "");
  if (id >= 14 && id <= 17 || id === 22 || /[dy]/i.test(bare)) return "date";
  return id >= 18 && id <= 21 || id >= 45 && id <= 47 || /[hs]/i.test(bare) ? "time" : undefined;
}

export const epochOf = (is1904: boolean): number => is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);

/** ISO 8601, from days since the workbook's epoch. */
export function dateText(days: number, epoch: number, style: DateStyle): string {
  if (style === "elapsed") {
    const milliseconds = Math.round(Math.abs(days) * 86_400_000);
    const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, "0");
    return `${days < 0 ? "-" : ""}${hours}${dateText(milliseconds % 3_600_000 / 86_400_000, 0, "time").slice(2)}`;
  }
  const text = new Date(epoch + Math.round(days * 86_400_000)).toJSON()?.replace(/(\.000)?Z$/, "") ?? String(days);
  return style === "time" && days < 1 ? text.slice(11) : text.replace("T00:00:00", "");
}
