/** Channel Access's seven types, in the order of their codes. */
export const BASE_TYPES = ["STRING", "SHORT", "FLOAT", "ENUM", "CHAR", "LONG", "DOUBLE"] as const;
export type BaseType = typeof BASE_TYPES[number];

export interface FieldType {
  /** What clients see it as. */
  readonly base: BaseType;
  /** Bytes of text that it holds, with the closing NUL. */
  readonly size?: number;
  readonly choices?: readonly string[];
  readonly link?: "in" | "out" | "forward";
}

export interface FieldDefinition extends FieldType {
  readonly initial: number | string;
  /** A put has a passive record processed. */
  readonly processes: boolean;
  readonly readOnly: boolean;
}

export type FieldTable = ReadonlyMap<string, FieldDefinition>;

/** A type, and the fields that have it: `NAME`, `NAME!` which processes, or `NAME-` which is read-only; then `=INITIAL`. */
export type FieldRow = readonly [type: FieldType, fields: string];

export const DOUBLE: FieldType = { base: "DOUBLE" };
export const LONG: FieldType = { base: "LONG" };
export const SHORT: FieldType = { base: "SHORT" };
export const CHAR: FieldType = { base: "CHAR" };
export const ENUM: FieldType = { base: "ENUM" };
export const textField = (size: number): FieldType => ({ base: "STRING", size });
export const menu = (choices: string): FieldType => ({ base: "ENUM", choices: choices.split(",") });
export const linkField = (way: FieldType["link"]): FieldType => ({ base: "STRING", size: 1024, link: way });

/** Of two rows that name one field, the later counts. */
export function fieldTable(rows: readonly FieldRow[]): FieldTable {
  return new Map(rows.flatMap(([type, fields]) =>
    fields.trim().split(/\s+/).map((word) => {
      const [, name, mark, initial = ""] = /^([^!=-]+)([!-]?)(?:=(.*))?$/.exec(word)!;
      return [name, {
        ...type,
        initial: type.size ? initial : Number(initial),
        processes: mark === "!",
        readOnly: mark === "-" || type.link !== undefined,
      }] as const;
    })
  ));
}
