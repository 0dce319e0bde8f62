import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { FILE_TYPES, RunError } from "../../src/spec/mod.ts";
import {
  DataFileWriter,
  type Datum,
  type FileOptions,
  integer,
  jsonText,
  loadFileType,
  type Message,
  NdArray,
  readDataFile,
  readJson,
  Scalar,
  toPlain,
  writeFormatted,
} from "../../src/storage/mod.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";

async function read(path: string, options: FileOptions): Promise<Message[]> {
  return [...readDataFile(path, await loadFileType(options.filetype), options)] as Message[];
}

async function write(path: string, messages: Message[], options: FileOptions): Promise<void> {
  const writer = new DataFileWriter(path, await loadFileType(options.filetype), options);
  for (const message of messages) writer.write(message);
  writer.close();
}

async function readText(content: string | Uint8Array, options: FileOptions): Promise<Message[]> {
  using folder = scratch({ file: content });
  return await read(folder.join("file"), options);
}

async function written(messages: Message[], options: FileOptions): Promise<string> {
  using folder = scratch();
  await write(folder.join("file"), messages, options);
  return folder.read("file");
}

const plain = (messages: Message[]): unknown[] => messages.map(({ value }) => toPlain(value));

testWith(
  { python: "yggdrasil" },
  "files of Pillow, SciPy, pandas and PyYAML are read, and written so that they read the same",
  async () => {
    using folder = scratch();
    const script = new URL("other_readers.py", import.meta.url);
    await runPython("yggdrasil", script, ["write"], { cwd: folder.path });
    const values = new Map<string, Datum>();
    for (const { name } of [...Deno.readDirSync(folder.path)]) {
      const options = { filetype: name.split(".")[1] };
      const messages = await read(folder.join(name), options);
      values.set(name, messages[0].value);
      await write(folder.join("copy", name), messages, options);
    }
    await runPython("yggdrasil", script, ["check"], { cwd: folder.path });
    const at = (name: string, ...path: (string | number)[]): unknown =>
      path.reduce((value, key) => (value as Record<string, unknown>)[key], toPlain(values.get(name)!));
    for (const name of ["all.mat", "all.netcdf"]) assert.deepEqual(at(name, "cube", 1, 0), [12, 13, 14, 15]);
    for (const kind of ["png", "bmp", "gif", "tiff"]) assert.deepEqual(at(`colour.${kind}`, 1, 2), [63, 192, 31]);
  },
);

Deno.test("a table reads alike however it was saved and laid out", async () => {
  const clean = "# name\tmass\n# \tkg\nré\t1.5\nb\t2\n";
  const variants = [
    clean,
    `\ufeff${clean.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\ufeff${clean}`, "utf16le"),
    Buffer.from(clean, "latin1"),
    "# Weighed on Monday by hand\n#name,mass\n#n/a,kg\n\nré, 1.5\n# a remark\nb,2",
    "# name\tmass\n# %s\t\t%lf\n# n/a\t\tkg\nré\t\t1.5\nb\t\t2\n",
    clean.replaceAll("\n", "\t\n"),
    "name,mass\r\n,kg\r\nré,1.5\r\nb,2\r\n",
    "# Exported\nname;mass\n;kg\nré;1,5\nb;2\n",
    "# name  mass\n# -  kg\n  ré  1.5\n  b   2.0d0\n",
  ];
  for (const content of variants) {
    const rows = await readText(content, { filetype: "table", field_units: ["", "g"] });
    assert.deepEqual([rows[0].names, plain(rows)], [["name", "mass"], [["ré", 1500], ["b", 2000]]], `${content}`);
  }
});

Deno.test("a fault in a table is told with its line", async () => {
  await assert.rejects(
    readText("1\t2\n3\n", { filetype: "table" }),
    /file:2: this row has 1 cells, but the table has 2/,
  );
  await assert.rejects(
    readText("# %hhd\n1\n300\n", { filetype: "table" }),
    /file:3: "300" in column 1 is not a number of type int8/,
  );
});

Deno.test("a column that began with a whole number keeps later fractions and its first units", async () => {
  const rows = [{ value: [integer(0), new Scalar("float64", 1, "kg")] }, {
    value: [0.5, new Scalar("float64", 250, "g")],
  }];
  assert.equal(await written(rows, { filetype: "table" }), "# \tkg\n# %ld\t%g\n0\t1\n0.5\t0.25\n");
  const text = await written(rows, { filetype: "table" });
  assert.deepEqual(plain(await readText(text, { filetype: "table" })), [[0, 1], [0.5, 0.25]]);
  assert.deepEqual(plain(await readText(text, { filetype: "table", as_array: true })), [[[0, 0.5], [1, 0.25]]]);
});

Deno.test("names above numbers need no comment mark, and NA among numbers is NaN", async () => {
  const rows = await readText("time,mass,note\n1,NA,none\n2,2.5,none\n", { filetype: "table" });
  assert.deepEqual([rows[0].names, plain(rows)], [["time", "mass", "note"], [[1, NaN, "none"], [2, 2.5, "none"]]]);
  assert.deepEqual(plain(await readText("a\tb\nc\td\n", { filetype: "table" })), [["a", "b"], ["c", "d"]]);
});

const keyed = (fields: Record<string, Datum>): Message => ({ value: new Map(Object.entries(fields)) });
const weight = (value: number, units: string): Scalar => new Scalar("float64", value, units);

for (const filetype of ["table", "pandas"]) {
  Deno.test(`a ${filetype} file keeps each field under its name and in its first units, or refuses the row`, async () => {
    const first = keyed({ mass: weight(1, "kg"), size: 20 });
    const later = [keyed({ size: 30, mass: weight(5, "g") }), { value: [40, weight(6, "g")], names: ["size", "mass"] }];
    const text = await written([first, ...later], { filetype });
    assert.deepEqual(plain(await readText(text, { filetype, as_array: true })), [[[1, 0.005, 0.006], [20, 30, 40]]]);
    await assert.rejects(
      written([first, keyed({ mass: 1, age: 2 })], { filetype }),
      /are mass, size, and a message has mass, age/,
    );
    await assert.rejects(written([first, { value: [1, 2, 3] }], { filetype }), /has 2 columns, and a message has 3/);
  });
}

Deno.test("appended rows follow the file's own columns, units and delimiter, and start on a line of their own", async () => {
  const appended = async (before: string, filetype: string, message: Message): Promise<string> => {
    using folder = scratch({ file: before });
    await write(folder.join("file"), [message], { filetype, append: true });
    return folder.read("file").slice(before.length);
  };
  const [table, row] = ["# mass\tsize\n# kg\t\n1\t2", keyed({ size: 3, mass: weight(500, "g") })];
  assert.equal(await appended(table, "table", row), "\n0.5\t3\n");
  assert.equal(await appended("mass,size\n1,2\n", "table", row), "500,3\n");
  assert.equal(await appended("mass,size\n1,2", "pandas", row), "\n500.0,3.0\n");
  assert.equal(await appended("# A log of the day\n", "table", row), "3\t500\n");
  await assert.rejects(appended(table, "table", { value: [weight(1, "s"), 2] }), /s cannot be converted to kg/);
  await assert.rejects(appended(table, "table", { value: [1, 2, 3] }), /has 2 columns/);
});

testWith({ python: "nexus" }, "C formats print numbers as Python does", async () => {
  const codes = ["%g", "%.3e", "%8.2f", "%-+9.1f", "%010.4G", "%.0f", "%5d", "%-4d", "%03x"];
  const numbers = fc.oneof(
    fc.double({ min: -1e15, max: 1e15, noNaN: true }),
    fc.integer({ min: -999, max: 999 }).map((n) => n / 8),
  );
  const values = (await fc.sample(numbers, { numRuns: 300, seed: 1 })).map((value) => value + 0);
  const script =
    "import json, sys\nfor v in json.loads(sys.argv[1]): print('|'.join(c % (int(v) if c[-1] in 'dx' else float(v)) for c in sys.argv[2:]))";
  const ours = values.map((value) => writeFormatted(codes.map(() => value), `${codes.join("|")}\n`));
  assert.equal(ours.join(""), await runPython("nexus", script, [JSON.stringify(values), ...codes]));
});

Deno.test("tables and JSON give back what was written", async () => {
  const row = fc.tuple(
    fc.stringMatching(/^[a-zé]{1,8}$/),
    fc.bigInt(-(2n ** 62n), 2n ** 62n),
    fc.double({ noNaN: true }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 5 }), async (rows) => {
      const messages = rows.map(([text, count, size]) => ({
        value: [new TextEncoder().encode(text), integer(count, "int64"), size],
        format: "%s\t%ld\t%.17g\n",
      }));
      const back = await readText(await written(messages, { filetype: "table" }), { filetype: "table" });
      assert.deepEqual(back.map(({ value }) => value), messages.map(({ value }) => value));
      const document = rows.map(([text, count, size]) => new Map<string, Datum>([[text, [integer(count), size]]]));
      assert.deepEqual(readJson(jsonText(document, { indent: " " })), document);
    }),
    { seed: 1, numRuns: 40 },
  );
});

const SEQUENCES = {
  fasta: [">one first\nMKQH\n>two\nAMIV\n", [{ seq: "MKQH", id: "one", description: "one first" }, {
    seq: "AMIV",
    id: "two",
    description: "two",
  }]],
  fastq: ["@r\nAC\n+\n!I\n", [{
    seq: "AC",
    id: "r",
    description: "r",
    letter_annotations: { phred_quality: [0, 40] },
  }]],
  sam: [
    "@HD\tVN:1.6\n@SQ\tSN:ref\tLN:45\nr001\t99\tref\t7\t30\t2M1I\t=\t37\t39\tTTA\t*\tNM:i:1\n",
    { reference_id: 0, reference_start: 6, cigar: [[0, 2], [1, 1]], tags: [["NM", 1]] },
  ],
  vcf: [
    "##fileformat=VCFv4.2\n##contig=<ID=20>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tNA1\n20\t14370\t.\tG\tA,T\t29\tPASS\tAF=0.5,0.25;DB\tGT:DP\t0|1:3\n",
    { start: 14369, alleles: ["G", "A", "T"], info: { AF: [0.5, 0.25], DB: true }, samples: [{ GT: "0|1", DP: 3 }] },
  ],
} as const;

Deno.test("sequence files give their records, and are written back as they were", async () => {
  for (const [filetype, [text, expected]] of Object.entries(SEQUENCES)) {
    const messages = await readText(text, { filetype });
    assert.partialDeepStrictEqual(plain(messages)[0], expected);
    assert.equal(await written(messages, { filetype }), text);
  }
  assert.deepEqual(await readText(SEQUENCES.sam[0], { filetype: "sam", regions: [{ name: "ref", start: 8 }] }), []);
  assert.equal(
    (await readText(SEQUENCES.fasta[0], { filetype: "fasta", piecemeal: true, record_ids: ["two"] })).length,
    1,
  );
});

Deno.test("meshes are joined with their indices shifted, and a binary PLY file is read", async () => {
  const triangle = { value: [0, 0, 0, 1, 0, 0, 0, 1, 0].map((value) => NdArray.of([value])) };
  assert.match(await written([triangle, triangle], { filetype: "obj" }), /^(v .*\n){6}f 1 2 3\nf 4 5 6$/);
  const header =
    "ply\nformat binary_big_endian 1.0\nelement vertex 1\nproperty short x\nproperty list uchar uchar k\nend_header\n";
  const messages = await readText(Buffer.concat([Buffer.from(header), Uint8Array.of(1, 2, 2, 7, 8)]), {
    filetype: "ply",
  });
  assert.deepEqual(plain(messages), [{ vertex: [{ x: 258, k: [7, 8] }] }]);
});

testWith(
  { corpus: true },
  "WOFOST's parameters are read with their units and tables, and written without loss",
  async () => {
    const messages = await read(corpusPath("yggdrasil/wofost/Input/input.txt"), { filetype: "cabo" });
    const parameters = messages[0].value as Map<string, Datum>;
    assert.deepEqual(parameters.get("TDWI"), new Scalar("float64", 50, "kg*(ha**-1)"));
    assert.deepEqual(toPlain(parameters.get("TMNFTB")!), [[5, 8], [0, 1]]);
    assert.deepEqual(await readText(await written(messages, { filetype: "cabo" }), { filetype: "cabo" }), messages);
  },
);

Deno.test("any bytes under any file type are read or refused with the file's name", async () => {
  const starts = fc.constantFrom("", "ply\nend_header\n", "CDF\x01", "BM", "GIF89a", "II*\0", "# %d\n", "@r\n", "f ");
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...FILE_TYPES.filter((type) => type !== "pickle")),
      starts,
      fc.uint8Array({ maxLength: 80 }),
      async (filetype, start, rest) => {
        await readText(Buffer.concat([Buffer.from(start, "latin1"), rest]), { filetype })
          .catch((thrown) => assert.ok(thrown instanceof RunError && thrown.message.includes("file"), thrown));
      },
    ),
    { seed: 1, numRuns: 400 },
  );
});
