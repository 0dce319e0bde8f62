import assert from "node:assert/strict";
import { beamtwin } from "../support/cli.ts";

Deno.test("model gives the values and derived parameters of a curve named by its lmfit class", async () => {
  const args = ["model", "LorentzianModel", "--x", "-1,1", "--param", "center=-1", "--param", "sigma=2", "--json"];
  const { y, params } = JSON.parse((await beamtwin(args)).stdout);
  assert.deepEqual(y.map((value: number) => (value * Math.PI).toFixed(9)), ["50.000000000", "25.000000000"]);
  assert.deepEqual([params.amplitude, params.fwhm], [100, 4]);
});

Deno.test("model spells out the numbers that JSON lacks", async () => {
  const { stdout } = await beamtwin(["model", "power_law", "--x", "-1:0:2", "--param", "exponent=-0.5", "--json"]);
  assert.deepEqual(JSON.parse(stdout).y, ["NaN", "Infinity"]);
});

Deno.test("model draws the curve, and without a name lists all thirty", async () => {
  const [plot, list] = await Promise.all([beamtwin(["model", "step", "--param", "form=erf"]), beamtwin(["model"])]);
  assert.match(plot.stdout, /100 ┤.*[⠁-⣿]/);
  assert.equal(list.stdout.trim().split("\n").length, 30);
});

Deno.test("model refuses an unknown name, key or number with exit code 2, naming the valid ones", async () => {
  const calls: [string[], RegExp][] = [
    [["gausian"], /lorentzian.*Did you mean "gaussian"/],
    [["gaussian", "--param", "width=1"], /"width".*amplitude, center, sigma/],
    [["gaussian", "--x", "1,,2"], /Give numbers/],
  ];
  await Promise.all(calls.map(async ([args, message]) => {
    const { code, stderr } = await beamtwin(["model", ...args]);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }));
});
