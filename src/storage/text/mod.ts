/** Files as bytes, text, lines, cells and numbers. Imported as a whole, it stays one file of the binary's start. */

export * from "./decode_text.ts";
export * from "./find_delimiter.ts";
export * from "./line_error.ts";
export * from "./numbers.ts";
export * from "./parse_json.ts";
export * from "./read_limited.ts";
export * from "./read_lines.ts";
export * from "./split_rows.ts";
