// yggdrasil's own examples, with stand-ins for the models that compute what the corpus's notes say.
import assert from "node:assert/strict";
import { cpSync, globSync } from "node:fs";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { beamtwin } from "../support/cli.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { pythonPath } from "../support/python.ts";
import { type Scratch, scratch } from "../support/scratch.ts";
import { IMPORTS, integrate, relay } from "./integration.ts";

const needs = { corpus: true, python: "yggdrasil" } as const;

function copyOf(example: string, sources: Record<string, string>): Scratch {
  const folder = scratch(Object.fromEntries(Object.entries(sources).map(([name, text]) => [`src/${name}`, text])));
  cpSync(corpusPath(`yggdrasil/${example}`), folder.path, { recursive: true });
  return folder;
}

/** The files that are given together. */
function integrations(): string[][] {
  const files = globSync("*/*.yml", { cwd: corpusPath("yggdrasil") }).sort();
  const single = files.filter((file) => !/^(fakeplant|root_to_shoot)|server_|Srv_/.test(file));
  const within = (folder: string, ...groups: string[]): string[][] =>
    groups.map((names) => names.split(" ").map((name) => `${folder}/${name}.yml`));
  return [
    ...single.map((file) => [...new Set([file, file.replace("client_", "server_").replace(/Cli(Par)?_/, "Srv_")])]),
    ...within(
      "fakeplant",
      "canopy light photosynthesis growth fakeplant",
      "canopy light photosynthesis growth_python fakeplant_fork",
      ...["canopy", "light", "photosynthesis", "growth"].map((model) => `${model} ${model}_files`),
    ),
    ...within("rpc_lesson3b", ...["julia", "matlab", "r"].map((language) => `client_c server_${language}`)),
    ...within("root_to_shoot", "root shoot root_to_shoot", "root root_files", "shoot shoot_files"),
  ];
}

testWith({ corpus: true }, "every YAML file of the corpus lowers to a Spec, without its sources", async () => {
  const values: Record<string, string> = {
    TEST_LANGUAGE: "c",
    TEST_LANGUAGE_EXT: ".c",
    TEST_TRANSFORM: "map",
    TEST_MODEL_IO: "",
  };
  const seen = new Set<string>();
  for (const files of integrations()) {
    const texts = files.map((file) => {
      const name = corpusPath(`yggdrasil/${file}`);
      seen.add(file);
      return { name, text: Deno.readTextFileSync(name).replace(/\{{2,3}(TEST_\w+)\}{2,3}/g, (_, key) => values[key]) };
    });
    assert.ok(
      (await prepareSpec(texts, {})).spec.components.values().some(({ type }) => type === "yggdrasil"),
      `${files}`,
    );
  }
  assert.deepEqual([...seen].sort(), globSync("*/*.yml", { cwd: corpusPath("yggdrasil") }).sort());
});

const pair = (example: string, input: string, output: string): Record<string, string> =>
  Object.fromEntries([..."AB"].map((model) => [
    `${example}_model${model}.py`,
    relay(input.replace("NAME", `"input${model}"`), output.replace("NAME", `"output${model}"`)),
  ]));
const functions = (example: string, models: Record<string, string>): Record<string, string> =>
  Object.fromEntries(
    Object.entries(models).map(([model, text]) => [`${example}_model${model}.py`, `${IMPORTS}${text}\n`]),
  );
const FORMAT = String.raw`"%6s\t%d\t%f\n"`;
const POWERS = 'numpy.array([b * i ** c["c1" if a else "c2"] for i in range(3)])';
const SAME = { "output.txt": "Input/input.txt" };

const EXAMPLES: Record<string, [sources: Record<string, string>, expected: Record<string, string>]> = {
  formatted_io2: [pair("formatted_io2", "YggAsciiTableInput(NAME)", `YggAsciiTableOutput(NAME, ${FORMAT})`), SAME],
  formatted_io3: [pair("formatted_io3", "YggAsciiArrayInput(NAME)", `YggAsciiArrayOutput(NAME, ${FORMAT})`), SAME],
  formatted_io4: [pair("formatted_io4", "YggPandasInput(NAME)", "YggPandasOutput(NAME)"), SAME],
  formatted_io5: [pair("formatted_io5", "YggPlyInput(NAME)", "YggPlyOutput(NAME)"), {
    "output.ply": "Input/input.ply",
  }],
  formatted_io6: [pair("formatted_io6", "YggObjInput(NAME)", "YggObjOutput(NAME)"), {
    "output.obj": "Input/input.obj",
  }],
  formatted_io7: [pair("formatted_io7", "YggInput(NAME)", "YggOutput(NAME)"), SAME],
  formatted_io8: [pair("formatted_io8", "YggInput(NAME)", "YggOutput(NAME)"), { "output.txt": "Input/input_rj.txt" }],
  formatted_io9: [pair("formatted_io9", "YggInput(NAME)", "YggOutput(NAME)"), SAME],
  conditional_io: [
    functions("conditional_io", {
      A: "modelA_function = lambda x: x",
      // Slow to start, so that the rows would come out of order if the quicker model's went first.
      B1: "import time; time.sleep(0.5)\nmodelB_function1 = lambda x: (x, x**2)",
      B2: "modelB_function2 = lambda x: (x, 2 * x**2)\ncondition_function2 = lambda x: x > 2",
    }),
    { "output.txt": "Output/output.txt" },
  ],
  transformed_io: [
    functions("transformed_io", {
      A: "modelA_function = lambda x: x",
      B: "modelB_function = lambda x: (x, 3 * x)",
      C: "modelC_function = lambda x: (x, 2 * x)\ntransform_function = lambda x: x / units.add_units(10, 'cm**2')",
    }),
    { "outputB.txt": "Output/outputB.txt", "outputC.txt": "Output/outputC.txt" },
  ],
  split_and_merge: [
    functions("split_and_merge", {
      A: "modelA_function = lambda x: (2 * x, 3 * x)",
      B: "modelB_function = lambda x: 3 * x",
      C: "modelC_function = lambda x: 4 * x",
      D: "modelD_function = lambda p, q: (p, q, p + q)",
    }),
    { "outputD.txt": "Output/outputD.txt" },
  ],
  model_function2: [
    functions("model_function", {
      A: "model_function = lambda x: x + units.add_units(1.0, 'g')",
      B: "model_function = lambda x: x + units.add_units(2.0, 'g')",
    }),
    { "output.txt": "Output/expected_output.txt" },
  ],
  composite_function: [
    { "model_function.py": `import numpy\nmodel_function = lambda a, b, c: ${POWERS}` },
    { "output.txt": "Output/expected.txt" },
  ],
  composite_function2: [
    { "model_function.py": `import numpy\nmodel_function = lambda a, b, c: (not a, c["c1"], ${POWERS})` },
    { "output.json": "Output/expected.json" },
  ],
};

for (const [example, [sources, expected]] of Object.entries(EXAMPLES)) {
  testWith(needs, `${example} gives its expected file, byte for byte`, async () => {
    using folder = copyOf(example, sources);
    await integrate(folder, { files: [`${example}_python.yml`], python: await pythonPath("yggdrasil") });
    for (const [made, wanted] of Object.entries(expected)) assert.equal(folder.read(made), folder.read(wanted));
  });
}

testWith(needs, "timesync1 gives yggdrasil's own output, with its steps from the environment", async () => {
  using folder = copyOf("timesync1", {
    "timesync.py": `${IMPORTS}import math, sys
step, day = units.add_units(float(sys.argv[1]), sys.argv[2]), units.add_units(1.0, "day")
sync, out, t = YggTimesync("timesync"), YggOutput("output"), 0 * step
while True:
    _, state = sync.call(t, {"x": math.sin(2 * math.pi * t / (10 * day)), "y": math.cos(2 * math.pi * t / (5 * day))})
    out.send(dict(state, time=t))
    if t >= 5 * day:
        break
    t += step
`,
  });
  const env = { TIMESYNC_TSTEP_A: "7", TIMESYNC_TSTEP_B: "1", TMPDIR: folder.path };
  const { code, stderr } = await beamtwin(["run", "timesync1_python.yml"], { cwd: folder.path, env });
  assert.equal(code, 0, stderr);
  for (const name of ["modelA_output.txt", "modelB_output.txt"]) {
    assert.equal(folder.read(name), folder.read(`Output/${name}`));
  }
});

testWith(needs, "rpc_lesson2b's two clients are served by two copies of a server", async () => {
  using folder = copyOf("rpc_lesson2b", {
    "server.py": `${IMPORTS}rpc = YggRpcServer("server", "%d", "%d")
assert YggInput("params").recv()[0]
fib = lambda n: 1 if n < 3 else fib(n - 1) + fib(n - 2)
while (got := rpc.recv())[0]:
    rpc.send(fib(got[1][0]))
`,
    "client.py": `${IMPORTS}import sys
rpc, log = YggRpcClient("server_client" + sys.argv[2], "%d", "%d"), YggOutput("output_log" + sys.argv[2], "fib(%-2d) = %-2d\\n")
for n in range(1, int(sys.argv[1]) + 1):
    log.send(n, rpc.call(n)[1][0])
`,
  });
  const { code, stderr } = await beamtwin(["run", "client_python.yml", "server_python.yml"], {
    cwd: folder.path,
    env: { TMPDIR: folder.path },
  });
  assert.equal(code, 0, stderr);
  assert.equal(
    folder.read("client_output2.txt"),
    "fib(1 ) = 1 \nfib(2 ) = 1 \nfib(3 ) = 2 \nfib(4 ) = 3 \nfib(5 ) = 5 \n",
  );
});
