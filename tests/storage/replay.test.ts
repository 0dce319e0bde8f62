import assert from "node:assert/strict";
import { bundle } from "../../scripts/binary/bundle.ts";
import { load } from "../../src/mod.ts";
import { entry, exposed } from "../bec/device_file.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin } from "../support/cli.ts";
import { testWith } from "../support/needs.ts";
import { outputOf } from "../support/process.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";

const FILTERED = `gzip lzf bitshuffle bitshuffle_zstd lz4 zstd bzip2 blosc2 blosc_blosclz blosc_lz4 blosc_lz4hc
  blosc_zlib blosc_zstd`.split(/\s+/);
const LAID_OUT = `contiguous tiled external parts/virtual external_virtual moved parts/moved shortcut huge
  unclosed`.split(/\s+/);
const TYPES = { u2: "uint16", i4: "int32", u4: "uint32", i8: "float64", f4: "float32", f8: "float64" };

const FIRST_PIXELS = `
import h5py, json, sys
with h5py.File(sys.argv[1]) as file:
    print(json.dumps([file["entry/data"][name][:, 0, 1].tolist() for name in sys.argv[2:]]))
`;

const frame = (k: number): number[] => Array.from({ length: 2000 }, (_, p) => (1000 * k + 7 * p) % 60000);

function replayed(stack: string, h5_entry = "/entry/data/data", camera = "cam"): string {
  const config = { [camera]: { signal_name: "image", file_source: `${stack}.h5`, h5_entry } };
  return entry(camera, "SimCamera") +
    entry(`${camera}_replay`, "H5ImageReplayProxy", config, { readoutPriority: "on_request" });
}

testWith({ python: "nexus" }, "replay reads stacks that h5py wrote", async (t) => {
  using folder = scratch({ "text.h5": "not HDF5" });
  await runPython("nexus", new URL("replay_stacks.py", import.meta.url), [], { cwd: folder.path });
  const twinOf = (stack: string, path?: string) => load(folder.write("devices.yaml", replayed(stack, path)));
  const assertPlays = async (stack: string, dtype: string, path?: string): Promise<void> => {
    const twin = await twinOf(stack, path);
    for (const k of [0, 1, 2, 0]) {
      const image = await exposed(twin, "cam");
      assert.deepEqual({ ...image, data: [...image.data] }, { shape: [40, 50], dtype, data: frame(k) });
    }
  };

  for (const stack of [...FILTERED, ...LAID_OUT]) await t.step(stack, () => assertPlays(stack, "uint16"));
  for (const [code, dtype] of Object.entries(TYPES)) await t.step(`>${code}`, () => assertPlays(`big_${code}`, dtype));
  await t.step("an Eiger master's series", () => assertPlays("master", "uint16", "entry/data"));

  await t.step("it keeps the file's type, holds its place while off, and rewinds", async () => {
    const twin = await twinOf("wide");
    const first = async () => (await exposed(twin, "cam")).data[0];
    assert.equal(await first(), 70000);
    await twin.write("cam_replay.enabled", false);
    assert.deepEqual((await exposed(twin, "cam")).shape, [100, 100]);
    await twin.write("cam_replay.enabled", true);
    assert.equal(await first(), 71000);
    await twin.write("cam.rewind", true);
    assert.equal(await first(), 70000);
  });

  await t.step("what is missing is named, to whoever reads the camera or switches the proxy on", async () => {
    const faults: [string, RegExp, string?][] = [
      ["absent", /absent\.h5: No such file/],
      ["text", /text\.h5 as HDF5/],
      ["gzip", /has no \/entry\/frames; \/entry holds data/, "/entry/frames"],
      ["dangling", /gone\.h5: No such file/],
      ["lost_file", /virtual dataset.*gone\.h5/],
      ["lost_dataset", /virtual dataset.*top\.h5 has no \/entry\/gone/],
      ["unknown", /unknown filter 399/],
      ["blosc_snappy", /snappy/],
      ["unknown_source", /unknown\.h5 needs the unknown filter 399/],
    ];
    for (const [stack, fault, path] of faults) {
      const twin = await twinOf(stack, path);
      await assert.rejects(exposed(twin, "cam"), fault);
      await assert.rejects(twin.set("cam_replay.enabled", true), fault);
      await twin.set("cam_replay.enabled", false);
      assert.deepEqual((await exposed(twin, "cam")).shape, [100, 100]);
    }
    const short = await twinOf("cut_short");
    await exposed(short, "cam");
    await assert.rejects(exposed(short, "cam"), /cannot read frame 1 of .*cut_short\.h5/);
    await assert.rejects(exposed(await twinOf("corrupt"), "cam"), /cannot read frame 0 of .*corrupt\.h5/);
  });

  await t.step("a scan of a lost source fails in one line", async () => {
    const config = folder.write("lost.yaml", replayed("lost_file"));
    const { code, stderr } = await beamtwin(["scan", config, "--count", "2", "--out", folder.join("lost")]);
    assert.notEqual(code, 0);
    assert.match(stderr, /gone\.h5/);
    assert.doesNotMatch(stderr, /\n\s+at |HDF5-DIAG/);
  });

  await t.step("the bundle carries the filters, and leaves no copy of them behind", async () => {
    const program = await bundle(checkoutPath("main.ts"), folder.join("bundle"));
    folder.write("all.yaml", FILTERED.map((stack) => replayed(stack, undefined, stack)).join(""));
    Deno.mkdirSync(folder.join("tmp"));
    const env = { PATH: "/none", HOME: folder.join("home"), TMPDIR: folder.join("tmp") };
    const offline = ["run", "-A", "--no-config", "--no-lock", "--no-remote", "--no-npm", program];
    await outputOf(Deno.execPath(), [...offline, "scan", "all.yaml", "--count", "4"], {
      cwd: folder.path,
      clearEnv: true,
      env,
    });
    const pixels = JSON.parse(await runPython("nexus", FIRST_PIXELS, [folder.join("out/scan_0001.nxs"), ...FILTERED]));
    assert.deepEqual(pixels, FILTERED.map(() => [7, 1007, 2007, 7]));
    assert.deepEqual([...Deno.readDirSync(folder.join("tmp"))], []);
  });
});
