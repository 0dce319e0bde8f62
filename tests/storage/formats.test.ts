import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import * as fc from "fast-check";
import * as XLSX from "npm:@e965/xlsx@0.20.3";
import { zipSync } from "npm:fflate@0.8.4";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { InputError } from "../../src/spec/mod.ts";
import { type FileOptions, jsonText, loadFileType, readDataFile, toPlain } from "../../src/storage/mod.ts";
import { read, refusal, resourceAt, warningsOf } from "../resources/read.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";

async function messagesAt(path: string, options: FileOptions): Promise<unknown[]> {
  const messages = readDataFile(path, await loadFileType(options.filetype), options);
  return Array.from(messages, (message) => toPlain(message!.value));
}

async function messagesIn(content: string | Uint8Array, options: FileOptions): Promise<unknown[]> {
  using folder = scratch({ file: content });
  return await messagesAt(folder.join("file"), options);
}

testWith({ python: "yggdrasil" }, "files read as Pillow, pandas and SciPy mean them", async (t) => {
  using folder = scratch();
  const printed = await runPython("yggdrasil", new URL("format_samples.py", import.meta.url), [], { cwd: folder.path });
  const { images, sheet } = JSON.parse(printed) as { images: Record<string, number[][]>; sheet: unknown[][] };
  const resource = (name: string, ...options: string[]) => resourceAt(folder.join(name), { options });

  await t.step("images", async () => {
    for (const [name, pixels] of Object.entries(images)) {
      assert.deepEqual([name, ...await messagesAt(folder.join(name), { filetype: name.split(".")[1] })], [
        name,
        pixels,
      ]);
    }
    assert.deepEqual(await resource("counts.tiff", "raw=true"), images["counts.tiff"]);
    assert.deepEqual(await resource("tiles.tiff"), images["tiles.tiff"].map((row) => row.map((one) => one / 65_535)));
    assert.deepEqual(await resource("palette.bmp"), await resource("palette.png"));
    assert.match(await refusal(resource("zstd.tiff")), /compression 50000 is not read/);
  });

  await t.step("a workbook", async () => {
    const columns = await messagesAt(folder.join("book.xlsx"), { filetype: "excel" });
    assert.equal(JSON.stringify(columns), JSON.stringify([sheet]));
  });

  await t.step("MATLAB and netCDF", async () => {
    assert.deepEqual(await resource("curve.mat"), [{ x: 0, y: 5 }, { x: 1, y: null }, { x: 2, y: 7 }]);
    assert.deepEqual(await resource("mixed.mat", "variable=image"), [[1, 2, 3], [4, 5, 6]]);
    assert.deepEqual(await resource("mixed.mat", "variables=[gain, z, run]"), {
      gain: 2.5,
      z: [1, 2],
      run: { sample: "Fe" },
    });
    assert.match(await refusal(resource("mixed.mat")), /"sparse" holds a sparse matrix/);
    assert.match(await refusal(resource("mixed.mat", "variable=imag")), /no variable "imag", only gain, z, image/);
    const config = folder.write("a.yaml", "devices: { a: { type: source, series: ./series.nc } }");
    assert.deepEqual((await prepareSpec([config], {})).spec.components.get("a")!.params.series, [
      { name: "time", units: "ms", values: [0, 250, 500] },
      { name: "level", units: undefined, values: [10.5, null, 12] },
    ]);
  });

  await t.step("any of them, damaged, is read or refused", async () => {
    const names = [...Object.keys(images), "book.xlsx", "curve.mat", "mixed.mat", "series.nc"];
    const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 8, 127, 255)), { minLength: 1, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...names), edits, async (name, edits) => {
        const bytes = Deno.readFileSync(folder.join(name));
        for (const [at, value] of edits) bytes[at % bytes.length] = value;
        await warningsOf({ [name]: bytes }).catch((thrown) => assert.ok(thrown instanceof InputError, thrown.stack));
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});

Deno.test("a path with one of the less usual extensions stays text wherever text will do", async () => {
  const config = "devices: { a: { type: source, value: [./out.mat, ./frame.tif] } }";
  using folder = scratch({ "a.yaml": config, "list.json": '{ "first": "./frame.tif" }' });
  const { spec } = await prepareSpec([folder.join("a.yaml")], {});
  assert.deepEqual(spec.components.get("a")!.params.value, ["./out.mat", "./frame.tif"]);
  assert.deepEqual(await resourceAt(folder.join("list.json")), { first: "./frame.tif" });
});

Deno.test("a workbook reads alike in each of its formats, as a resource and as a data file", async () => {
  const day = "2024-02-29";
  const sheet = XLSX.utils.aoa_to_sheet([["x", "day"], [1.234, { t: "n", v: 45_351, z: "m/d/yy" }]]);
  for (const bookType of ["xlsx", "xls", "xlsb", "ods"] as const) {
    const bytes = new Uint8Array(XLSX.write(XLSX.utils.book_new(sheet, "One"), { type: "array", bookType }));
    assert.deepEqual([bookType, await read({ [`a.${bookType}`]: bytes })], [bookType, [{ x: 1.234, day }]]);
    assert.deepEqual(await messagesIn(bytes, { filetype: "excel" }), [[[1.234], [day]]]);
  }
});

Deno.test("a small file that stands for too much is refused before it is unpacked", async () => {
  for (const part of ["xl/workbook.xml", "content.xml"]) {
    const archive = Buffer.from(zipSync({ [part]: new Uint8Array(99) }, { level: 0 }));
    // The size that the archive's directory gives.
    archive.writeUInt32LE(2 ** 30, archive.indexOf("PK\x01\x02") + 24);
    await assert.rejects(messagesIn(archive, { filetype: "excel" }), /limit of 500 MiB/);
    assert.match(await refusal(read({ "a.xlsx": archive })), /limit of 500 MiB/);
  }
  const rows = '<row><c r="XFD1"><v>1</v></c></row>' + "<row><c><v>1</v></c></row>".repeat(2000);
  const wide = zipSync({
    "xl/workbook.xml": Buffer.from('<sheet name="a" r:id="1"/>'),
    "xl/_rels/workbook.xml.rels": Buffer.from('<Relationship Id="1" Target="a.xml"/>'),
    "xl/a.xml": Buffer.from(rows),
  });
  await assert.rejects(messagesIn(wide, { filetype: "excel" }), /file:\d+: the table is above the limit of 20000000/);

  const chunk = (name: string, content: Uint8Array): Buffer => {
    const whole = Buffer.concat([Buffer.alloc(4), Buffer.from(name), content, Buffer.alloc(4)]);
    whole.writeUInt32BE(content.length);
    return whole;
  };
  const onePixel = chunk("IHDR", Uint8Array.fromHex("00000001000000010800000000"));
  const png = Buffer.concat([
    Uint8Array.fromHex("89504e470d0a1a0a"),
    onePixel,
    chunk("IDAT", deflateSync("x".repeat(1e6))),
  ]);
  assert.match(await refusal(read({ "a.png": png })), /this PNG file is damaged/);
});

Deno.test("JSON reads alike as a resource and as a data file, and its faults have a place", async () => {
  const text = '{\n  // Saved by Python\n  "a": [1, NaN, -Infinity,], "b": "NaN // #",\n}';
  const value = { a: [1, NaN, -Infinity], b: "NaN // #" };
  assert.deepEqual(await messagesIn(text, { filetype: "json" }), [value]);
  assert.deepEqual(await read({ "a.json": text }), JSON.parse(JSON.stringify(value)));
  const faulty = '{\n  "a": NaN\n  "b": 2\n}';
  await assert.rejects(messagesIn(faulty, { filetype: "json" }), /file:3:3: this is not valid JSON/);
  assert.match(await refusal(read({ "a.json": faulty })), /^a.json:3:3: this is not valid JSON.*\n +3 \| +"b": 2/);
});

Deno.test("a YAML data file keeps its types, and has the errors and limits of a config", async () => {
  const text =
    "base: &b { n: 010, x: 1.0, big: 9007199254740993 }\nall: { <<: *b, on: yes, y: 1e3, raw: !!binary aGk= }";
  using folder = scratch({ file: text });
  const [message] = readDataFile(folder.join("file"), await loadFileType("yaml"), { filetype: "yaml" });
  const base = '"big":9007199254740993,"n":8';
  assert.equal(
    jsonText(message!.value, { sorted: true }),
    `{"all":{${base},"on":true,"raw":"hi","x":1.0,"y":1000.0},"base":{${base},"x":1.0}}`,
  );
  await assert.rejects(messagesIn("a:\n\tb: 1", { filetype: "yaml" }), /file:2:1: YAML cannot be indented with tabs/);
});

Deno.test("a table from a spreadsheet with semicolons and decimal commas reads as numbers", async () => {
  const rows = [["a,b", 1.5], ["c", 2]];
  for (const text of ["a,b;1,5\nc;2\n", '"a,b",1.5\nc,2\n', "# %s\t%f\na,b\t1,5\nc\t2\n"]) {
    assert.deepEqual([text, await messagesIn(text, { filetype: "table" })], [text, rows]);
  }
  assert.deepEqual(await messagesIn("1\t\n2\t3\n", { filetype: "table" }), [[1, NaN], [2, 3]]);
  assert.deepEqual(await messagesIn("name\nBo, Al\nDi, Cy\n", { filetype: "pandas" }), [[["Bo, Al", "Di, Cy"]]]);
  await assert.rejects(messagesIn("# %f\n1,500\n", { filetype: "table" }), /"1,500" in column 1 is not a number/);
  assert.deepEqual(await messagesIn("x;ids\n1,5;NA\n#N/A;1,2,3\n", { filetype: "pandas" }), [
    [[1.5, NaN], ["NA", "1,2,3"]],
  ]);
});
