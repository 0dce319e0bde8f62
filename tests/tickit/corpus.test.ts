import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { writeNative } from "../../src/config/mod.ts";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { InputError } from "../../src/spec/mod.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { type Line, traceOf } from "./trace.ts";

const corpus = { corpus: true };
const [EXAMPLES, SYSTEM_TESTS] = ["tickit/examples/configs", "tickit/tests/system_tests/configs"];
const DEVICES = "tickit-devices/examples/configs";

/** For each of tickit's traces: the files that must give it, and the second at which it ends, unless by itself. */
const TRACES: Record<string, [files: string[], seconds?: number]> = {
  "amplifier": [[`${EXAMPLES}/amplifier`, "tickit-0.2.3/amplifier"]],
  "attns": [[`${DEVICES}/pneumatic/attns`]],
  "counter": [[`${EXAMPLES}/counter`, "tickit-0.2.3/counter"], 10],
  "cryo-tcp": [[`${DEVICES}/cryostream/cryo-tcp`]],
  "eiger": [[`${DEVICES}/eiger/eiger`]],
  "http-and-zeromq-ioboxes": [[`${EXAMPLES}/http-and-zeromq-ioboxes`, "tickit-0.2.3/http-and-zeromq-devices"]],
  "http-iobox": [[`${EXAMPLES}/http-iobox`, "tickit-0.2.3/http-device"]],
  "isolated-device": [[`${EXAMPLES}/isolated-device`, "tickit-0.2.3/isolated-device"]],
  "nested-amplifier-with-system-adapter": [[`${EXAMPLES}/nested-amplifier-with-system-adapter`]],
  "shutter": [[`${EXAMPLES}/shutter`, "tickit-0.2.3/shutter", "tickit-0.1/shutter"]],
  "sim": [["tickit/tests/core/sim"]],
  "sunk-tcp": [[`${EXAMPLES}/sunk-tcp`, "tickit-0.2.3/sunk-tcp", "tickit-0.1/sunk-tcp"]],
  "synchrotron": [[`${DEVICES}/synchrotron/synchrotron`, "tickit-devices/s03_configs/synchrotron"], 10],
  "synchrotron_current": [[`${DEVICES}/synchrotron/synchrotron_current`], 640],
  "synchrotron_machine": [[`${DEVICES}/synchrotron/synchrotron_machine`]],
  "system-tests-nested": [[`${SYSTEM_TESTS}/nested`]],
  "test_with_master": [[`${SYSTEM_TESTS}/test_with_master`]],
  "zebra": [[`${DEVICES}/zebra/zebra`], 31],
};

/** The files that tickit cannot run either, with what we say of each. */
const REFUSED: Record<string, RegExp> = {
  "tickit/docs/create-a-device.yaml": /:5:9: amp has the type amplifier.Amplifier[^]*examples.devices.amplifier/,
  "tickit/docs/creating-a-simulation.yaml": /:8:\d+: this is not valid YAML/,
  "tickit/docs/system-simulation-adapters.yaml": /:13:\d+: this is not valid YAML/,
  [`${DEVICES}/synchrotron/synchrotron_topup.yaml`]: /:5:9: sync_topup's input "current" is wired to nothing/,
};

const inCorpus = (path: string): string => corpusPath(`tickit/${path}`);
const sorted = (lines: Line[]): Line[] => lines.toSorted((a, b) => a.t - b.t || a.component.localeCompare(b.component));

testWith(corpus, "every trace of tickit's is matched to the last digit, in each spelling of its file", async () => {
  const found = globSync("*.jsonl", { cwd: inCorpus("expected") });
  assert.deepEqual(found.sort(), Object.keys(TRACES).map((name) => `${name}.jsonl`).sort());
  for (const [name, [files, seconds]] of Object.entries(TRACES)) {
    const text = await Deno.readTextFile(inCorpus(`expected/${name}.jsonl`));
    const expected = sorted(text.trim().split("\n").map((line) => JSON.parse(line)));
    for (const file of files) {
      assert.deepEqual([file, sorted(await traceOf(inCorpus(`${file}.yaml`), seconds))], [file, expected]);
    }
  }
});

testWith(corpus, "every other file runs, also as the native file that it is written as, or is refused", async () => {
  const files = globSync("**/*.yaml", { cwd: inCorpus("") });
  assert.ok(files.length >= 39);
  for (const file of files) {
    const path = inCorpus(file);
    if (file in REFUSED) {
      await assert.rejects(
        () => prepareSpec([path], {}),
        (thrown) => thrown instanceof InputError && REFUSED[file].test(thrown.message),
      );
      continue;
    }
    const trace = await traceOf(path, 20);
    assert.ok(trace.length > 0, file);
    const { spec, types } = await prepareSpec([path], {});
    assert.deepEqual([file, await traceOf({ name: "native.yaml", text: writeNative(spec, types) }, 20)], [file, trace]);
  }
});

testWith(corpus, "a wire from a port that does not exist is a warning that names the right one", async () => {
  const { warnings: [{ message, hint }] } = await prepareSpec([inCorpus(`${EXAMPLES}/counter.yaml`)], {});
  assert.match(`${message} ${hint}`, /counter\._value.*Did you mean "counter\.value"/);
});

testWith(corpus, "a device's PVs are declared, with the database found from a folder above the file", async () => {
  const { spec } = await prepareSpec([inCorpus(`${DEVICES}/femto/current-monitor.yaml`)], {});
  const { ioc_name, db_file, records } = spec.components.get("femto")!.epics!;
  assert.deepEqual([ioc_name, db_file], ["FEMTO", inCorpus("tickit-devices/src/tickit_devices/femto/record.db")]);
  assert.deepEqual(Object.keys(records), ["GAIN", "GAIN_RBV", "CURRENT"]);
});
