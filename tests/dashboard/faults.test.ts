import assert from "node:assert/strict";
import { Ajv2020 } from "npm:ajv@8.20.0/dist/2020.js";
import { eventsOf, type Json, serve } from "./served.ts";

const OVERLAY = `
devices:
  x: { alarms: { position: { high: 1, hihi: 3 } } }
  lost: { type: replay, file: missing.h5 }
  eye: { type: camera, width: 4, height: 4, inputs: { proxy: lost.view } }
faults:
  - { kind: freeze, target: diode, at: 1 h }
`;

Deno.test("faults and alarms go through the API", async (t) => {
  await using twin = await serve(["run", "beamline.yaml", "more.yaml"], { "more.yaml": OVERLAY });
  const { call, get } = twin;
  await call("PUT", "/api/clock", { paused: true });
  const step = (by: string) => call("POST", "/api/clock/step", { by });
  const position = async () => (await get("/api/signals/x.position")).value;

  await t.step("a file's fault is listed until it is called off", async () => {
    const [fault] = await get("/api/faults");
    assert.deepEqual(fault, { id: 1, state: "pending", kind: "freeze", target: "diode", at: 3600 });
    assert.equal((await call("DELETE", "/api/faults/1")).body.state, "cleared");
    assert.equal((await call("DELETE", "/api/faults/1")).status, 404);
  });

  await t.step("a stalled motor stays where it is, and moves once the fault is cleared", async () => {
    const { status, body } = await call("POST", "/api/faults", { kind: "stall", target: "x" });
    assert.deepEqual([status, body.state, body.since], [201, "active", (await get("/api/clock")).time]);
    await call("PUT", "/api/signals/x", { value: 2 });
    await step("2 s");
    assert.equal(await position(), 0);
    assert.deepEqual((await get("/api/status")).faults, [body]);
    assert.match(await (await fetch(`${twin.url}/metrics`)).text(), /^beamtwin_faults 1$/m);
    await call("DELETE", "/api/faults");
    await call("PUT", "/api/signals/x", { value: 2 });
    await step("2 s");
    assert.equal(await position(), 2);
  });

  await t.step("a forced value raises an alarm, and ends by itself", async () => {
    assert.equal((await get("/api/signals/x")).alarm, "minor");
    await call("POST", "/api/faults", { kind: "force", target: "x.position", value: 4, for: "1 s" });
    const { value, alarm } = await get("/api/signals/x");
    assert.deepEqual([value, alarm], [4, "major"]);
    await step("1 s");
    assert.deepEqual([await position(), await get("/api/faults")], [2, []]);
  });

  await t.step("a fault that cannot be is refused with the reason, and the run goes on", async () => {
    const refused: [object, RegExp][] = [
      [{ kind: "stall", target: "diode" }, /diode cannot have a stall fault/],
      [{ kind: "melt", target: "x" }, /must be one of/],
      [{ kind: "force", target: "x" }, /needs "value"/],
      [{ kind: "force", target: "x", value: "far" }, /must be a number/],
      [{ kind: "stall", target: "x", at: 0.5 }, /has passed/],
      [{ kind: "freeze", target: "eye.preview" }, /missing\.h5/],
    ];
    for (const [fault, reason] of refused) assert.match((await call("POST", "/api/faults", fault)).body.error, reason);
    assert.deepEqual(await get("/api/faults"), []);
  });

  await t.step("a replay without its file spoils one signal, and neither the list nor the stream", async () => {
    const { error, alarm } = (await get("/api/signals")).find(({ address }: Json) => address === "eye.preview");
    assert.match(error, /missing\.h5/);
    assert.equal(alarm, "invalid");
    const seen: Record<string, Json> = {};
    for await (const [name, data] of eventsOf(await fetch(`${twin.url}/api/events`))) {
      seen[name] = data;
      if (name === "status") break;
    }
    assert.deepEqual([seen.values.values["x.position"], seen.alarms["x.position"]], [2, "minor"]);
  });

  await t.step("OpenAPI describes what is sent and answered", async () => {
    const { post } = (await get("/api/openapi.json")).paths["/api/faults"];
    const fault = { kind: "drop_frames", target: "camera", every: 2, for: "5 s" };
    const { body } = await call("POST", "/api/faults", fault);
    const ajv = new Ajv2020({ strict: false, validateFormats: false });
    for (const [{ content }, value] of [[post.requestBody, fault], [post.responses[201], body]]) {
      assert.ok(ajv.validate(content["application/json"].schema, value), ajv.errorsText());
    }
  });
});
