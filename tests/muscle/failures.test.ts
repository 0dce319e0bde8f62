import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { isAlive } from "../coupling/processes.ts";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { model, MUSCLE, olderMuscle, printedBy, program, run, startBeamtwin } from "./with_muscle.ts";

const PORTS = { a: { ports: { o_i: "out", s: "in" } }, b: { ports: { f_init: "in", o_f: "out" } } };
const CONDUITS = { "a.out": "b.in", "b.out": "a.in" };
const CALLER = program("O_I: out, S: in", 'it.send("out", Message(0))\nit.receive("in")');
const called = (body: string) => program("F_INIT: in, O_F: out", body);

/** What a run of a and b says as it fails. */
async function failureOf(files: Record<string, string>, more?: object): Promise<string> {
  using folder = scratch({ "m.ymmsl": model(PORTS, CONDUITS, more), "a.py": CALLER, "b.py": called("pass"), ...files });
  const { code, stderr } = await run(["m.ymmsl"], folder);
  assert.equal(code, 1, stderr);
  return stderr.slice(stderr.indexOf("beamtwin: "));
}

testWith(MUSCLE, "the instance that gave up is named, and not the peer that failed for it", async () => {
  const said = await failureOf({ "b.py": called('it.error_shutdown("no")\ntime.sleep(1)\nsys.exit("out of memory")') });
  assert.match(
    said,
    /^beamtwin: b ended with exit code 1\. [^]*\| out of memory\nIt had logged: no\n(Failed only for want of a peer|Stopped): a\.\n$/,
  );
});

testWith(MUSCLE, "an instance that gives up is named with its reason, even if its exit code is 0", async () => {
  const said = await failureOf({ "b.py": called('it.error_shutdown("no mesh")\nsys.exit(0)') });
  assert.equal(said, "beamtwin: b gave up: no mesh\nFailed only for want of a peer: a.\n");
});

testWith(MUSCLE, "a program that ends without registering, or in the middle, fails the run", async () => {
  assert.match(
    await failureOf({ "b.py": "" }),
    /^beamtwin: b never registered with the manager, and ended with exit code 0\n/,
  );
  assert.match(await failureOf({ "b.py": called("break") }), /^beamtwin: b left its reuse loop before it was over/);
});

testWith(MUSCLE, "a port on the wrong operator is named", async () => {
  const said = await failureOf({ "b.py": program("S: in, O_F: out", "pass") });
  assert.match(said, /^beamtwin: the model has b\.in on f_init, but the program has it on s\n/);
});

testWith(MUSCLE, "a deadlock is told with who waits for whom", async () => {
  const said = await failureOf({ "a.py": program("O_I: out, S: in", 'it.receive("in")') });
  assert.match(said, /^beamtwin: deadlock: .*\n( {2}(a waits on in for b|b waits on in for a)\n){2}Stopped: a, b\.\n$/);
});

testWith(MUSCLE, "libmuscle 0.8, and a mix of versions, are refused by name", async () => {
  const under = async (version: "0.8.0" | "0.10.0") => ({
    implementations: { b: { executable: "python3", args: "b.py", env: { PYTHONPATH: await olderMuscle(version) } } },
  });
  assert.match(await failureOf({}, await under("0.8.0")), /b is built on libmuscle 0\.8\.0, and beamtwin runs 0\.9/);
  assert.match(
    await failureOf({}, await under("0.10.0")),
    /(0\.10\.0, but a on 0\.11\.0|0\.11\.0, but b on 0\.10\.0)\./,
  );
});

testWith(MUSCLE, "Ctrl-C ends the programs, even one that the clock waits for", async () => {
  using folder = scratch({
    "m.ymmsl": model({ b: PORTS.b }, {}),
    "b.py": called("print(os.getpid(), flush=True)\ntime.sleep(600)"),
    "d.yaml":
      "devices: { x: { type: source, value: 1 }, b: { inputs: { in: x } }, y: { type: sink, inputs: { in: b.out } } }",
  });
  await using running = await startBeamtwin(["run", "m.ymmsl", "d.yaml"], folder);
  await eventually(() => existsSync(folder.join("out/instances/b/stdout.txt")) && printedBy("b", folder) !== "");
  const { code, stderr } = await running.stop();
  assert.equal(code, 130, stderr);
  assert.equal(isAlive(Number(printedBy("b", folder))), false);
});
