import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Framer } from "../../src/adapters/tcp/framer.ts";
import { compilePattern } from "../../src/config/mod.ts";

const RUNS = { seed: 1, numRuns: 500 };

const text = (match: string) => ({ pattern: compilePattern(match) });
const binary = (match: string) => ({ pattern: compilePattern(match, true), binary: true });

const TEXTS = ["O", "U", "P\\?", "O=(\\d+\\.?\\d*)", "O\\?(\\d+)", "SET (\\w+) (\\d+)"].map(text);
const BINARIES = ["\x02\x0a", "\x04\x0e(..)", "\x06\x0b(..)(..)"].map(binary);

const bytes = (length: number): fc.Arbitrary<string> =>
  fc.array(fc.oneof(fc.nat(255), fc.constantFrom(10, 13, 32, 2)), { minLength: length, maxLength: length })
    .map((codes) => String.fromCharCode(...codes));
const textCommand = fc.oneof(
  fc.constantFrom("O", "U", "P?"),
  fc.nat(99999).map((number) => `O=${number / 100}`),
  fc.nat(99).map((number) => `O?${number}`),
);
const binaryCommand = fc.oneof(
  fc.constant("\x02\x0a"),
  bytes(2).map((data) => `\x04\x0e${data}`),
  bytes(4).map((data) => `\x06\x0b${data}`),
);
const cuts = fc.array(fc.integer({ min: 1, max: 12 }));

/** The commands in a stream that comes in pieces of these sizes, and then stops. An unknown one is null. */
function framed(commands: typeof TEXTS, stream: string, sizes: number[], terminator?: string): (string | null)[] {
  const framer = new Framer(commands, terminator);
  const found: (string | null)[] = [];
  const drain = (paused: boolean): void => {
    for (let request; (request = framer.next(paused));) found.push(request.command ? request.bytes : null);
  };
  for (let at = 0, index = 0; at < stream.length;) {
    framer.push(stream.slice(at, at += sizes[index++] ?? Infinity));
    drain(false);
  }
  drain(true);
  return found;
}

Deno.test("lines give the same commands wherever the stream is cut", async () => {
  const line = fc.tuple(fc.oneof(textCommand, fc.constant("SET gain 12")), fc.constantFrom("\n", "\r\n", "\r", " \n"));
  await fc.assert(
    fc.property(fc.array(line), cuts, (lines, sizes) => {
      assert.deepEqual(framed(TEXTS, lines.flat().join(""), sizes), lines.map(([command]) => command));
    }),
    RUNS,
  );
});

Deno.test("commands with no line ends are found wherever the stream is cut", async () => {
  await fc.assert(
    fc.property(fc.array(textCommand), cuts, (commands, sizes) => {
      assert.deepEqual(framed(TEXTS, commands.join(""), sizes), commands);
    }),
    RUNS,
  );
});

Deno.test("binary commands among lines are found whatever bytes they hold", async () => {
  const command = fc.oneof(binaryCommand.map((each) => [each, ""]), textCommand.map((each) => [each, "\r\n"]));
  await fc.assert(
    fc.property(fc.array(command), cuts, (commands, sizes) => {
      const found = framed([...TEXTS, ...BINARIES], commands.flat().join(""), sizes);
      assert.deepEqual(found, commands.map(([each]) => each));
    }),
    RUNS,
  );
});

Deno.test("with a terminator, commands are found even if their data holds it", async () => {
  const commands = fc.array(fc.oneof(binaryCommand, textCommand));
  await fc.assert(
    fc.property(commands, cuts, fc.constantFrom("\n", "\r\n", ";"), (commands, sizes, end) => {
      const stream = commands.map((command) => command + end).join("");
      assert.deepEqual(framed([...TEXTS, ...BINARIES], stream, sizes, end), commands);
    }),
    RUNS,
  );
});

Deno.test("an unknown line is one unknown command wherever it is cut, and spoils no other", async () => {
  const unknown = fc.constantFrom("nonsense", "xO", "HELLO U", "O=x", "O=-1", "SET gain");
  const line = fc.oneof(textCommand.map((each) => [each, each]), unknown.map((each) => [each, null]));
  await fc.assert(
    fc.property(fc.array(line), cuts, (lines, sizes) => {
      const stream = lines.map(([each]) => `${each}\r\n`).join("");
      assert.deepEqual(framed(TEXTS, stream, sizes), lines.map(([, found]) => found));
    }),
    RUNS,
  );
});

Deno.test("without line ends, an unknown command that is sent by itself spoils no other", () => {
  const sent = ["O=1", "O=-2", "P?", "nonsense", "U"];
  assert.deepEqual(framed(TEXTS, sent.join(""), sent.map(({ length }) => length)), ["O=1", null, "P?", null, "U"]);
});

Deno.test("after any bytes and a line end, the next command is understood", async () => {
  await fc.assert(
    fc.property(bytes(60), cuts, (noise, sizes) => {
      assert.equal(framed(TEXTS, `${noise}\nP?\n`, sizes).at(-1), "P?");
    }),
    RUNS,
  );
});

Deno.test("every beginning of a match may grow, and a whole match is found", async () => {
  const patterns = ["a(b|cd)*e?", "[a-c]{2,4}\\d+\\.?\\d*", "(?:ab)+|a\\s\\S+", "x[^y]*y", "^(\\w+)=(-?\\d)$"];
  for (const source of patterns) {
    const pattern = compilePattern(source);
    const matching = fc.stringMatching(new RegExp(`^(?:${source.replace(/^\^|\$$/g, "")})$`));
    await fc.assert(
      fc.property(matching.filter((text) => /^[ -~]*$/.test(text)), (text) => {
        assert.ok(pattern.whole(text));
        for (let end = 1; end < text.length; end++) assert.ok(pattern.mayGrow(text.slice(0, end)), text.slice(0, end));
      }),
      { seed: 1 },
    );
  }
  assert.equal(compilePattern("P\\?").mayGrow("P?"), false);
  assert.equal(compilePattern("O=\\d+").mayGrow("O=x"), false);
  assert.equal(compilePattern("\\A(?P<n>\\d)\\Z").whole("7")?.groups?.n, "7");
});

Deno.test("any text is a pattern or a SyntaxError", async () => {
  const source = fc.string({ unit: fc.constantFrom(..."ab1é\\()[]{},?*+|^$<>=!:.-kP"), maxLength: 10 });
  await fc.assert(
    fc.property(source, (source) => {
      try {
        compilePattern(source).mayGrow("ab");
      } catch (thrown) {
        assert.ok(thrown instanceof SyntaxError);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
