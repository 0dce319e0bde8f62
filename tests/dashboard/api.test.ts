import assert from "node:assert/strict";
import { testWith } from "../support/needs.ts";
import { outputOf } from "../support/process.ts";
import { OVEN } from "./oven.ts";
import { eventually } from "../support/eventually.ts";
import { type Json, serve } from "./served.ts";

testWith({ programs: ["curl"] }, "plain curl reads and writes a signal", async () => {
  await using twin = await serve();
  const curl = async (...args: string[]) => JSON.parse(await outputOf("curl", ["-sf", "--noproxy", "*", ...args]));
  await curl("-X", "PUT", "-d", '{"value": 0.25}', `${twin.url}/api/signals/x.setpoint?wait=true`);
  assert.equal((await curl(`${twin.url}/api/signals/x.position`)).value, 0.25);
});

Deno.test("signals and the clock can be read and driven", async (t) => {
  await using twin = await serve();
  const { call, get } = twin;
  await call("PUT", "/api/clock", { paused: true });

  await t.step("the list has every signal with its value and declaration", async () => {
    const setpoint = (await get("/api/signals")).find(({ address }: Json) => address === "x.setpoint");
    const { value, units, limits, writable, schema } = setpoint;
    assert.deepEqual([value, units, limits, writable, schema], [0, "mm", [-5, 5], true, { type: "number" }]);
  });

  await t.step("a write answers once a tick has applied it, and does not wait for the move", async () => {
    const { status, body } = await call("PUT", "/api/signals/x.setpoint", { value: 4 });
    assert.deepEqual([status, body.value, body.done], [200, 4, false]);
    assert.equal((await get("/api/signals/x.moving")).value, true);
  });

  await t.step("a step moves the paused clock by just that much", async () => {
    const { time } = await get("/api/status");
    assert.equal((await call("POST", "/api/clock/step", { by: "500 ms" })).body.time, time + 5e8);
    assert.equal((await get("/api/signals/x")).value, 1);
    // The motor's update period.
    assert.equal((await call("POST", "/api/clock/step")).body.time, time + 5e8 + 2e7);
  });

  await t.step("a write that waits is told when its move is cut short", async () => {
    const move = call("PUT", "/api/signals/x?wait", { value: 5 });
    await eventually(async () => (await get("/api/signals/x.setpoint")).value === 5);
    await call("PUT", "/api/signals/x.stop", { value: true });
    await call("PUT", "/api/clock", { paused: false, speed: "max" });
    assert.deepEqual(await move, { status: 409, body: { error: "x was stopped" } });
  });

  await t.step("durations are seconds, or text with a unit", async () => {
    assert.equal((await call("PUT", "/api/signals/camera.exposure", { value: "2 s" })).body.value, 2);
  });

  await t.step("a frame comes as JSON, as bytes, shrunk, or not at all if it is unchanged", async () => {
    await call("PUT", "/api/signals/x?wait", { value: 0 });
    const rows: number[][] = (await get("/api/signals/camera.preview")).value;
    assert.deepEqual([rows.length, rows[0].length], [20, 40]);
    const whole = await fetch(`${twin.url}/api/frames/camera.preview`);
    assert.deepEqual([whole.headers.get("frame-shape"), whole.headers.get("frame-dtype")], ["20,40", "uint16"]);
    assert.deepEqual([...new Uint16Array(await whole.arrayBuffer())], rows.flat());
    const [mean] = new Float32Array(await (await fetch(`${whole.url}?size=1`)).arrayBuffer());
    // The integral of a Gaussian, 2π σ² × amplitude × exposure, less what truncation takes.
    assert.ok(Math.abs(mean * 800 / (2 * Math.PI * 4 * 2000) - 1) < 0.01, String(mean));
    const again = await fetch(whole.url, { headers: { "if-none-match": whole.headers.get("etag")! } });
    assert.equal(again.status, 304);
  });

  await t.step("what cannot be done is refused with the reason, and changes nothing", async () => {
    const refusals: [string, string, unknown, number, RegExp][] = [
      ["PUT", "/api/signals/x.setpoint", { value: 6 }, 422, /limits are -5 to 5/],
      ["PUT", "/api/signals/x.setpoint", { value: "far" }, 422, /must be a number/],
      ["PUT", "/api/signals/x.position", { value: 1 }, 422, /read-only/],
      ["PUT", "/api/signals/x.setpoint", 1, 400, /"value"/],
      ["PUT", "/api/signals/x.setpoint", { value: 1, wiat: true }, 422, /wiat/],
      ["PUT", "/api/signals/x.setpoint?wiat", { value: 1 }, 400, /wiat/],
      ["PUT", "/api/signals/x.setpoint", { value: JSON.parse("[".repeat(99) + "]".repeat(99)) }, 400, /nested/],
      ["GET", "/api/signals/x.positon", undefined, 404, /x\.position/],
      ["GET", "/api/signals/__proto__.x", undefined, 404, /no device/],
      ["GET", "/api/frames/x", undefined, 404, /not a frame/],
      ["DELETE", "/api/signals/x", undefined, 405, /GET, PUT/],
      ["PUT", "/api/clock", { speed: 0 }, 422, /above 0/],
      ["POST", "/api/clock/step", { by: "soon" }, 422, /duration/],
      ["GET", "/api/scans/latest", undefined, 404, /no scan/],
      ["GET", "/page/nothing.js", undefined, 404, /nothing is at/],
    ];
    for (const [method, path, body, status, reason] of refusals) {
      const answer = await call(method, path, body);
      assert.equal(answer.status, status, `${method} ${path}`);
      assert.match(`${answer.body.error} ${answer.body.hint}`, reason);
    }
    const broken = await fetch(`${twin.url}/api/signals/x`, { method: "PUT", body: "{value" });
    assert.match((await broken.json()).error, /not JSON/);
    assert.equal((await get("/api/signals/x.setpoint")).value, 0);
    assert.ok((await get("/api/status")).errors.some(({ message }: Json) => message.includes("limits are")));
  });

  await t.step("every described path that needs no argument answers", async () => {
    const { paths } = await get("/api/openapi.json");
    const plain = Object.keys(paths).filter((path) => paths[path].get && !path.includes("{"));
    assert.ok(plain.includes("/healthz") && plain.includes("/metrics") && paths["/api/signals/{address}"].put);
    for (const path of plain) {
      const response = await fetch(twin.url + path);
      await response.body?.cancel();
      const [described] = Object.keys(paths[path].get.responses[200].content);
      assert.deepEqual([response.status, response.headers.get("content-type")?.split(";")[0]], [200, described], path);
    }
  });
});

Deno.test("a device's name may hold any character, and one broken signal hides no other", async () => {
  const name = 'a/b.c %41?#"\\ µ';
  const files = { "oven.ts": OVEN, "odd.yaml": `devices: { ${JSON.stringify(name)}: { type: oven } }` };
  await using twin = await serve(["run", "odd.yaml", "--plugin", "oven.ts"], files);
  const path = (signal: string) => `/api/signals/${encodeURIComponent(`${name}.${signal}`)}`;
  assert.equal((await twin.call("PUT", path("fan"), { value: true })).body.value, true);
  assert.equal((await twin.get(path("drift"))).value, "NaN");
  assert.match((await twin.get("/api/signals")).find(({ name }: Json) => name === "broken").error, /no sensor/);
  const metrics = (await (await fetch(`${twin.url}/metrics`)).text()).split("\n");
  assert.ok(metrics.includes(String.raw`beamtwin_signal{device="a/b.c %41?#\"\\ µ",signal="fan"} 1`));
  assert.ok(metrics.includes("# TYPE beamtwin_updates_total counter"));
});

Deno.test("a scan can be started, paused, resumed, aborted and downloaded", async () => {
  await using twin = await serve();
  const { call, get } = twin;
  const scan = { axes: { x: { from: -1, to: 1, points: 5 } }, read: ["diode"] };
  const tooFar = await call("POST", "/api/scans", { axes: { x: { from: 0, to: 9, points: 2 } } });
  assert.deepEqual([tooFar.status, /limits/.test(tooFar.body.error)], [422, true]);

  await call("PUT", "/api/clock", { paused: true, speed: "max" });
  assert.equal((await call("POST", "/api/scans", scan)).status, 201);
  assert.equal((await call("POST", "/api/scans", scan)).status, 409);
  assert.equal((await call("GET", "/api/scans/1/nexus")).status, 409);
  assert.equal((await call("POST", "/api/scans/1/pause")).body.state, "paused");
  await call("POST", "/api/clock/step", { by: "1 h" });
  assert.ok((await get("/api/scans/1")).points <= 1);
  await call("POST", "/api/scans/1/resume");
  await call("POST", "/api/clock/step", { by: "1 h" });
  const { state, points, files } = await get("/api/scans/latest");
  assert.deepEqual([state, points], ["done", 5]);
  const { values } = await get("/api/scans/1/preview");
  assert.deepEqual(values, values.toReversed());
  assert.equal(Math.max(...values), values[2]);
  for (const kind of ["nexus", "documents"]) {
    const bytes = await (await fetch(`${twin.url}/api/scans/1/${kind}`)).bytes();
    assert.deepEqual(bytes, Deno.readFileSync(twin.folder.join(files[kind])));
  }

  await call("POST", "/api/scans", scan);
  assert.equal((await call("POST", "/api/scans/latest/abort")).body.state, "aborted");
  assert.equal((await call("POST", "/api/scans/2/abort")).status, 409);
  assert.deepEqual((await get("/api/scans")).map(({ state }: Json) => state), ["done", "aborted"]);
});
