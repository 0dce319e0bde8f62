import assert from "node:assert/strict";
import { load } from "../../src/mod.ts";
import { beamtwin, start } from "../support/cli.ts";
import { eventually } from "../support/eventually.ts";
import { scratch } from "../support/scratch.ts";

const LINE = `devices:
  x: { type: motor, limits: [-10, 10] }
  diode: { type: monitor, model: linear, noise: none, params: { slope: 1, intercept: 0 }, inputs: { x: x } }
`;

Deno.test("a curve with no wire to x, and a motor that starts outside its limits, get warnings", async () => {
  const { warnings } = await load({
    devices: {
      x: { type: "motor", limits: [1, 2] },
      edge: { type: "motor", limits: [0, 2] },
      loose: { type: "monitor", model: "gaussian" },
      wired: { type: "monitor", model: "gaussian", inputs: { x: "x" } },
      level: { type: "monitor", model: "ConstantModel" },
      plain: { type: "monitor" },
    },
  });
  assert.equal(warnings.length, 2);
  assert.match(warnings[0], /x starts at 0, outside its limits/);
  assert.match(warnings[1], /loose has no wire to its input "x"/);
});

Deno.test("validate and show take --epics, for a fault that needs the listener", async () => {
  using folder = scratch({ "a.yaml": `${LINE}faults: [{ kind: disconnect, target: x, at: 1 }]` });
  const without = await beamtwin(["validate", "a.yaml"], { cwd: folder.path });
  assert.equal(without.code, 2);
  assert.match(without.stderr, /cannot have a disconnect fault.*--epics PREFIX/s);
  for (const verb of ["validate", "show"]) {
    assert.equal((await beamtwin([verb, "a.yaml", "--epics", "BL:"], { cwd: folder.path })).code, 0);
  }
});

Deno.test("a forgotten --plugin, and a run with nothing to do, are told what is missing", async () => {
  using folder = scratch({ "a.yaml": LINE, "own.yaml": "devices: { oven: { type: heater } }", "heater.ts": "" });
  const stderrOf = async (...args: string[]) => (await beamtwin(args, { cwd: folder.path })).stderr;
  assert.match(await stderrOf("run", "own.yaml"), /unknown type "heater".*--plugin FILE/s);
  assert.match(await stderrOf("run", "own.yaml", "heater.ts"), /^heater.ts: this is a module.*--plugin/s);
  assert.match(await stderrOf("run", "a.yaml"), /have no scans.*--serve/);
  assert.doesNotMatch(await stderrOf("scan", "a.yaml", "--count", "1"), /have no scans/);
});

Deno.test("scan shows each update at the level DEBUG", async () => {
  using folder = scratch({ "a.yaml": LINE });
  const args = ["scan", "a.yaml", "--count", "1", "--log-level", "debug"];
  assert.match((await beamtwin(args, { cwd: folder.path })).stderr, /"component":"diode"/);
});

Deno.test("a client that moves a scan's axis is warned of once, in the terminal and on the dashboard", async () => {
  using folder = scratch({ "a.yaml": LINE });
  const args = ["scan", "a.yaml", "--axis", "x=0:1:2", "--exposure", "1h", "--serve", "0"];
  await using run = start(args, { cwd: folder.path });
  const [url] = /http:\/\/[\d.:]+/.exec(await run.waitFor("ready"))!;
  const call = async (method: string, path: string, body?: unknown) =>
    await (await fetch(`${url}/api/${path}`, { method, body: JSON.stringify(body) })).json();
  await eventually(async () => (await call("GET", "scans/latest")).files);

  await call("PUT", "signals/x.velocity", { value: 100 });
  await call("POST", "scans/latest/pause");
  await call("PUT", "signals/x.setpoint", { value: 1 });
  await call("POST", "scans/latest/resume");
  assert.doesNotMatch(JSON.stringify(await call("GET", "status")), /a client wrote/);

  for (const value of [2, 3]) await call("PUT", "signals/x.setpoint", { value });
  assert.match(JSON.stringify(await call("GET", "status")), /a client wrote x.setpoint during scan 1, so point 1/);
  assert.equal((await run.stop()).stderr.match(/warning: a client wrote/g)?.length, 1);
});

Deno.test("a list of positions in order is plotted to scale, and any other against the point's number", async () => {
  const scans = [[0, 1, 2, 8], [0, 2, 1]].map((values) => ({ axes: { x: values }, read: ["diode"], exposure: 1 }));
  using folder = scratch({ "a.yaml": `${LINE}scans: ${JSON.stringify(scans)}` });
  await using run = start(["run", "a.yaml", "--speed", "max", "--serve", "0"], { cwd: folder.path });
  const [url] = /http:\/\/[\d.:]+/.exec(await run.waitFor("ready"))!;
  const preview = async (id: number) => await (await fetch(`${url}/api/scans/${id}/preview`)).json();
  await eventually(async () => (await preview(2))?.points === 3);

  const { axes: [{ name, from, to }], values } = await preview(1);
  assert.deepEqual([name, from, to], ["x", 0, 8]);
  for (const share of [0, 0.125, 0.5, 0.75]) assert.ok(Math.abs(values[share * values.length] - 8 * share) < 0.01);
  assert.equal((await preview(2)).axes[0].name, "point of x");
});
