import assert from "node:assert/strict";
import { load } from "../../src/mod.ts";
import { scratch } from "../support/scratch.ts";
import { entry, refusalOf } from "./device_file.ts";

const signal = (name: string, value: number): string => entry(name, "SetableSignal", { value });

Deno.test("includes nest, are relative to their file, and replace local entries, the last winning", async () => {
  using folder = scratch({
    "top.yaml": `first: !include sub/one.yaml\n${
      signal("a", 0)
    }more:\n  - !include two.yaml\n  - !include empty.yaml\n`,
    "sub/one.yaml": `${signal("a", 1)}${signal("b", 1)}deeper: !include three.yaml\n`,
    "sub/three.yaml": signal("c", 3),
    "two.yaml": signal("b", 2),
    "empty.yaml": "# nothing yet\n",
  });
  const twin = await load(folder.join("top.yaml"));
  assert.deepEqual(["a", "b", "c"].map((name) => twin.read(name)), [1, 2, 3]);
  assert.equal(twin.warnings.length, 2);
  assert.throws(() => twin.read("first"), /no device/);
});

Deno.test("a file of nothing but includes is BEC's", async () => {
  using folder = scratch({
    "map.yaml": "all: !include a.yaml",
    "list.yaml": "all:\n  - !include a.yaml",
    "a.yaml": signal("a", 7),
  });
  for (const file of ["map.yaml", "list.yaml"]) assert.equal((await load(folder.join(file))).read("a"), 7);
});

Deno.test("a bad include is refused at its own line, and a cycle with its chain", async () => {
  const doubling = Array.from(
    { length: 30 },
    (_, n) => [`d${n}.yaml`, `a: [!include d${n + 1}.yaml, !include d${n + 1}.yaml]`],
  );
  using folder = scratch({
    "a.yaml": "x: !include b.yaml",
    "b.yaml": "\ny: !include ./a.yaml",
    "missing.yaml": "x: !include nowhere.yaml",
    "outer.yaml": "x: !include faulty.yaml",
    "faulty.yaml": `\n\n${entry("m", "SimPositioner", { velocty: 1 })}`,
    "nested.yaml": "m: { deviceClass: SimMonitor, deviceConfig: !include a.yaml }",
    ...Object.fromEntries(doubling),
    "d30.yaml": "",
  });
  const refusal = (file: string) => refusalOf(load(folder.join(file)));
  assert.match(
    await refusal("a.yaml"),
    /b\.yaml:2:\d+: the includes form a cycle: \S+a\.yaml → \S+b\.yaml → \S+a\.yaml/,
  );
  assert.match(await refusal("missing.yaml"), /missing\.yaml:1:\d+: cannot read \S+nowhere\.yaml/);
  assert.match(await refusal("outer.yaml"), /faulty\.yaml:3:\d+: .*"velocty"/);
  assert.match(await refusal("nested.yaml"), /top-level key/);
  assert.match(await refusal("d0.yaml"), /more than 1000 includes/);
});
