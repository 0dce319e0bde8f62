/** The vocabulary of EPICS records, which files, the `record` device and the server share. */

export * from "./field_table.ts";
export * from "./field_values.ts";
export * from "./links.ts";
export * from "./read_fields.ts";
export * from "./record_alarms.ts";
export * from "./record_types.ts";
