// Every option in yggdrasil's reference. Each changes the system, is refused or warned of by name, or has a reason not to be.
import assert from "node:assert/strict";
import { showSpec } from "../../src/config/mod.ts";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { InputError } from "../../src/spec/mod.ts";
import { scratch } from "../support/scratch.ts";

/** Options as `key: value`, with a semicolon between them. */
interface Group {
  /** The file, given the keys of the entry in question. */
  readonly file: (keys: string) => string;
  readonly works?: string;
  readonly refused?: string;
  /** It can have no effect where it stands, but files with it run. */
  readonly warned?: string;
  /** By the reason for it. */
  readonly inert?: Readonly<Record<string, string>>;
}

const model = (own: string) => (keys: string): string =>
  `models: [{ name: m, ${own}, ${keys} }, { name: s, args: m.py, is_server: true, client_of: s }]`;
const python = model("args: m.py");
const built = (language: string): Group["file"] => model(`language: ${language}, args: m.c`);
const fed = (channel: string, source: string, connection: string): string =>
  `model: { name: m, args: m.py, function: f, inputs: { name: x, ${channel} } }
connection: { input: { name: in.txt, ${source} }, output: x, ${connection} }`;
const channel = (keys: string): string => fed(keys, "", "");
const read = (type: string) => (keys: string): string => fed("", `filetype: ${type}, ${keys}`, "");
const written = (type: string) => (keys: string): string =>
  `model: { name: m, args: m.py, outputs: { name: y, default_file: { name: out%d, filetype: ${type}, ${keys} } } }`;

const LABELS = 'as_array: true; field_names: [a]; field_units: [g]; format_str: "%f"';
const STEPS = 'transform: iterate; filter: "%x% > 1"; recv_converter: pandas';
const COMPILER = "compiler: gcc; compiler_flags: -g; linker: gcc; linker_flags: -s; source_files: m.c; with_asan: true";
const BUILD_SYSTEM = `${COMPILER}; builddir: b; buildfile: Makefile; env_compiler: A; env_compiler_flags: A;
  env_linker: A; env_linker_flags: A; target: t; target_compiler: gcc; target_compiler_flags: -g; target_language: cpp;
  target_linker: gcc; target_linker_flags: -s; overwrite: true`;
const ONE_TRANSPORT = ["buffer", "default", "ipc", "mpi", "rest", "rmq", "rmq_async", "value", "zmq"];
const OTHER_LANGUAGES = ["dummy", "julia", "lpy", "matlab", "mpi", "osr", "pytorch", "sbml"];

const GROUPS: Readonly<Record<string, Group>> = {
  "a file": { file: (keys) => `{ model: { name: m, args: m.py }, ${keys} }`, works: "working_dir: sub" },
  "a model": {
    file: python,
    works: `working_dir: sub; additional_dependencies: { R: [units] }; allow_threading: true; client_of: s; copies: 2;
      dependencies: [numpy]; description: Leaves; env: { A: 1 }; function: f; logging_level: DEBUG;
      products: p; source_products: p; timesync: true; validation_command: "true"; with_debugger: gdb; with_strace: true;
      with_valgrind: true; interpreter: pypy; interpreter_flags: -O; skip_interpreter: true; language: executable;
      driver: ExecutableModelDriver; inputs: { name: x, default_value: 1 }; outputs: { name: y, default_file: out }`,
    refused: "repository_url: here; compiler: gcc; target: t; standard: f95; synonyms: {}; use_symunit: true",
    warned: "iter_function_over: x; outputs_in_inputs: true; strace_flags: -f; valgrind_flags: -q",
    inert: {
      "only the model repository reads it": "contact_email: someone",
      "it is for repository_url, which is refused": "repository_commit: abc",
    },
  },
  "a server": { file: (keys) => `model: { name: m, args: m.py, client_of: m, ${keys} }`, works: "is_server: true" },
  "a model with products": { file: model("args: m.py, products: p"), works: "overwrite: false; preserve_cache: true" },
  "a model under tools": {
    file: model("args: m.py, with_strace: true, with_valgrind: true"),
    works: "strace_flags: -f; valgrind_flags: -q",
  },
  "a Python function": {
    file: model("args: m.py, function: f"),
    works: "iter_function_over: x",
    warned: "outputs_in_inputs: true",
  },
  "a C function": { file: model("args: m.c, function: f"), works: "outputs_in_inputs: false" },
  "a C model": {
    file: built("c"),
    works: `${COMPILER}; overwrite: true`,
    refused: "interpreter: pypy; builddir: b",
    inert: { "our interface has no Python in it": "disable_python_c_api: true" },
  },
  "a Fortran model": { file: built("fortran"), works: `${COMPILER}; standard: f2008` },
  "a make model": {
    file: built("make"),
    works: `${BUILD_SYSTEM}; makedir: .; makefile: Makefile`,
    refused: "function: f",
  },
  "a cmake model": { file: built("cmake"), works: `${BUILD_SYSTEM}; configuration: Debug; sourcedir: .` },
  "a timesync": {
    file: (keys) => `models: [{ name: m, args: m.py, timesync: t }, { name: t, language: timesync, ${keys} }]`,
    works: `additional_variables: { m: [a] }; aggregation: sum; interpolation: nearest; synonyms: { m: { a: b } };
      interpreter: pypy; interpreter_flags: -O; dependencies: [numpy]`,
    refused: "copies: 2; function: f",
  },
  "a channel": {
    file: channel,
    works: `${LABELS}; ${STEPS}; datatype: number; units: g; default_value: 1; dont_copy: true; length_map: { a: n };
      outside_loop: true; vars: [a]; onexit: printStatus`,
    refused: "address: here; for_service: true; serializer: { seritype: json }; args: a; driver: Nothing",
    warned: "onexit: dance",
    inert: {
      "one transport serves them all": ONE_TRANSPORT.map((type) => `commtype: ${type}`).join(";"),
      "yggdrasil sets it for itself": "is_default: true",
      "a connection ends with its model anyway": "onexit: stop; onexit: pass; onexit: drain_input",
      "it is for languages that need it": "transform: table",
      "it is for a channel without a connection": "default_file: in.txt",
    },
  },
  "a channel with a function": { file: (keys) => channel(`transform: "m.py:f", ${keys}`), works: "working_dir: sub" },
  "an output": {
    file: (keys) => `model: { name: m, args: m.py, outputs: { name: y, default_file: out, ${keys} } }`,
    works: "send_converter: numpy",
    refused: "default_value: 1",
    warned: "outside_loop: true; length_map: { a: n }",
  },
  "a connection": {
    file: (keys) => fed("", "", keys),
    works: `${LABELS}; filetype: table; input_pattern: gather; output_pattern: scatter; transform: iterate;
      read_meth: line; onexit: printStatus; working_dir: sub`,
    refused: "args: a; driver: FileInputDriver",
    warned: "connection_type: rpc_request; connection_type: rpc_response; onexit: dance",
    inert: {
      "its ends say as much": "connection_type: file_input; connection_type: input; driver: InputDriver",
      "it writes no file": "write_meth: line",
    },
  },
  "a connection to a file": {
    file: (keys) => `model: { name: m, args: m.py, outputs: y }\nconnection: { input: y, output: out.txt, ${keys} }`,
    works: "write_meth: line; write_meth: table; write_meth: table_array; field_untis: g",
  },
  "a table to read": {
    file: read("table"),
    works:
      `${LABELS}; ${STEPS}; address: m.py; append: true; count: 2; vars: [a]; wait_for_creation: 1; working_dir: sub;
      comment: "!"; newline: "\\r"; delimiter: ","; datatype: array; onexit: printStatus`,
    refused: "for_service: true; length_map: { a: n }; args: a; driver: D; index: i; sheets: a",
    warned: "write_meth: line",
    inert: { "astropy's tables are the same text": "use_astropy: true" },
  },
  "a table to write": {
    file: written("table"),
    works: "in_temp: true; is_series: true; append: true; send_converter: numpy; serializer: { delimiter: ',' }",
    warned: "count: 2; wait_for_creation: 1",
  },
  "a binary file": {
    file: (keys) => fed("", keys, ""),
    works: "read_meth: readline; serializer: { seritype: json, indent: 2 }; serializer: map",
  },
  "pandas": { file: read("pandas"), works: "no_header: true; str_as_bytes: true" },
  "json": { file: written("json"), works: "indent: 2; sort_keys: false" },
  "yaml": { file: written("yaml"), works: "indent: 2; default_flow_style: true; encoding: latin1" },
  "ply": { file: written("ply"), works: "prune_duplicates: false" },
  "excel": {
    file: read("excel"),
    works:
      "columns: a; endcol: 2; endrow: 2; sheet_template: S%d; sheets: a; startcol: 1; startrow: 1; str_as_bytes: true",
  },
  "netcdf": { file: read("netcdf"), works: "read_attributes: true; variables: a; version: 2" },
  "fasta": { file: read("fasta"), works: "piecemeal: true; record_ids: a" },
  "sam": {
    file: written("sam"),
    works: "flush_on_write: true; header: { HD: 1 }; regions: { name: a }",
    refused: "index: i",
  },
  "jpeg": { file: written("jpeg"), works: "params: { quality: 9 }" },
  "png": { file: written("png"), refused: "params: { optimize: true }" },
};

const SOURCES = ["m.py", "m.c", "Makefile", "CMakeLists.txt", "in.txt", "sub/m.py", "sub/in.txt"];
const optionsIn = (text = ""): string[] => text.split(";").map((one) => one.trim()).filter(Boolean);

Deno.test("no option is silently ignored", async () => {
  using folder = scratch(Object.fromEntries(SOURCES.map((name) => [name, ""])));
  /** What `show` prints, or else why nothing is run. */
  const outcomeOf = async (text: string): Promise<{ shown?: string; refusal?: string; warning?: string }> => {
    try {
      const { spec, types, warnings } = await prepareSpec([{ name: folder.join("a.yml"), text }], {});
      const [refusal] = spec.components.values().flatMap(({ refusals }) => refusals ?? []);
      return refusal
        ? { refusal: refusal.message }
        : { shown: JSON.stringify(showSpec(spec, types)), warning: warnings[0]?.message };
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      return { refusal: thrown.problems.map(({ message }) => message).join("\n") };
    }
  };
  for (const [name, { file, works, refused, warned, inert = {} }] of Object.entries(GROUPS)) {
    const plain = await outcomeOf(file(""));
    for (const option of optionsIn(works)) {
      const { shown, refusal, warning } = await outcomeOf(file(option));
      assert.ok(
        shown && shown !== plain.shown && !warning,
        `${name}, ${option}: ${refusal ?? warning ?? "nothing changed"}`,
      );
    }
    for (const option of optionsIn(refused)) {
      const { refusal = "it was accepted" } = await outcomeOf(file(option));
      assert.ok(refusal.includes(option.split(":")[0]), `${name}, ${option}: ${refusal}`);
    }
    for (const option of optionsIn(warned)) {
      const { warning = "there is no warning" } = await outcomeOf(file(option));
      assert.ok(warning.includes(`"${option.split(":")[0]}" has no effect`), `${name}, ${option}: ${warning}`);
    }
    for (const option of Object.values(inert).flatMap(optionsIn)) {
      assert.deepEqual(await outcomeOf(file(option)), plain, `${name}, ${option}`);
    }
  }
  // With its language go the options that only it has.
  for (const language of OTHER_LANGUAGES) {
    const { refusal } = await outcomeOf(python(`language: ${language}`));
    assert.match(refusal!, new RegExp(`the language ${language} is not supported.*json-lines`));
  }
  for (const type of ["bam", "bcf", "cram", "eps"]) {
    assert.match((await outcomeOf(read(type)(""))).refusal!, new RegExp(`"${type}" is not supported`));
  }
});
