import assert from "node:assert/strict";
import { Observer } from "../../src/dashboard/observer.ts";
import { eventRoutes } from "../../src/dashboard/routes/events.ts";
import { prepareSpec, Simulation } from "../../src/simulation/mod.ts";
import { beamtwin } from "../support/cli.ts";
import { eventually } from "../support/eventually.ts";
import { BEAMLINE, eventsOf, sendRaw, serve } from "./served.ts";

Deno.test("a stream sends every value, then only the changes, and ends with the run", async () => {
  await using twin = await serve();
  const events = eventsOf(await fetch(`${twin.url}/api/events?signal=x.velocity&signal=x.limits`));
  const seen = [];
  for await (const [name, data] of events) {
    if (name !== "values" || Object.keys(data.values).length === 0) continue;
    if (seen.push(data.values) === 1) await twin.call("PUT", "/api/signals/x.velocity", { value: 3 });
    else twin.run.signal("SIGINT");
  }
  assert.deepEqual(seen, [{ "x.velocity": 2, "x.limits": [-5, 5] }, { "x.velocity": 3 }]);
});

Deno.test("nothing is sampled or kept for a client that does not read", async () => {
  const { spec, types } = await prepareSpec([{ name: "beamline.yaml", text: BEAMLINE }], {});
  const observer = new Observer(new Simulation(spec, { types, out: "unused" }));
  const call = {
    observer,
    request: new Request("http://localhost/"),
    params: {},
    query: new URLSearchParams(),
    body: {},
  };
  const reader = (eventRoutes[0].handle(call) as Response).body!.getReader();
  const write = (value: number) => observer.simulation.signals.get("x.velocity").write(value);
  for (const value of [11, 12, 13]) {
    write(value);
    await new Promise((resolve) => setTimeout(resolve, 120));
  }
  assert.equal(observer.sampler.version, 1);
  const velocities = [];
  while (velocities.at(-1) !== "13") {
    const text = new TextDecoder().decode((await reader.read()).value);
    velocities.push(...text.match(/(?<="x.velocity":)\d+/g) ?? []);
  }
  assert.deepEqual(velocities, ["2", "13"]);
  await reader.cancel();
  assert.equal(observer.streams.size, 0);
  observer.close();
});

Deno.test("at full speed the server answers, counts its clients, and stops although one has stalled", async () => {
  await using twin = await serve(["run", "busy.yaml", "--speed", "max"], {
    "busy.yaml": `${BEAMLINE}scans: [{ axes: { x: { from: -5, to: 5, points: 1000000 } }, read: [diode] }]`,
  });
  const clients = async () => (await twin.get("/api/status")).listeners[0].clients;
  const request = "GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n";
  using _stalled = await sendRaw(twin.url, request);
  using _halfSent = await sendRaw(twin.url, "PUT /api/clock HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{");
  const leaving = await sendRaw(twin.url, request);
  await eventually(async () => await clients() === 2);
  leaving.close();
  await eventually(async () => await clients() === 1);
  assert.equal((await twin.call("PUT", "/api/signals/x.velocity", { value: 3 })).status, 200);
  assert.equal((await twin.get("/api/status")).scan.state, "running");
  assert.equal((await twin.run.stop()).code, 130);
});

Deno.test("looking at a run, pausing it and stepping it change none of its data", async () => {
  const noisy = { "noisy.yaml": BEAMLINE.replaceAll("noise: none", "noise: poisson") };
  const args = ["scan", "noisy.yaml", "--axis", "x=-2:2:12", "--read", "diode,camera"];
  await using twin = await serve([...args, "--speed", "0.001"], noisy);
  await twin.call("PUT", "/api/clock", { paused: true });
  for (let look = 0; look < 6; look++) {
    await twin.call("POST", "/api/clock/step", { by: 0.37 });
    for (const path of ["api/signals", "api/frames/camera.preview", "api/signals/camera", "metrics", "api/events"]) {
      await (await fetch(`${twin.url}/${path}`)).body!.cancel();
    }
  }
  await twin.call("PUT", "/api/clock", { paused: false, speed: "max" });
  await twin.run.finished();
  // The documents hold the path of the NeXus file, so both runs write to the same folder.
  Deno.renameSync(twin.folder.join("out"), twin.folder.join("watched"));
  await beamtwin(args, { cwd: twin.folder.path });
  for (const file of ["scan_0001.jsonl", "scan_0001.nxs"]) {
    const [watched, unwatched] = ["watched", "out"].map((out) => Deno.readFileSync(twin.folder.join(out, file)));
    assert.ok(watched.length === unwatched.length && watched.every((byte, at) => byte === unwatched[at]), file);
  }
});
