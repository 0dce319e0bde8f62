import { listPvs } from "../../src/adapters/mod.ts";
import { prepareSpec, Simulation } from "../../src/simulation/mod.ts";
import { checkoutPath } from "../support/checkout.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { serve } from "./served.ts";

const BEAMLINE = `
devices:
  x: { type: motor, velocity: 10, limits: [-10, 10], hard_limits: [-8, 8] }
  clock: { type: pulser, period: 200 ms, count: 4 }
  cam:
    type: camera
    width: 32
    height: 24
    noise: none
    params: { amplitude: 1.0e+5, covariance: [[9, 0], [0, 9]], center_offset: [0.25, 0] }
    pixel_size: 0.5
    inputs: { x: x.position, gate: clock.gate }
  live: { type: camera, width: 8, height: 8, continuous: true }
`;

const needs = { python: "epics" } as const;
const options = { prefix: "T:", speed: 10 };

testWith(needs, "ophyd-async moves, stops, hits limits, and runs step, fly and gated scans", async () => {
  await using served = await serve(BEAMLINE, options);
  await served.python("with_ophyd_async.py", "beamline");
});

testWith(needs, "a thousand acquisitions of 1 ms, back to back, give a thousand frames", async () => {
  await using served = await serve(BEAMLINE, { ...options, speed: 1 });
  await served.python("with_ophyd_async.py", "thousand");
});

testWith(needs, "classic ophyd connects every PV of its motor and detector, and scans", async () => {
  await using served = await serve(BEAMLINE, options);
  await served.python("with_classic_clients.py", "ophyd");
});

testWith(needs, "pyepics drives its Motor, and puts long strings", async () => {
  await using served = await serve(BEAMLINE, options);
  await served.python("with_classic_clients.py", "pyepics");
});

testWith(needs, "caproto reads every record that is listed, and drives the motor", async () => {
  await using served = await serve(BEAMLINE, options);
  const { spec, types } = await prepareSpec([{ name: "beamline", text: BEAMLINE }], { epics: "T:" });
  const listing = JSON.stringify(await listPvs(new Simulation(spec, { types, out: "out" }), () => {}));
  await served.python("with_classic_clients.py", "caproto", served.folder.write("pvs.json", listing));
});

testWith(needs, "ophyd-async's tutorial runs on the example of its demo IOC", async () => {
  await using served = await serve(checkoutPath("examples/ophyd_async_ioc.yaml"), { speed: 10 });
  await served.python("with_ophyd_async.py", "tutorial", "DEMO:");
});

testWith(needs, "ophyd-async's tutorial runs on the databases that come with it", async () => {
  const script = "import importlib.util as u; print(u.find_spec('ophyd_async').submodule_search_locations[0], end='')";
  const home = `${await runPython("epics", script)}/epics/demo`;
  await using served = await serve(
    `file "${home}/motor.db" { { P="$(P)STAGE:X:" } { P="$(P)STAGE:Y:" } }
     file "${home}/point_detector.db" { { P="$(P)DET:" } }
     global { X="$(IOC)STAGE:X:", Y="$(IOC)STAGE:Y:" }
     file "${home}/point_detector_channel.db" { pattern { P, CHANNEL } { $(P)DET:, 1 } { $(P)DET:, 2 } { $(P)DET:, 3 } }`,
    { macros: ["P=REAL:,IOC=REAL:"], speed: 10 },
  );
  await served.python("with_ophyd_async.py", "tutorial", "REAL:");
});
