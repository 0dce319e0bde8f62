import assert from "node:assert/strict";
import * as fc from "fast-check";
import { csvText } from "../../src/storage/mod.ts";
import { InputError } from "../../src/spec/mod.ts";
import { read, refusal, warningsOf } from "./read.ts";

const XY = [{ x: 1.5, y: 20 }, { x: -2.25, y: 300 }];

const utf16 = (text: string): Uint8Array =>
  new Uint8Array(Uint16Array.from(`\ufeff${text}`, (one) => one.charCodeAt(0)).buffer);

const SAME: Record<string, string | Uint8Array> = {
  "commas": "x,y\n1.5,20\n-2.25,300\n",
  "a mark and Windows line ends": "\ufeffx,y\r\n1.5,20\r\n-2.25,300",
  "old Mac line ends": "x,y\r1.5,20\r-2.25,300\r",
  "UTF-16 and tabs": utf16("x\ty\r\n1.5\t20\r\n-2.25\t300\r\n"),
  "semicolons and decimal commas": "x;y\n1,5;20\n-2,25;300\n",
  "tabs and decimal commas": "x\ty\n1,5\t20\n-2,25\t300\n",
  "blanks and decimal commas": "  x     y\n 1,5    20\n-2,25  300\n",
  "quoted decimal commas": '"x","y"\n"1,5","20"\n"-2,25","300"\n',
  "blanks after commas": "x, y\n1.5, 20\n-2.25, 300\n",
  "bars": "x | y\n1.5 | 20\n-2.25 | 300\n",
  "runs of tabs": "x\t\ty\n1.5\t\t20\n-2.25\t300\n",
  "Excel's sep line": "sep=;\nx;y\n1.5;20\n-2.25;300\n",
  "a title": "Scan of the edge\nx,y\n1.5,20\n-2.25,300\n",
  "a padded title": "Scan of the edge,\n,\nx,y\n1.5,20\n-2.25,300\n",
  "a title with commas over semicolons": "Run 1, 2, and 3\nx;y\n1,5;20\n-2,25;300\n",
  "a title of two words over blanks": "My scan\nx y\n1.5 20\n-2.25 300\n",
  "a title that is a number": "2024\nx,y\n1.5,20\n-2.25,300\n",
  "a block of settings": "Sample,Fe\nExposure,5\nDate,2024-01-02\n\nx,y\n1.5,20\n-2.25,300\n",
  "a row of units": "x,y\nmm,counts\n1.5,20\n-2.25,300\n",
  "units in brackets": "x y\n[furlong] [1/s]\n1.5 20\n-2.25 300\n",
  "units with one missing": "x,y\n°C,\n1.5,20\n-2.25,300\n",
  "units in words": "A title\nx,y\nMillimetres,Counts\n1.5,20\n-2.25,300\n",
  "the unit 1": "x,y\n1,W/m^2\n1.5,20\n-2.25,300\n",
  "a title, units and a rule": "A scan\n\nx y\nmm V\n----- ---\n1.5 20\n-2.25 300\n",
  "empty rows": "\n\nx,y\n\n1.5,20\n,\n  \n-2.25,300\n,\n\n",
  "delimiters at the ends": ",x,y,\n,1.5,20,\n,-2.25,300,\n",
  "comments": "# made today\nx,y\n1.5,20\n# 7,8\n-2.25,300\n# end\n",
  "numpy's header": "# x y\n1.5e+00 2.0e+01\n-2.25e+00 3.0e+02\n",
  "SPEC's header": "#S 1 ascan\n#L x  y\n1.5 20\n-2.25 300\n",
  "Fortran's exponents": "x,y\n1.5D+00,.2d2\n-22.5D-01,3.0E 02\n",
  "signs and bare points": "x,y\n+1.5,20.\n−2.25,300.\n",
  "a repeated header": "x,y\n1.5,20\nx,y\n-2.25,300\n",
};

for (const [how, content] of Object.entries(SAME)) {
  Deno.test(`a table with ${how} reads like a clean one`, async () => {
    assert.deepEqual(await read({ "a.CSV": content }), XY);
  });
}

Deno.test("unusual tables are read as they were meant", async () => {
  const cases: [string, unknown][] = [
    ["x\n1,5\n2,25\n", [{ x: 1.5 }, { x: 2.25 }]],
    ["Positions of the stage\nx\n1.5\n2\n", [{ x: 1.5 }, { x: 2 }]],
    ["1,5\n2,7\n", [{ column_1: 1, column_2: 5 }, { column_1: 2, column_2: 7 }]],
    ["A title\n1,5\n2,7.5\n", [{ column_1: 1, column_2: 5 }, { column_1: 2, column_2: 7.5 }]],
    ["x,y\n", []],
    ["x\nNaN\n1\n", [{ x: null }, { x: 1 }]],
    ["x,y\n-,-\n1,1\n", [{ x: 1, y: 1 }]],
    ["x,y\n1,1\n", [{ x: 1, y: 1 }]],
    ["name,city\nAl Bo,New York\n#1,Rome\n", [{ name: "Al Bo", city: "New York" }, { name: "#1", city: "Rome" }]],
    ["name,n\nAl Bo,3\n", [{ name: "Al Bo", n: 3 }]],
    ["name\nSample 1\nSample 2\n", [{ name: "Sample 1" }, { name: "Sample 2" }]],
    ["gas mass\nH2 2,016\nO2 32,0\n", [{ gas: "H2", mass: 2.016 }, { gas: "O2", mass: 32 }]],
    ["Energy (eV) I0\n1 2\n", [{ "Energy (eV)": 1, I0: 2 }]],
    ['id,note\n007,"a ""b"",\nc"\n010,5" disc\n', [{ id: "007", note: 'a "b",\nc' }, { id: "010", note: '5" disc' }]],
    ["x,y\n1,\n2,NaN\n3,#N/A\n4,5\n", [1, 2, 3, 4].map((x) => ({ x, y: x === 4 ? 5 : null }))],
    ["x,y\n,7\n1,2\n", [{ x: null, y: 7 }, { x: 1, y: 2 }]],
    ['x,y\n"1,234.5",1\n"12,000",2\n', [{ x: 1234.5, y: 1 }, { x: 12000, y: 2 }]],
    ["x;y\n1.234,5;1 000\n2,5;2\n", [{ x: 1234.5, y: 1000 }, { x: 2.5, y: 2 }]],
    ["x;y\n1,234;2\n", [{ x: 1.234, y: 2 }]],
    ["x,y\n1.5-105,2\n", [{ x: 1.5e-105, y: 2 }]],
    ["angle,300,400\n1,2,3\n4,5,6\n", [{ angle: 1, 300: 2, 400: 3 }, { angle: 4, 300: 5, 400: 6 }]],
    ["T,K\n1,2\n", [{ T: 1, K: 2 }]],
    ["Kinetics\nT,K\n1,2\n", [{ T: 1, K: 2 }]],
    ["Time,Voltage\ns,V\n1,2\n", [{ Time: 1, Voltage: 2 }]],
    ["Sample,Mass\n,g\nFe,2\n", [{ Sample: "Fe", Mass: 2 }]],
    ["#S 1 ascan\n#L Two Theta  Counts\n1 2\n", [{ "Two Theta": 1, Counts: 2 }]],
    ["Energy (eV)   I 0\n1 2\n", [{ "Energy (eV)": 1, "I 0": 2 }]],
    ["colour,n\n#ff0000,1\nred,2\n", [{ colour: "#ff0000", n: 1 }, { colour: "red", n: 2 }]],
    ["sample,n\n#1,5\n#2,6\n", [{ sample: "#1", n: 5 }, { sample: "#2", n: 6 }]],
    ["full name, city\nAl, Rome\nBo, Oslo\n", [{ "full name": "Al", city: "Rome" }, {
      "full name": "Bo",
      city: "Oslo",
    }]],
    ["Samples, 2024\nname;kind\nFe;foil\n", [{ name: "Fe", kind: "foil" }]],
    ["x,x\n1,2\n", [{ x: 1, x_2: 2 }]],
    ["__proto__,constructor\n1,2\n", JSON.parse('[{"__proto__": 1, "constructor": 2}]')],
  ];
  for (const [text, rows] of cases) assert.deepEqual([text, await read({ "a.csv": text })], [text, rows]);
});

Deno.test("a table that can be read in two ways is refused, and the named option settles it", async () => {
  const cases: [string, RegExp, string, unknown][] = [
    ["x\ty\n1,234\t5\n", /a.csv:2:1: .*1,234.*thousands[^]*decimal: ","/, "decimal=.", [{ x: 1234, y: 5 }]],
    ["x;y\n1.234;0,5\n", /1\.234.*thousands[^]*decimal/, "decimal=,", [{ x: 1234, y: 0.5 }]],
    ["My scan data\n1 2\n", /3 cells and the rows below have 2[^]*"skip"/, "skip=1", [{ column_1: 1, column_2: 2 }]],
    ["x;y\n1.5;1\n2,5;2\n", /both decimal points and decimal commas[^]*"text"/, "text=[x]", [{ x: "1.5", y: 1 }, {
      x: "2,5",
      y: 2,
    }]],
  ];
  for (const [text, message, option, rows] of cases) {
    assert.match(await refusal(read({ "a.csv": text })), message);
    assert.deepEqual(await read({ "a.csv": text }, { options: [option] }), rows);
  }
  assert.match(await warningsOf({ "a.csv": "A long title\nx y\nfurlongs widgets\n1 2\n" }), /taken for the header/);
  const unknownUnits = { "a.csv": "x,y\nfurlongs,widgets\n1,2\n" };
  assert.match(await warningsOf(unknownUnits), /taken for the header[^]*units: true/);
  assert.deepEqual(await read(unknownUnits, { options: ["units=true"] }), [{ x: 1, y: 2 }]);
});

Deno.test("a line that may be a title or the header draws a warning, whose option gives the clean table", async () => {
  const body = "name,kind\nFe,foil\nCu,powder\n";
  const samples = [{ name: "Fe", kind: "foil" }, { name: "Cu", kind: "powder" }];
  const cases: [string, string, unknown][] = [
    [`Samples, run 3\n${body}`, "skip: 1", samples],
    [`Samples, run 3, 2024\n${body}`, "skip: 1", samples],
    [`Samples, run 3\nBy Ann, room 5\n\n${body}`, "skip: 3", samples],
    [`Samples, sorted\n${body}`, "skip: 1", samples],
    [`Samples,sorted\n\n${body}`, "skip: 2", samples],
    [`Samples,sorted\n${body}`, "skip: 1", samples],
    ["Temperature,high\nT,K\n1,2\n", "units: false", [{ T: 1, K: 2 }]],
    [`Samples,foils,powders\n${body}`, "skip: 1", samples],
    [`Exported,2024-01-02\n${body}`, "skip: 1", samples],
    ["Sample,Fe\nT,K\n1,2\n", "units: false", [{ T: 1, K: 2 }]],
    ["Gas,Argon\nT,K\n1,2\n", "units: false", [{ T: 1, K: 2 }]],
    ["Mode,fast\nstep,counts\n1,2\n", "units: false", [{ step: 1, counts: 2 }]],
  ];
  for (const [text, option, rows] of cases) {
    assert.ok((await warningsOf({ "a.csv": text })).includes(`"${option}"`), text);
    assert.deepEqual(await read({ "a.csv": text }, { options: [option.replace(": ", "=")] }), rows);
  }
});

Deno.test("a damaged table is refused or warned of at its line", async () => {
  assert.match(await refusal(read({ "a.csv": "x,y\n1,5,2,5\n3,5,4,5\n" })), /decimal comma need quotes/);
  assert.match(await refusal(read({ "a.csv": "x,y\n1,2\n3,4,5\n6,7\n8,9\n" })), /^a.csv:3:5: this row has 3 cells/);
  assert.match(await refusal(read({ "a.csv": 'x,y\n1,2\n3,"4\n5,6\n' })), /^a.csv:3:3: a quote opens here/);
  assert.match(
    await refusal(read({ "a.txt": "x y z\n1 2 3\n4 6\n7 8 9\n" })),
    /^a.txt:3:\d+: this row has 2 cells[^]*fwc/,
  );
  assert.match(await warningsOf({ "a.csv": "x,y\nl.5,2\n3,4\n5,6\n" }), /a.csv:2:1: warning: "l.5" in the column "x"/);
  assert.match(await warningsOf({ "a.csv": "x,y\n#DIV/0!,2\n3,4\n5,6\n" }), /a.csv:2:1: warning: "#DIV\/0!"/);
  assert.match(await refusal(read({ "a.csv": `${"1,".repeat(20_000)}1\n` })), /limit of 16384 columns/);
});

Deno.test("fixed-width columns keep their gaps and the blanks in their text", async () => {
  const body = "name        x (mm)      y\n---------  -------  -----\nNew York       1.5\nRome         -2.25    3D2\n";
  const rows = [{ name: "New York", "x (mm)": 1.5, y: null }, { name: "Rome", "x (mm)": -2.25, y: 300 }];
  assert.deepEqual(await read({ "a.fwc": body }), rows);
  assert.deepEqual(await read({ "a.fwc": `A title that runs across all of the columns\n\n${body}` }), rows);
  assert.deepEqual(await read({ "a.fwc": "x\ty\n1.5\t20\n-2.25\t300\n" }), XY);
  assert.deepEqual(await read({ "a.fwc": "    x  y\n  1.5 20\n-2.25300\n" }, { options: ["widths=[5,3]"] }), XY);
  assert.match(await refusal(read({ "a.fwc": "  x   y\n1.0-2.0\n" })), /no blank parts[^]*"widths"/);
  assert.match(await refusal(read({ "a.fwc": "" })), /the table is empty/);
});

Deno.test("any table of numbers reads back, however it is laid out", async () => {
  const number = fc.oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true })).map((value) => value + 0);
  const table = fc.integer({ min: 2, max: 5 }).chain((width) =>
    fc.array(fc.array(number, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 8 })
  );
  const layout = fc.record({
    marks: fc.constantFrom([",", "."], [";", "."], [";", ","], ["\t", ","], ["\t", "."], ["  ", "."], [" ", ","]),
    title: fc.constantFrom("", "Run 12 of the day\n", "Title\n\n", "# a note, with; marks\n"),
    units: fc.boolean(),
    end: fc.constantFrom("\n", "\r\n", "\r", "\n\n"),
    exponent: fc.constantFrom("e", "D"),
  });
  await fc.assert(
    fc.asyncProperty(table, layout, async (rows, { marks: [delimiter, mark], title, units, end, exponent }) => {
      const names = rows[0].map((_, column) => `col${column}`);
      const cells = rows.map((row) =>
        row.map((value) => value.toExponential().replace(".", mark).replace("e", exponent))
      );
      const text = title +
        [names, ...units ? [names.map(() => "keV")] : [], ...cells].map((row) => row.join(delimiter) + end).join("");
      assert.deepEqual(
        await read({ "a.csv": text }),
        rows.map((row) => Object.fromEntries(row.map((value, at) => [names[at], value]))),
      );
    }),
    { seed: 9, numRuns: 200 },
  );
});

Deno.test("any text gives a result or an input error, whatever the loader", async () => {
  const piece = fc.constantFrom(
    ...'1 2.5 , ; \t \n " # x = / + ( ) M END REACTIONS SITE THERMO SPEC LOW & { [ ] : $resource'.split(" "),
    " ",
    "\n",
  );
  const loader = fc.constantFrom(
    "csv",
    "fwc",
    "cki",
    "ckt",
    "moldata",
    "json",
    "yaml",
    "xlsx",
    "image",
    "chemical-model",
    "table",
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 30, size: "max" }), loader, async (pieces, loader) => {
      await read({ "a.txt": pieces.join("") }, { loader }).catch((thrown) => {
        assert.ok(thrown instanceof InputError || thrown instanceof assert.AssertionError, thrown.stack);
      });
    }),
    { seed: 9, numRuns: 1000 },
  );
});

Deno.test("text in the CSV that we write cannot become a formula, and numbers stay numbers", () => {
  const row = ["=1+1", "+x", "-x", "@x", " =x", "\t=x", 'a,"b"', "a;=x", -1.5, null];
  assert.equal(csvText([row]), `'=1+1,'+x,'-x,'@x,' =x,"'\t'=x","a,""b""","a;'=x",-1.5,\n`);
});
