import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Admin } from "npm:@platformatic/kafka@2.15.0";
import { bundle } from "../../scripts/binary/bundle.ts";
import { connectRedis } from "../../src/mod.ts";
import { KafkaClient } from "../../src/simulation/kafka/client.ts";
import { checkoutPath } from "../support/checkout.ts";
import { beamtwin } from "../support/cli.ts";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { RunningProcess } from "../support/process.ts";
import { runPython } from "../support/python.ts";
import { type Scratch, scratch } from "../support/scratch.ts";
import { startKafka, startRedis, unusedPort } from "../support/servers.ts";

const BEAMLINE = `
devices:
  ring: { type: random, min: 900, max: 1000, period: 250 ms }
  x: { type: motor, velocity: 2, update_period: 250 ms }
  oven: { type: oven, inputs: { power: ring.output } }
  diode: { type: monitor, model: gaussian, inputs: { x: x.position, flux: oven.heat } }
  camera: { type: camera, width: 8, height: 8, inputs: { x: x.position, flux: ring.output } }
scans: [{ axes: { x: { from: -2, to: 2, points: 13 } }, read: [diode, camera], exposure: 200 ms }]
checkpoints: { simulation_time: [{ every: 1 }] }
`;

/** It notes each of its updates in a file, and at 3 s waits for as long as another file is there. */
const OVEN = `
import { defineDevice, z } from "beamtwin";
export default defineDevice({
  type: "oven",
  params: z.object({ limit: z.number().default(1e9) }),
  inputs: { power: z.number() },
  outputs: { heat: z.number() },
  state: () => ({ heat: 0 }),
  async update({ params, state, inputs, outputs, time }) {
    await Deno.writeTextFile(Deno.env.get("NOTES") ?? "/dev/null", time + "\\n", { append: true });
    while (time === 3e9 && await Deno.stat(Deno.env.get("HOLD") ?? "").catch(() => false)) {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    outputs.heat = state.heat += inputs.power;
    if (state.heat > params.limit) throw new Error("too hot");
  },
});`;

const SYSTEM = ["beamline.yaml", "--plugin", "oven.js", "--plugin-timeout", "0"];
const system = (): Scratch => scratch({ "beamline.yaml": BEAMLINE, "oven.js": OVEN });
const course = (name: string): string[] => ["--until", "8", "--out", name, "--trace", `${name}.jsonl`];

Deno.test("an unknown name, a bad address and a flag with no use are refused, and an absent broker fails the run", async () => {
  using folder = system();
  const brokers = ["--brokers", `127.0.0.1:${unusedPort()}`];
  const calls: [string[], number, RegExp][] = [
    [["components", "diod", ...SYSTEM, ...brokers], 2, /no component "diod"[^]*Did you mean "diode"/],
    [["scheduler", ...SYSTEM, "--brokers", "127.0.0.1:99999"], 2, /Give HOST:PORT/],
    [["scheduler", ...SYSTEM, ...brokers, "--backend", "internal"], 2, /kafka/],
    [["scheduler", checkoutPath("examples/coupling/json_lines.yaml"), ...brokers], 2, /external programs/],
    [["run", ...SYSTEM, ...brokers], 2, /nothing in this run uses Kafka/],
    [["scheduler", ...SYSTEM, ...brokers], 1, /^beamtwin: cannot use Kafka at 127.0.0.1:\d+: .*ECONNREFUSED.*\n$/],
    [
      ["run", ...SYSTEM, ...brokers, "--documents-topic", "a"],
      1,
      /^beamtwin: cannot publish documents .*ECONNREFUSED.*\n$/,
    ],
  ];
  await Promise.all(calls.map(async ([args, expected, message]) => {
    const { code, stderr } = await beamtwin(args, { cwd: folder.path });
    assert.match(stderr, message);
    assert.equal(code, expected);
  }));
});

testWith({ kafka: true, python: "bluesky", programs: ["redis-server"] }, "over a real broker", async (t) => {
  using folder = system();
  const cwd = folder.path;
  const [started, entry, alone] = await Promise.all([
    startKafka(),
    bundle(checkoutPath("main.ts"), folder.join("app")),
    beamtwin(["run", ...SYSTEM, ...course("alone"), "--seed", "5"], { cwd }),
  ]);
  await using broker = started;
  assert.equal(alone.code, 0, alone.stderr);
  /** As the binary runs, with no library or file beside the bundle. That also starts sooner. */
  const bundled = ["run", "-A", "--quiet", "--no-config", "--no-lock", "--no-remote", "--no-npm", entry];
  const cache = { DENO_DIR: folder.join("cache") };
  const start = (args: string[], env?: Record<string, string>): RunningProcess =>
    new RunningProcess(Deno.execPath(), [...bundled, ...args], { cwd, env: { ...cache, ...env } });
  /** A command that beamtwin has printed, as it is pasted into a shell elsewhere. */
  const paste = (line: string): RunningProcess => {
    const script = `program=("$@"); beamtwin() { exec "\${program[@]}" "$@"; }; ${line}`;
    return new RunningProcess("bash", ["-c", script, "bash", Deno.execPath(), ...bundled], { env: cache });
  };
  const kafka = ["--brokers", broker.address];

  /** Starts the processes of one run, which go when the step ends. */
  const runOf = (stack: AsyncDisposableStack, name: string, system = SYSTEM) => {
    const flags = [...system, ...kafka, ...name === "plain" ? [] : ["--run-name", name]];
    const env = { NOTES: `${name}.notes`, HOLD: `${name}.hold` };
    return {
      scheduler: (...more: string[]) =>
        stack.use(start(["scheduler", ...flags, ...course(name), "--seed", "5", ...more], env)),
      components: (...names: string[]) => stack.use(start(["components", ...names, ...flags], env)),
    };
  };
  const assertEnds = async (expected: number, ...processes: RunningProcess[]): Promise<void> => {
    for (const process of processes) assert.equal((await process.finished()).code, expected, process.stderr);
  };
  const assertAsAlone = (name: string): void => {
    assert.equal(folder.read(`${name}.jsonl`), folder.read("alone.jsonl"));
    const documents = (out: string): string => folder.read(`${out}/scan_0001.jsonl`).replaceAll(`/${out}/`, "/");
    assert.equal(documents(name), documents("alone"));
  };
  const isHeld = (name: string): boolean =>
    existsSync(folder.join(`${name}.notes`)) && folder.read(`${name}.notes`).includes("3000000000");

  await t.step("three processes give the trace and the scan of one, and others are turned away", async () => {
    await using stack = new AsyncDisposableStack();
    const { scheduler, components } = runOf(stack, "plain");
    const [main, first] = [scheduler(), components("ring", "oven", "camera")];
    await main.waitFor(/runs ring, oven, camera/);
    const [doubled, changed] = [components("x", "oven"), components("x", "--set", "x.velocity=3")];
    await assertEnds(2, doubled, changed);
    assert.match(doubled.stderr, /oven runs in the process at \S+ already/);
    assert.match(changed.stderr, /its parameters of x are not the scheduler's/);
    folder.write("edited/oven.js", `${OVEN} // edited`);
    const edited = runOf(stack, "plain", SYSTEM.with(2, "edited/oven.js")).components("x", "diode");
    await assertEnds(0, edited, main, first);
    assert.equal(main.stderr.match(/the plug-ins of the process at \S+ are not the scheduler's/g)?.length, 1);
    assertAsAlone("plain");

    const client = new KafkaClient([broker.address]);
    const ends = await client.ends(["beamtwin-x-in", "beamtwin-x-out", "beamtwin-oven-in", "beamtwin-oven-out"]);
    await client.close();
    // The oven follows the ring in their process, with no message of its own.
    assert.deepEqual(Array.from(ends.values(), (end) => end > 0), [true, true, false, false]);
  });

  // Side by side, and on topics that hold the earlier run's messages.
  const beside = (name: string, fn: () => Promise<void>): Promise<boolean> =>
    t.step({ name, fn, sanitizeOps: false, sanitizeResources: false, sanitizeExit: false });
  await Promise.all([
    beside("a killed process is reported by name, and the run resumes from its checkpoint", async () => {
      await using stack = new AsyncDisposableStack();
      const { scheduler, components } = runOf(stack, "killed");
      const hold = folder.write("killed.hold", "");
      const [main, other, victim] = [
        scheduler(),
        components("ring", "x", "camera"),
        components("oven", "diode"),
      ];
      await eventually(() => isHeld("killed"));
      victim.signal("SIGKILL");
      await assertEnds(1, main, other);
      assert.match(main.stderr, /beamtwin: lost oven, diode: the process at \S+ has gone/);
      assert.match(other.stderr, /the run has failed: lost oven, diode/);
      Deno.removeSync(hold);
      const resumed = scheduler("--resume", "killed");
      await assertEnds(0, components(), resumed);
      assert.match(resumed.stderr, /Resuming from \S+, at 2 s/);
      assertAsAlone("killed");
    }),
    beside("a run that only listens takes writes, and ends when its process is killed", async () => {
      await using stack = new AsyncDisposableStack();
      const flags = [
        folder.write("idle.yaml", "devices: { x: { type: motor, velocity: 9 } }"),
        ...kafka,
        "--run-name",
        "idle",
      ];
      const server = stack.use(await startRedis());
      const main = stack.use(start(["scheduler", ...flags, "--redis", server.address, "--out", "idle"]));
      const motor = stack.use(start(["components", ...flags]));
      await main.waitFor("ready");
      const redis = stack.use(await connectRedis(server.address));
      const data = { $type: "DeviceMessage", metadata: { request_id: "r" }, signals: { x: { value: 1 } } };
      await redis.xadd("beamtwin/writes", { data });
      await eventually(async () => (await redis.getLast("info/devices/req_status/r")).length);
      assert.equal(Object(await redis.get("info/devices/readback/x")).signals.x.value, 1);
      motor.signal("SIGKILL");
      await assertEnds(1, main);
      assert.match(main.stderr, /beamtwin: lost x: /);
    }),
    beside("with one command, a device's failure reads as it does in one process", async () => {
      const args = ["all", ...SYSTEM, "--speed", "max", "--set", "oven.limit=3000"];
      const [split, whole] = await Promise.all([
        beamtwin([...args, "--out", "a", "--trace", "a.jsonl", "--backend", "kafka", ...kafka], { cwd }),
        start([...args, "--out", "b", "--trace", "b.jsonl"]).finished(),
      ]);
      const last = ({ stderr }: { stderr: string }): string => stderr.slice(stderr.indexOf("beamtwin: "));
      assert.match(last(split), /oven failed at 750 ms: .*too hot/);
      assert.deepEqual([split.code, last(whole), folder.read("a.jsonl")], [1, last(split), folder.read("b.jsonl")]);
    }),
  ]);

  await Promise.all([
    beside("a run without a rule for checkpoints is resumed by the commands that it prints", async () => {
      await using stack = new AsyncDisposableStack();
      const file = folder.write("no rule.yaml", BEAMLINE.replace(/^checkpoints.*/m, ""));
      const { scheduler, components } = runOf(stack, "unruled", SYSTEM.with(0, file));
      folder.write("unruled.hold", "");
      const [main, victim] = [scheduler(), components()];
      await eventually(() => isHeld("unruled"));
      victim.signal("SIGKILL");
      await assertEnds(1, main);
      assert.ok(existsSync(folder.join("unruled/checkpoints/run_0001_000001.h5")));
      await assertEnds(0, ...main.stderr.match(/^ +cd .*/gm)!.map((line) => stack.use(paste(line))));
      assert.equal(folder.read("unruled.jsonl"), folder.read("alone.jsonl"));
    }),
    beside("a new process takes the place of a killed one, and the run goes on unbroken", async () => {
      await using stack = new AsyncDisposableStack();
      const { scheduler, components } = runOf(stack, "replaced");
      const hold = folder.write("replaced.hold", "");
      const main = scheduler("--replace-within", "2min");
      const [other, victim] = [components("ring", "x", "camera"), components("oven", "diode")];
      await eventually(() => isHeld("replaced"));
      victim.signal("SIGKILL");
      await main.waitFor(/lost oven, diode.*waits 2 min for another: cd .* components oven diode /);
      const partial = components("oven");
      await assertEnds(2, partial);
      assert.match(partial.stderr, /a replacement must run just what the lost process did: oven, diode/);

      // The replacement is asked for the update that was not answered, and for no earlier one.
      folder.write("replaced.notes", "");
      const replacement = components("oven", "diode");
      await eventually(() => isHeld("replaced"));
      assert.equal(folder.read("replaced.notes"), "3000000000\n");
      Deno.removeSync(hold);
      await assertEnds(0, main, other, replacement);
      assertAsAlone("replaced");
    }),
    beside("the others end when the scheduler is killed, and the run resumes", async () => {
      await using stack = new AsyncDisposableStack();
      const { scheduler, components } = runOf(stack, "orphaned");
      const hold = folder.write("orphaned.hold", "");
      const [main, orphan] = [scheduler(), components()];
      await eventually(() => isHeld("orphaned"));
      await main.stop("SIGKILL");
      Deno.removeSync(hold);
      await assertEnds(1, orphan);
      assert.match(orphan.stderr, /the scheduler has gone.*\n.*--resume DIR/);
      await assertEnds(0, components(), scheduler("--resume", "orphaned"));
      assertAsAlone("orphaned");
    }),
    beside("a topic of documents that is lost during a scan gets that scan from its start", async () => {
      await using stack = new AsyncDisposableStack();
      const [topic, hold] = ["lost.documents", folder.write("wiped.hold", "")];
      const args = ["run", ...SYSTEM, ...course("wiped"), ...kafka, "--documents-topic", topic];
      const main = stack.use(start(args, { NOTES: "wiped.notes", HOLD: hold }));
      const ended = async (): Promise<bigint> => {
        const client = new KafkaClient([broker.address]);
        return (await client.ends([topic]).finally(() => client.close())).get(topic)!;
      };
      await eventually(async () => isHeld("wiped") && await ended() > 0);
      const admin = new Admin({ clientId: "test", bootstrapBrokers: [broker.address] });
      await admin.deleteTopics({ topics: [topic] }).finally(() => admin.close());
      Deno.removeSync(hold);
      await assertEnds(0, main);
      assert.equal(Number(await ended()), folder.read("wiped/scan_0001.jsonl").trim().split("\n").length);
    }),
  ]);

  await t.step("a restart of the broker loses and doubles no update and no document", async () => {
    await using stack = new AsyncDisposableStack();
    const { scheduler, components } = runOf(stack, "restart");
    const hold = folder.write("restart.hold", "");
    const main = scheduler("--documents-topic", "twin.documents");
    const others = [components("ring", "x", "camera"), components("oven", "diode")];
    await eventually(() => isHeld("restart"));
    await broker.kill();
    // So the answer goes to a broker that is not there.
    Deno.removeSync(hold);
    await main.waitFor(/has gone away/);
    await broker.start();
    await assertEnds(0, main, ...others);
    assertAsAlone("restart");
    assert.equal(folder.read("restart.notes"), Array.from({ length: 33 }, (_, step) => `${step * 250e6}\n`).join(""));
    const consumed = await runPython("bluesky", new URL("consume_documents.py", import.meta.url), [
      broker.address,
      "twin.documents",
    ]);
    assert.deepEqual(
      JSON.parse(consumed),
      folder.read("restart/scan_0001.jsonl").trim().split("\n").map((line) => JSON.parse(line)),
    );
  });
});
