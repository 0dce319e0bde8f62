import assert from "node:assert/strict";
import { cpSync, globSync } from "node:fs";
import { dirname, join } from "node:path";
import { saveYmmsl, showSpec, writeNative } from "../../src/config/mod.ts";
import { addressOf, modelOf } from "../../src/coupling/workflow/model.ts";
import { Timelines } from "../../src/coupling/workflow/timelines.ts";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { loadText, refusalOf } from "../config/load_text.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { type Scratch, scratch } from "../support/scratch.ts";
import { askPeer } from "./peer.ts";

const NEEDS = { corpus: true, python: "muscle" } as const;
const EXAMPLES = "muscle3/docs/source/examples";
const CLUSTER = "muscle3/integration_test/cluster_test";

/** With its importable modules beside the examples, since tests must not set YMMSL_PATH in their own process. */
function copyOfCorpus(): Scratch {
  const folder = scratch();
  cpSync(corpusPath("ymmsl"), folder.path, { recursive: true });
  cpSync(folder.join(EXAMPLES, "ymmsl"), folder.join(EXAMPLES), { recursive: true });
  return folder;
}

const GROUPS = [
  ...[
    "rd_python rd_settings rd_resources",
    "rd_checkpoints_python rd_settings rd_resources",
    "ecac_python eca_settings",
    "combiner",
    "combiner combiner_3_sources combiner_cpp",
    "rdmc_cpp rdmc_settings rdmc_resources",
    "dispatch_cpp",
    "rd_cpp_mpi rd_settings rd_resources_mpi",
    "rd_manual rd_settings",
    "test_cpp_mpi_v0_1 rd_programs rd_settings",
  ].map((names) => [EXAMPLES, names]),
  [CLUSTER, "dispatch settings implementations"],
  [CLUSTER, "macro_micro settings implementations_srunmpi"],
  ["muscle3/integration_test/ymmsl/models", "macro_micro_import"],
].map(([folder, names]) => names.split(" ").map((name) => join(folder, `${name}.ymmsl`)));

testWith(NEEDS, "a corpus file loads if ymmsl loads it, and ymmsl finds nothing lost in what is saved", async () => {
  using folder = copyOfCorpus();
  const files = globSync(folder.join("**/*.ymmsl"));
  const loads = await askPeer<boolean>("loads", files);
  const sound = files.filter((_, index) => loads[index]);
  assert.ok(sound.length >= 70);
  for (const file of files.filter((file) => !sound.includes(file))) await refusalOf(() => prepareSpec([file], {}));
  for (const file of sound) await prepareSpec([file], {});

  const given = [...sound.map((file) => [file]), ...GROUPS.map((group) => group.map((file) => folder.join(file)))];
  const saved = given.map((paths, index) => [folder.write(`saved/${index}.ymmsl`, saveYmmsl(paths))]);
  const texts = await askPeer<string>("saved", [...given, ...saved]);
  // Where ymmsl converts v0.1, it fills in descriptions of its own.
  const plain = (text: string) =>
    text.replace(/ *description: \|-?\n +Please add a description\n| *description: (''|"")\n/g, "");
  for (const [index, paths] of given.entries()) {
    const [theirs, ours] = [texts[index], texts[given.length + index]];
    if (paths[0].includes("v0_1") && paths.length > 1) {
      assert.equal(plain(ours).split("programs:")[1], plain(theirs).split("programs:")[1]);
    } else assert.equal(ours, theirs);
  }
});

testWith(NEEDS, "files given together flatten as in muscle_manager, and survive as a native file", async () => {
  using folder = copyOfCorpus();
  const groups = GROUPS.map((group) => group.map((file) => folder.join(file)));
  const YMMSL_PATH = groups.flatMap(([file]) => [dirname(file), dirname(dirname(file))]).join(":");
  const answers = await askPeer("flattened", groups, { YMMSL_PATH });
  for (const [index, group] of groups.entries()) {
    const { spec, types } = await prepareSpec(group, {});
    const model = modelOf(spec);
    const timelines = new Timelines(model);
    assert.deepEqual({
      components: Object.fromEntries(
        Array.from(model.members, ([name, { dims }]) => [name, [dims, timelines.of(name).join(":")]]),
      ),
      conduits: model.conduits.map(({ from, to }) => `${addressOf(from)} ${addressOf(to)}`).sort(),
    }, answers[index]);
    assert.deepEqual(showSpec((await loadText(writeNative(spec, types))).spec, types), showSpec(spec, types));
  }
});
