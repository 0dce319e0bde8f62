function cellOf(value: unknown): string {
  if (typeof value === "number" || value === null || value === undefined) return String(value ?? "");
  const text = typeof value === "string" ? value : JSON.stringify(value);
  // A spreadsheet takes these for the start of a formula, also in full width and after blanks, unless an apostrophe leads.
  const inert = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
  // Some spreadsheets part cells at semicolons or tabs, whatever the file uses.
  const parted = inert.replace(/([;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;\t\r\n]/.test(parted) ? `"${parted.replaceAll('"', '""')}"` : parted;
}

/** Rows as CSV, in which no text can become a formula. Numbers stay numbers. */
export function csvText(rows: readonly (readonly unknown[])[]): string {
  return rows.map((row) => `${row.map(cellOf).join(",")}\n`).join("");
}
