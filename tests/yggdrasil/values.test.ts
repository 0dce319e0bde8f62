import assert from "node:assert/strict";
import * as fc from "fast-check";
import { FrameReader, Labelled, writeFrame } from "../../src/coupling/yggdrasil/framing.ts";
import { between } from "../../src/coupling/yggdrasil/interpolation.ts";
import { compileStatement } from "../../src/coupling/yggdrasil/statement.ts";
import { prepareSpec, Simulation } from "../../src/simulation/mod.ts";
import { conversionBetween, convert, parseUnit, writeUnit } from "../../src/spec/mod.ts";
import { type Datum, integer, NdArray, Scalar } from "../../src/storage/mod.ts";
import { testWith } from "../support/needs.ts";
import { pythonPath, runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { IMPORTS, integrate } from "./integration.ts";

const quantity = (value: number, units: string): Scalar => new Scalar("float64", value, units);

const CONVERSIONS: [number, string, string, number][] = [
  [2.5, "kg", "g", 2500],
  [9, "mm", "m", 0.009],
  [100, "°C", "degF", 212],
  [0, "celsius", "K", 273.15],
  [1, "kg ha-1", "g/m^2", 0.1],
  [1, "g/(s*(cm**2))", "kg m-2 min-1", 600],
  [12, "hr", "d", 0.5],
  [1, "atm", "kPa", 101.325],
  [2, "mM", "µmol/mL", 2],
  [1, "kW h", "MJ", 3.6],
  [180, "deg", "rad", Math.PI],
  [50, "%", "", 0.5],
];

Deno.test("units convert exactly where the result is round, and are written as yggdrasil writes them", () => {
  for (const [value, from, to, expected] of CONVERSIONS) {
    assert.equal(convert(value, conversionBetween(from, to)!), expected, from);
  }
  assert.deepEqual(["g/s", "m**2/s", "1/s", "days", "g*g", "cm2"].map(writeUnit), [
    "g*(s**-1)",
    "(m**2)*(s**-1)",
    "s**-1",
    "day",
    "g**2",
    "cm**2",
  ]);
  assert.deepEqual(["photons", "m**", "(m", "m)", "2 m", "m//s"].filter(parseUnit), []);
  assert.equal(conversionBetween("g", "m"), undefined);
});

Deno.test("a unit's written form is the same unit", async () => {
  const text = fc.array(fc.constantFrom("kg", "m", "hr", "*", "/", "(", ")", "**2", "^-1", " ", "-2", "1"), {
    maxLength: 8,
  });
  await fc.assert(
    fc.property(
      text.map((parts) => parts.join("")),
      (units) => !parseUnit(units) || conversionBetween(units, writeUnit(units))?.scale === 1,
    ),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("a wire converts to its input's units, and one between different dimensions is refused", async () => {
  const system = (units: string, more = "") =>
    prepareSpec([{
      name: "a.yaml",
      text: `devices:
  gap: { type: source, value: 250, units: ${units} }
  slits: { type: slits, inputs: { width: gap } }
  seen: { type: sink, inputs: { a: gap, b: gap }, input_units: { a: nm${more} } }`,
    }], {});
  const { spec, types } = await system("um");
  const simulation = new Simulation(spec, { types, out: "" });
  await simulation.run();
  assert.deepEqual(simulation.signals.get("seen.value").read(), { a: 250_000, b: 250 });
  assert.deepEqual(simulation.kernel.components.get("slits")!.received(), { width: 0.25 });
  await assert.rejects(() => system("keV"), /a\.yaml:3:\d+: slits\.width takes mm, but gap\.value sends keV/);
  await assert.rejects(() => system("um", ", c: m"), /seen\.input_units names "c", which is no input/);
  assert.match((await system("steps")).warnings[0].hint!, /"steps" is not a known unit/);
});

Deno.test("statements follow types and units", () => {
  const cases: [string, Datum, Datum][] = [
    ["%x% <= 2", quantity(2, "g"), true],
    ["%x% * 5", [integer(3)], integer(15)],
    ["%x% / 2", integer(3), 1.5],
    ["%x% + add_units(1, 'kg')", quantity(2, "g"), quantity(1002, "g")],
    ["%x%[0] / %x%[-1]", [quantity(12, "hr"), quantity(1, "day")], 0.5],
    ["sqrt(%x%['area'])", new Map([["area", quantity(9, "m**2")]]), quantity(3, "m")],
    ["sin(%x%)", quantity(90, "deg"), 1],
    ["get_data(max(%x%))", NdArray.of([quantity(1, "g"), quantity(4, "g")]), 4],
    ["%x% > 1.5", NdArray.of([1, 2]), NdArray.of([false, true])],
    ["'big' if %x%[0] == b'oak' and len(%x%) > 1 else 'small'", [new TextEncoder().encode("oak"), 1], "big"],
  ];
  for (const [source, value, expected] of cases) {
    assert.deepEqual(compileStatement(source)({ value }), expected, source);
  }
  assert.throws(
    () => compileStatement("%x% + add_units(1, 'm')")({ value: quantity(1, "g") }),
    /m cannot be converted to g/,
  );
  assert.throws(() => compileStatement("__import__('os')"), /"__import__" is not supported/);
});

Deno.test("any value comes back from its frame, however the bytes are cut", async () => {
  const { datum } = fc.letrec<{ datum: Datum }>((tie) => ({
    datum: fc.oneof(
      { depthSize: "small" },
      fc.constantFrom(null, true, false),
      fc.double(),
      fc.string({ unit: "grapheme" }),
      fc.uint8Array(),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((value) => integer(value, "int64", "kg")),
      fc.tuple(fc.float(), fc.float()).map(([real, imaginary]) => new Scalar("complex64", real, "", imaginary)),
      fc.array(fc.double({ noNaN: true })).map((items) => NdArray.of(items)),
      fc.array(tie("datum"), { maxLength: 3 }),
      fc.array(fc.tuple(fc.string(), tie("datum")), { maxLength: 3 }).map((entries) => new Map(entries)),
    ),
  }));
  await fc.assert(
    fc.property(datum, fc.integer({ min: 1, max: 50 }), (value, step) => {
      const sent = new Labelled({ value, names: ["a", "b"], form: "records" });
      const [bytes, reader] = [writeFrame(sent), new FrameReader()];
      for (let at = 0; at < bytes.length; at += step) {
        assert.equal(reader.next(), undefined);
        reader.room.set(bytes.subarray(at, at + step));
        reader.fill(Math.min(step, bytes.length - at));
      }
      assert.deepEqual(reader.next(), sent);
    }),
    { seed: 1, numRuns: 200 },
  );
});

testWith({ python: "yggdrasil" }, "interpolation agrees with SciPy's", async () => {
  const [xs, ys, x] = [[0, 1, 2.5, 3, 5, 6, 8], [1, 3, 2, -1, 0, 4, 5], 7.25];
  const script = `from scipy.interpolate import *
xs, ys = [${xs}], [${ys}]
fits = [make_interp_spline(xs, ys, k) for k in (1, 2, 3, 5)] + [f(xs, ys) for f in (KroghInterpolator, PchipInterpolator, Akima1DInterpolator)]
print([float(fit(${x})) for fit in fits])`;
  const expected: number[] = JSON.parse(await runPython("yggdrasil", script));
  ["linear", "quadratic", "cubic", "spline", "krogh", "pchip", "akima"].forEach((method, at) => {
    const value = between(xs, ys, x, { method, order: method === "spline" ? 5 : undefined });
    assert.ok(Math.abs(value - expected[at]) < 1e-9, `${method}: ${value}, not ${expected[at]}`);
  });
});

testWith({ python: "yggdrasil" }, "Python's quantities compute, and its values survive a channel", async () => {
  using folder = scratch({
    "run.yml": 'model: { name: m, args: m.py }\nconnection: { input: "m:output", output: "m:input" }',
    "m.py": `${IMPORTS}import json, numpy as np
q = units.add_units
for value, old, new, expected in json.loads('${JSON.stringify(CONVERSIONS)}'):
    assert float(q(value, old).to(new)) == expected, old
print(q(2.0, "g") + q(1, "kg"), q(12, "hr") / q(1, "day"), q(2.0, "g") * q(1, "kg"), "%.1f" % q(2, "m"), sep="; ")
masses = q(np.array([1.0, 4.0]), "g")
print(np.sum(masses), np.sqrt(masses * masses)[1], 2 * masses.max(), (masses > q(2, "g")).tolist(), np.float64(3) * q(2, "s"), sep="; ")
hours = q(30.0, "hr")
print((hours / q(1, "day")).value, hours % 24, hours == 30, hours != q(1, "g"), np.array([hours]).dtype, hours.copy(), sep="; ")
try:
    q(2, "g") + 1
except ValueError as error:
    print(error)
source, target = YggInput("input"), YggOutput("output")
records = np.array([(b"a", 1)], [("name", "S1"), ("count", "i4")])
for value in (None, 2**62, 1j, "é", np.float32(1.5), {"a": [masses]}, np.eye(2, dtype="u2"), np.array(["é", "ab"]), records):
    target.send(value)
    assert repr(source.recv()[1]) == repr(value), value
print(source.recv(timeout=0.01), target.send_eof(), source.recv(), source.recv())`,
  });
  assert.deepEqual(
    (await integrate(folder, { python: await pythonPath("yggdrasil") })).replaceAll("m | ", "").split("\n"),
    [
      "1002.0 g; 0.5; 2000.0 g**2; 2.0",
      "5.0 g; 4.0 g; 8.0 g; [False, True]; 6.0 s",
      "1.25; 6.0 hr; True; True; float64; 30.0 hr",
      "a plain number cannot be converted to g",
      "(True, b'') True (False, b'EOF!!!') (False, None)",
    ],
  );
});
