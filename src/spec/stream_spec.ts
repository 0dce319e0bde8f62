/** What can be said of a stream of messages: the keys of models, connections and data files. They are yggdrasil's. */

import { dirname, extname, resolve } from "node:path";
import { z } from "./schema.ts";
import { parseStatement } from "./expression/statement.ts";
import { ExpressionError } from "./expression/tree.ts";
import type { ComponentSpec } from "./spec.ts";
import { listNames } from "./suggest.ts";
import { parseUnit } from "./units.ts";

/** The types of the components that pass streams. A wire between two of them carries every message, in order. */
export const STREAM_TYPES: readonly string[] = ["yggdrasil", "connection", "file-input", "file-output", "timesync"];

/** Why a system can have no checkpoints, if it cannot. A file that is only read can be read again. */
export function whyUnsavable(components: Iterable<ComponentSpec>): string | undefined {
  const own = [...components].filter(({ type, unavailable }) =>
    STREAM_TYPES.includes(type) && type !== "file-input" && !unavailable
  );
  const models = own.filter(({ type }) => type === "yggdrasil");
  if (own.length === 0) return undefined;
  return `the state of ${listNames((models.length > 0 ? models : own).map(({ name }) => name))} cannot be saved`;
}

export const COMPILED_LANGUAGES = ["c", "c++", "fortran"] as const;

// deno-fmt-ignore
const EXTENSIONS = Object.entries({
  python: /^\.py$/i, r: /^\.r$/i, c: /^\.c$/, "c++": /^\.(cpp|cc|cxx|c\+\+|c)$/i, fortran: /^\.(f|for|f77|f9[05]|f0[38])$/i,
  julia: /^\.jl$/, matlab: /^\.m$/,
});

/** The language that a source file's extension tells of. */
export function languageOfSource(path: string): string | undefined {
  return EXTENSIONS.find(([, pattern]) => pattern.test(extname(path)))?.[0];
}

/** Where a `make` or `cmake` model's build file may be, the likeliest first. */
export function buildFilesOf(
  { language, working_dir, args, build = {} }: {
    language: string;
    working_dir: string;
    args: readonly string[];
    build?: { sourcedir?: string; buildfile?: string };
  },
): string[] {
  const usual = language === "make" ? ["Makefile", "makefile", "GNUmakefile", "Makefile_linux"] : ["CMakeLists.txt"];
  return (build.sourcedir ? [build.sourcedir] : [dirname(args[0]), "."]).flatMap((folder) =>
    (build.buildfile ? [build.buildfile] : usual).map((name) => resolve(working_dir, folder, name))
  );
}

// deno-fmt-ignore
export const FILE_TYPES = [
  "binary", "ascii", "table", "pandas", "map", "json", "yaml", "cabo", "ply", "obj", "excel", "netcdf", "mat", "fasta",
  "fastq", "sam", "vcf", "png", "jpeg", "gif", "bmp", "tiff", "pickle",
] as const;

// deno-fmt-ignore
const DATATYPES = [
  "any", "null", "boolean", "number", "integer", "string", "bytes", "unicode", "float", "int", "uint", "complex",
  "scalar", "1darray", "ndarray", "array", "object", "ply", "obj",
] as const;

/** JSON Schema, with numbers of a set precision, arrays and units. */
export interface Datatype {
  readonly type?: typeof DATATYPES[number];
  readonly subtype?: "float" | "int" | "uint" | "complex" | "bytes" | "string" | "unicode";
  readonly precision?: number;
  readonly units?: string;
  readonly length?: number;
  readonly shape?: readonly number[];
  readonly items?: Datatype | readonly Datatype[];
  readonly properties?: Readonly<Record<string, Datatype>>;
  readonly additionalProperties?: Datatype | boolean;
  readonly required?: readonly string[];
  readonly allowSingular?: boolean;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly enum?: readonly unknown[];
  readonly title?: string;
  readonly description?: string;
}

function makeSchemas() {
  const texts = z.array(z.string());
  const count = z.int().min(0);
  const units = z.string().refine((text) => parseUnit(text) !== undefined, "must be a unit: g, kg/m**2 or the like");
  const statement = z.string().check(({ value, issues }) => {
    try {
      parseStatement(value);
    } catch (thrown) {
      if (!(thrown instanceof ExpressionError)) throw thrown;
      const params = { hint: "For more than an expression can do, give a function." };
      issues.push({ code: "custom", input: value, message: thrown.message, params });
    }
  });
  const pythonFunction = z.string().regex(/.:[\w.]+$/, "must name a Python function: FILE.py:NAME or MODULE:NAME");

  const datatype: z.ZodType<Datatype> = z.lazy(() =>
    z.strictObject({
      type: z.enum(DATATYPES),
      subtype: z.enum(["float", "int", "uint", "complex", "bytes", "string", "unicode"]),
      precision: count,
      units,
      length: count,
      shape: z.array(count),
      items: z.union([datatype, z.array(datatype)], { error: "must be a datatype, or a list of them" }),
      properties: z.record(z.string(), datatype),
      additionalProperties: z.union([datatype, z.boolean()], { error: "must be a datatype, true or false" }),
      required: texts,
      allowSingular: z.boolean(),
      minItems: count,
      maxItems: count,
      minimum: z.number(),
      maximum: z.number(),
      enum: z.array(z.unknown()),
      title: z.string(),
      description: z.string(),
    }).partial()
  );

  const labels = {
    format_str: z.string().optional().describe("A C format, with a code for each field."),
    field_names: texts.optional().describe("The fields' names."),
    field_units: z.array(units).optional().describe("The units that the fields are converted to."),
    as_array: z.boolean().optional().describe("A table travels as whole columns, and not row by row."),
  };

  const step = z.discriminatedUnion("type", [
    z.strictObject({ type: z.enum(["statement", "filter_statement"]), statement }),
    z.strictObject({ type: z.enum(["function", "filter_function"]), function: pythonFunction }),
    z.strictObject({ type: z.literal("select_fields"), selected: texts, single_as_scalar: z.boolean().optional() }),
    z.strictObject({ type: z.literal("select_scalar"), index: z.union([z.int(), z.string()]).optional() }),
    z.strictObject({ type: z.literal("map_fields"), map: z.record(z.string(), z.string()) }),
    z.strictObject({ type: z.enum(["map", "array", "pandas"]), field_names: labels.field_names }),
    z.strictObject({ type: z.literal("iterate") }),
    z.strictObject({ type: z.literal("shape"), ...labels, datatype: datatype.optional() }),
  ]);
  const steps = z.array(step).optional().describe("Transforms and filters, in order.");

  const channel = z.strictObject({
    ...labels,
    datatype: datatype.optional(),
    steps,
    /** As JSON, which tells 5 from 5.0. */
    default_json: z.string().optional(),
    count: count.optional(),
    vars: z.array(z.strictObject({ name: z.string(), datatype: datatype.optional() })).optional(),
    length_map: z.record(z.string(), z.string()).optional(),
    outside_loop: z.boolean().optional(),
    dont_copy: z.boolean().optional(),
    /** The count of its messages is shown when its stream ends. */
    print_status: z.boolean().optional(),
  });

  const file = {
    filetype: z.enum(FILE_TYPES).default("table").describe("The format."),
    ...labels,
    append: z.boolean().optional().describe("Writing adds to the file. Reading waits for more at its end."),
    is_series: z.boolean().optional().describe("The path holds `%d`, which numbers the files from 0."),
    options: z.strictObject({
      comment: z.string(),
      newline: z.string().min(1),
      delimiter: z.string().min(1),
      read_meth: z.enum(["read", "readline"]),
      no_header: z.boolean(),
      str_as_bytes: z.boolean(),
      indent: z.union([z.string(), z.int().min(0).max(16)], { error: "must be text, or a number of blanks" }),
      sort_keys: z.boolean(),
      default_flow_style: z.boolean(),
      encoding: z.string().regex(/^(utf-?8|ascii|latin-?1|iso-8859-1)$/i, "must be utf-8, ascii or latin1"),
      prune_duplicates: z.boolean(),
      sheets: texts,
      sheet_template: z.string().regex(/%\d*d/, "must hold %d"),
      columns: texts,
      startrow: count,
      endrow: count,
      startcol: count,
      endcol: count,
      variables: texts,
      read_attributes: z.boolean(),
      version: z.literal([1, 2]),
      flush_on_write: z.boolean(),
      piecemeal: z.boolean(),
      record_ids: texts,
      header: z.record(z.string(), z.unknown()),
      regions: z.array(z.strictObject({ name: z.string(), start: count.optional(), end: count.optional() })),
      params: z.strictObject({ quality: z.int().min(1).max(100).optional() }),
    }).partial().optional().describe("Those of the file type, such as `delimiter`."),
  };
  return { labels, datatype, step, steps, channel, file, pythonFunction };
}

type Schemas = ReturnType<typeof makeSchemas>;
let made: Schemas | undefined;

/** Made on demand, since most runs have no streams. */
export const streamSchemas = (): Schemas => made ??= makeSchemas();

export type StreamStep = z.output<Schemas["step"]>;
export type Channel = z.output<Schemas["channel"]>;
