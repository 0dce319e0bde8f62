import assert from "node:assert/strict";
import { defineDevice, z } from "../../src/mod.ts";
import { entry, exposed, loadText, refusalOf } from "./device_file.ts";

const MOTORS = ["samx", "samy"].map((name) => entry(name, "SimPositioner", { delay: 0, limits: [-1, 1] })).join("");
const CAMERA = entry("cam", "SimCamera", { sim_init: { model: "gaussian", params: { noise: "none" } } });
const STAGE = { signal_name: "image", ref_motors: ["samx", "samy"] };
const SLIT = {
  ...STAGE,
  center_offset: [0, 0],
  covariance: [[1000, 0], [0, 1000]],
  pixel_size: 0.01,
  slit_width: [0.1, 0.1],
  motor_dir: [0, 1],
};

Deno.test("a proxy that is not enabled can be switched on, and leaves no trace when switched off", async () => {
  const twin = await loadText(entry("slit", "SlitProxy", { cam: SLIT }, { enabled: false }) + MOTORS + CAMERA);
  const before = await exposed(twin, "cam");
  // The check value of BEC's default frame.
  assert.equal(before.data.reduce((sum, pixel) => sum + pixel, 0), 238208);
  await twin.write("slit.enabled", true);
  await twin.set("samx", 0.3);
  const { data } = await exposed(twin, "cam");
  assert.ok(data[50 * 100 + 79] > 5);
  assert.equal(data[50 * 100 + 40], 0);
  await twin.write("slit.enabled", false);
  assert.deepEqual(await exposed(twin, "cam"), before);
});

Deno.test("of two proxies on one camera, the first that is on decides", async () => {
  const proxies = entry("stage", "StageCameraProxy", { cam: STAGE }) + entry("slit", "SlitProxy", { cam: SLIT });
  const twin = await loadText(MOTORS + CAMERA + proxies);
  assert.deepEqual((await exposed(twin, "cam")).shape, [100, 100, 3]);
  await twin.write("stage.enabled", false);
  assert.deepEqual((await exposed(twin, "cam")).shape, [100, 100]);
});

Deno.test("a proxy's faults are reported with the file", async () => {
  const refusal = (deviceClass: string, config: object) =>
    refusalOf(loadText(MOTORS + CAMERA + entry("free", "SimPositioner") + entry("p", deviceClass, config)));
  assert.match(await refusal("SlitProxy", { samx: SLIT }), /needs a camera, and samx is not one/);
  assert.match(await refusal("SlitProxy", {}), /names no camera/);
  assert.match(
    await refusal("SlitProxy", { cam: { ...SLIT, signal_name: "img" } }),
    /signal_name must be one of image/,
  );
  assert.match(await refusal("SlitProxy", { cam: { ...SLIT, slit_width: [1] } }), /slit_width needs an item for each/);
  assert.match(await refusal("SlitProxy", { cam: STAGE }), /pixel_size is missing/);
  const unlimited = { cam: { ...STAGE, ref_motors: ["samx", "free"] } };
  assert.match(await refusal("StageCameraProxy", unlimited), /needs free to have limits/);
});

Deno.test("a plug-in's proxy gives pixels or scales the light, and a wrong view is named", async () => {
  const relay = defineDevice({
    type: "relay",
    outputs: { view: z.unknown() },
    state: () => ({ sends: false as unknown }),
    signals: { sends: { schema: z.unknown(), writable: true } },
    update: ({ state, outputs }) => void (outputs.view = state.sends),
  });
  const twin = await loadText(
    `devices:
  own: { type: relay }
  cam: { type: camera, width: 2, height: 1, model: constant, noise: none, inputs: { proxy: own } }`,
    { devices: [relay] },
  );
  const seen = async (
    view: unknown,
  ) => [...await twin.write("own.sends", view).then(async () => (await exposed(twin, "cam")).data)];
  assert.deepEqual(await seen({ data: [7.9, 1e6] }), [7, 65535]);
  assert.deepEqual(await seen({ gain: 0.5 }), [50, 50]);
  assert.deepEqual(await seen(false), [100, 100]);
  await assert.rejects(seen({ gian: 1 }), /"gian".*Did you mean "gain"/);
});
