import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { decodeText } from "../../src/storage/mod.ts";
import { scratch } from "../support/scratch.ts";
import { refusalOf } from "./load_text.ts";

const utf32 = (text: string): Buffer => Buffer.from(Uint32Array.from(text, (one) => one.codePointAt(0)!).buffer);

const ENCODINGS: ((text: string) => Uint8Array)[] = [
  (text) => Buffer.from(text, "utf8"),
  (text) => Buffer.from(text, "utf16le"),
  (text) => Buffer.from(text, "utf16le").swap16(),
  utf32,
  (text) => utf32(text).swap32(),
];

Deno.test("any text reads the same in each Unicode encoding, with or without a mark, and with any line ends", async () => {
  const saved = fc.record({
    lines: fc.array(fc.string({ unit: "grapheme" })),
    encode: fc.constantFrom(...ENCODINGS),
    mark: fc.constantFrom("", "\ufeff"),
    end: fc.constantFrom("\n", "\r\n", "\r", "\r\r\n"),
    tail: fc.constantFrom("", "\x1a"),
  });
  await fc.assert(
    fc.property(saved, ({ lines, encode, mark, end, tail }) => {
      const all = ["# first", ...lines.map((line) => `#${line}`)];
      const decoded = decodeText(encode(mark + all.join(end) + tail));
      assert.deepEqual(decoded, { text: all.join("\n"), guessedLine: undefined });
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("a byte of Windows-1252 is read as that, and spoils none of the UTF-8 around it", async () => {
  const text = fc.string({ unit: "grapheme" });
  await fc.assert(
    fc.property(text, text, (before, after) => {
      const bytes = Buffer.concat([Buffer.from(`# ${before}\r\n`), Buffer.of(0xb5, 0x80, 0xe9), Buffer.from(after)]);
      assert.deepEqual(decodeText(bytes), { text: `# ${before}\nµ€é${after}`, guessedLine: 2 });
    }),
    { seed: 1 },
  );
});

Deno.test("a file that is not UTF-8 loads, with a warning at the line that was guessed", async () => {
  using folder = scratch({ "a.yaml": Buffer.from("devices:\n  x: { type: motor, units: µm }\n", "latin1") });
  const { spec, warnings } = await prepareSpec([folder.join("a.yaml")], {});
  assert.equal(spec.components.get("x")!.params.units, "µm");
  assert.deepEqual(warnings.map(({ at, message }) => [at?.line, /Windows-1252/.test(message)]), [[2, true]]);
});

Deno.test("files that are missing, folders, binary, cut short or too large are all refused by name", async () => {
  using folder = scratch({
    "folder/a": "",
    "scan.nxs": Buffer.from("\x89HDF\r\n\x1a\n\0\0", "latin1"),
    "cut.yaml": Buffer.from("\ufeffdevices: {}", "utf16le").subarray(0, 9),
    "huge.yaml": "",
  });
  Deno.truncateSync(folder.join("huge.yaml"), 64 * 2 ** 20 + 1);
  const causes = {
    "none.yaml": /No such file/,
    folder: /it is a folder/,
    "scan.nxs": /not a text file/,
    "cut.yaml": /cut short/,
    "huge.yaml": /limit of 64 MiB/,
  };
  const { problems } = await refusalOf(() => prepareSpec(Object.keys(causes).map((name) => folder.join(name)), {}));
  Object.entries(causes).forEach(([name, cause], index) => {
    assert.equal(problems[index].at?.file, folder.join(name));
    assert.match(problems[index].message, cause);
  });
});

Deno.test("a path is relative to the file that gives it, or for a setting to the working folder", async () => {
  using folder = scratch({
    "a/base.yaml": "devices:\n  film: { type: replay, file: data/film.h5 }\n  view: { type: stage-view, file: a.png }",
    "a/data/film.h5": "",
    "b/overlay.yaml": "devices:\n  view: { file: ../b.png }",
  });
  const files = [folder.join("a/base.yaml"), folder.join("b/overlay.yaml")];
  const { spec, warnings } = await prepareSpec(files, {});
  const paths = Array.from(spec.components.values(), ({ params }) => params.file);
  assert.deepEqual(paths, [folder.join("a/data/film.h5"), folder.join("b.png")]);
  assert.deepEqual(warnings.map(({ at, message }) => [at?.file, at?.line, message]), [
    [files[1], 2, `view.file: ${folder.join("b.png")} does not exist`],
  ]);
  const set = await prepareSpec(files, { settings: ["view.file=c/d.png"] });
  assert.equal(set.spec.components.get("view")!.params.file, `${Deno.cwd()}/c/d.png`);
});
