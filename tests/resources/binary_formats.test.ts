import assert from "node:assert/strict";
import jpeg from "npm:jpeg-js@0.4.4";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { read, refusal, resourceAt } from "./read.ts";

testWith({ python: "cantera" }, "workbooks of openpyxl and files of h5py give their values", async (t) => {
  using folder = scratch();
  await runPython("cantera", new URL("references.py", import.meta.url), ["samples", folder.path]);

  await t.step("xlsx", async () => {
    const sheet = (...options: string[]) => resourceAt(folder.join("book.XLSX"), { options });
    assert.deepEqual(await sheet(), [
      { x: 1.234, "R&D <note>": "é", day: "2024-02-29", typed: 1.5 },
      { x: -2e-7, "R&D <note>": null, day: "2024-03-01T12:30:00", typed: 2.25 },
    ]);
    for (const name of ["Second & last", "3"]) assert.deepEqual(await sheet(`sheet=${name}`), [{ a: 1, b: 2 }]);
    assert.deepEqual(await sheet("sheet=Elapsed", "header=[t]"), [{ t: "30:00:05" }]);
    assert.match(await refusal(sheet("sheet=Formula")), /the formula in A1 has never been calculated/);
    assert.match(await refusal(sheet("sheet=Formla")), /no sheet "Formla"[^]*Did you mean "Formula"/);
    const cut = Deno.readFileSync(folder.join("book.XLSX")).subarray(0, 2000);
    assert.match(await refusal(read({ "a.xlsx": cut })), /not a workbook, or is cut short/);
  });

  await t.step("HDF5", async () => {
    const dataset = (...options: string[]) => resourceAt(folder.join("data.h5"), { options });
    assert.deepEqual(await dataset("dataset=/image"), [[1, 2, 3], [4, 5, 6]]);
    assert.deepEqual(await dataset("dataset=records"), [{ x: 1.5, n: 2 }, { x: 3.5, n: 4 }]);
    assert.equal(JSON.stringify(await dataset()), '[{"z":1,"y":10},{"z":2,"y":null}]');
    assert.match(await refusal(dataset("dataset=/imag")), /has no \/imag; \/ holds group, huge, image, records/);
    assert.match(await refusal(dataset("dataset=huge")), /above the limit of 16777216 values/);
    assert.match(await refusal(read({ "a.h5": "text" })), /cannot read a.h5 as HDF5/);
  });
});

Deno.test("a photograph is turned as its Exif note asks", async () => {
  // Three pixels by two, of which the first two are white.
  const data = new Uint8Array(24).fill(255, 0, 8);
  const plain = jpeg.encode({ width: 3, height: 2, data }, 100).data;
  const shown = ["110 000", "011 000", "000 011", "000 110", "10 10 00", "01 01 00", "00 01 01", "00 10 10"];
  for (const [index, rows] of shown.entries()) {
    const exif = Uint8Array.fromHex(
      `ffe100224578696600004d4d002a0000000800010112000300000001000${index + 1}000000000000`,
    );
    const pixels = await read<number[][]>({ "a.JPG": Uint8Array.of(0xff, 0xd8, ...exif, ...plain.subarray(2)) });
    assert.equal(pixels.map((row) => row.map(Math.round).join("")).join(" "), rows);
  }
});
