import assert from "node:assert/strict";
import { connectRedis, type RedisConnector } from "../../src/mod.ts";
import { beamtwin, start } from "../support/cli.ts";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { outputOf } from "../support/process.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { type Server, startRedis, unusedPort } from "../support/servers.ts";

const REDIS = { programs: ["redis-server", "redis-cli"] };

const BEC = `
samx:
  deviceClass: ophyd_devices.SimPositioner
  deviceConfig: { limits: [-5, 5], tolerance: 0, velocity: 10, update_frequency: 20 }
  readoutPriority: baseline
  enabled: true
bpm: { deviceClass: ophyd_devices.SimMonitor, readoutPriority: monitored, enabled: true }
table: { deviceClass: ophyd_devices.SynDeviceOPAAS, readoutPriority: baseline, enabled: true }
eiger:
  deviceClass: ophyd_devices.SimCamera
  deviceConfig: { sim_init: { model: gaussian, params: { noise: none } } }
  readoutPriority: async
  enabled: true
`;

const NATIVE = `
devices:
  x: { type: motor, velocity: 100, alarms: { position: { high: 2, hihi: 4 } } }
  noise: { type: random, period: 1 ms, alarms: { output: { high: 0.5 } } }
`;

// deno-lint-ignore no-explicit-any
type Json = any;

const cli = ({ port }: Server, ...args: string[]): Promise<string> => outputOf("redis-cli", ["-p", `${port}`, ...args]);

async function positionIn(redis: RedisConnector): Promise<unknown> {
  return (await redis.get("info/devices/readback/x").catch(() => {}) as Json)?.signals.x.value;
}

async function logIn(redis: RedisConnector): Promise<string[]> {
  return (await redis.xrange("user/log")).map(({ fields }) => (fields.data as Json).log_msg);
}

testWith({ ...REDIS, python: "bec" }, "bec_lib reads a twin's values and frames, and moves its motor", async () => {
  await using server = await startRedis();
  using folder = scratch({ "devices.yaml": BEC });
  await using twin = start(["run", "devices.yaml", "--redis", `redis://${server.address}`], { cwd: folder.path });
  assert.equal(await twin.waitFor("ready"), `ready: 7 devices; redis on redis://${server.address}`);
  const { age, ...seen } = JSON.parse(
    await runPython("bec", new URL("bec_client.py", import.meta.url), [server.address]),
  );
  assert.deepEqual(seen, {
    first: "{'samx': 0.0, 'samx_setpoint': 0.0, 'samx_motor_is_moving': 0}",
    limits: { low: -5, high: 5 },
    table: { table_x: 0, table_y: 0, table_z_zsub: 0 },
    velocity: 10,
    status: 0,
    moved: true,
    last: { samx: 3.5, samx_setpoint: 3.5, samx_motor_is_moving: 0 },
    new_velocity: 5,
    on_the_way: true,
    beyond: false,
    alarm: "samx.setpoint cannot go to 6 mm: its limits are -5 to 5 mm",
    log: "warning",
    // BEC's own camera has these two pixels.
    image: ["uint16", [100, 100], 10000, 71],
  });
  assert.ok(age >= 0 && age < 600, `the timestamp is ${age} s old`);
  assert.equal((await twin.stop()).code, 130);
});

testWith(REDIS, "a scan's progress and its last values are there when the command has ended", async () => {
  await using server = await startRedis(() => ["--requirepass", "s3cret"]);
  await using redis = await connectRedis(`:s3cret@${server.address}`);
  const progress: Json[] = [];
  await redis.subscribe("info/scans/scan_progress", (message) => progress.push(message));
  using folder = scratch({ "a.yaml": NATIVE.replace(/ {2}noise.*/, "") });
  const args = ["scan", "a.yaml", "--axis", "x=0:5:6", "--read", "x.speed", "--redis", server.address];
  const { code, stderr } = await beamtwin(args, { cwd: folder.path, env: { BEAMTWIN_REDIS_PASSWORD: "s3cret" } });
  assert.equal(code, 0, stderr);
  await eventually(() => progress.at(-1)?.done);
  const { value, max_value, metadata } = progress.at(-1);
  assert.deepEqual([value, max_value, metadata.status, metadata.scan_number], [6, 6, "closed", 1]);
  assert.equal(await positionIn(redis), 5);
  const { severity, info } = await redis.get("user/alarms") as Json;
  assert.deepEqual([severity, info.device], [2, "x"]);
  assert.match((await logIn(redis)).join("\n"), /a scan starts.*minor alarm.*major alarm.*ends after 6 points/s);
});

testWith(REDIS, "writes from before the start are not made, and bad ones are told of and change nothing", async () => {
  await using server = await startRedis();
  await using redis = await connectRedis(server.address);
  const write = (...fields: string[]): Promise<string> => cli(server, "XADD", "beamtwin/writes", "*", ...fields);
  await write("signal", "x.velocity", "value", "7");
  using folder = scratch({ "a.yaml": NATIVE.replace(/ {2}noise.*/, "") });
  await using twin = start(["run", "a.yaml", "--redis", server.address], { cwd: folder.path });
  await twin.waitFor("ready");
  await write("data", "junk");
  await write("signal", "x", "request_id", "no value");
  await write("signal", "y", "value", "1");
  await write("signal", "x.position", "value", "1");
  await write("signal", "x", "value", "far");
  await write("signal", "x", "value", "1", "request_id", "r");
  const [{ fields }] = await eventually(async () => {
    const answers = await redis.getLast("info/devices/req_status/r");
    return answers.length > 0 ? answers : undefined;
  });
  assert.deepEqual([(fields.data as Json).success, await positionIn(redis)], [true, 1]);
  const refusals = await redis.getLast("info/devices/req_status/no value");
  assert.deepEqual(refusals.map(({ fields }) => (fields.data as Json).success), [false]);
  assert.equal((await redis.get("info/devices/read_configuration/x") as Json).signals.x_velocity.value, 100);
  assert.match((await logIn(redis)).join("\n"), /needs the field data.*no device "y".*read-only.*must be a number/s);

  // The journal has the one write that was taken.
  await twin.stop();
  const [journal] = /\S+(?=, for replay)/.exec(twin.stdout)!;
  assert.equal(folder.read(journal).match(/"write":/g)!.length, 1);
  assert.match(twin.stderr, /warning: a write through Redis failed: .*no device "y"/);
});

testWith(
  REDIS,
  "a move that is sent elsewhere fails, and Python's spellings of numbers and flags are taken",
  async () => {
    await using server = await startRedis();
    await using redis = await connectRedis(server.address);
    using folder = scratch({ "a.yaml": "devices: { x: { type: motor, velocity: 100 } }" });
    await using twin = start(["run", "a.yaml", "--redis", server.address], { cwd: folder.path });
    await twin.waitFor("ready");
    const write = (request_id: string, name: string, value: unknown) =>
      redis.xadd("beamtwin/writes", {
        data: { $type: "DeviceMessage", signals: { [name]: { value } }, metadata: { request_id } },
      });
    const answerTo = async (id: string): Promise<Json> =>
      (await eventually(async () => (await redis.getLast(`info/devices/req_status/${id}`))[0])).fields.data;
    await write("far", "x", 1e6);
    await write("near", "x", { shape: [], dtype: "float64", data: Float64Array.of(1.5) });
    assert.match((await answerTo("far")).metadata.error, /x was sent elsewhere/);
    assert.deepEqual([(await answerTo("near")).success, await positionIn(redis)], [true, 1.5]);
    await write("stop", "x.stop", 1);
    assert.equal((await answerTo("stop")).success, true);
  },
);

testWith(REDIS, "while Redis is away the run goes on and says so once, and then it catches up", async () => {
  await using server = await startRedis();
  using folder = scratch({ "a.yaml": NATIVE });
  const args = ["run", "a.yaml", "--redis", server.address, "--serve", "0", "--speed", "50"];
  await using twin = start(args, { cwd: folder.path });
  const [url] = /http:\/\/[\d.:]+/.exec(await twin.waitFor("ready"))!;
  const time = async (): Promise<number> => (await (await fetch(`${url}/api/status`)).json()).time;
  await server.kill();
  await twin.waitFor(/has gone away/);
  await (await fetch(`${url}/api/signals/x.setpoint`, { method: "PUT", body: '{"value": 1.5}' })).text();
  // Some 5,000 alarms and log lines come in that time.
  const since = await time();
  await eventually(async () => await time() > since + 7e9);

  await server.start();
  await using redis = await connectRedis(server.address);
  await eventually(async () => await positionIn(redis) === 1.5);
  assert.equal((await redis.keys("info/devices/*/x")).length, 5);
  await cli(server, "XADD", "beamtwin/writes", "*", "signal", "noise.period", "value", "1000");
  await cli(server, "XADD", "beamtwin/writes", "*", "signal", "x", "value", "-1");
  await eventually(async () => await positionIn(redis) === -1);
  assert.ok(
    (await logIn(redis)).some((line) => /^\d{4,} earlier alarms, log lines and answers were dropped/.test(line)),
  );

  // A server that refuses is told of once too, and gets the values when it takes them again.
  await cli(server, "CONFIG", "SET", "maxmemory", "1");
  await (await fetch(`${url}/api/signals/x.setpoint`, { method: "PUT", body: '{"value": 0.5}' })).text();
  await twin.waitFor(/OOM/);
  await cli(server, "CONFIG", "SET", "maxmemory", "0");
  await eventually(async () => await positionIn(redis) === 0.5);

  await server.kill();
  await eventually(() => twin.stderr.match(/gone away/g)!.length === 2);
  const { code, stderr } = await twin.stop();
  assert.equal(code, 130);
  assert.deepEqual(stderr.match(/gone away|is back|OOM/g), ["gone away", "is back", "OOM", "gone away"]);
});

testWith(REDIS, "a Redis that is flushed, or frozen for a while, gets every key again", async () => {
  await using server = await startRedis();
  await using redis = await connectRedis(server.address);
  using folder = scratch({ "a.yaml": "devices: { x: { type: motor, velocity: 100 }, eye: { type: camera } }" });
  await using twin = start(["run", "a.yaml", "--redis", server.address], { cwd: folder.path });
  await twin.waitFor("ready");
  // Four for each device, the motor's limits and the camera's preview.
  const isWhole = async (): Promise<boolean> => (await redis.keys("info/devices/*")).length === 10;
  await eventually(isWhole);

  await cli(server, "FLUSHALL");
  await eventually(isWhole);
  // A move sets some of the keys by itself, which must not hide the loss of the others.
  await cli(
    server,
    "EVAL",
    "redis.call('FLUSHALL') redis.call('XADD', KEYS[1], '*', unpack(ARGV))",
    "1",
    "beamtwin/writes",
    "signal",
    "x",
    "value",
    "1",
  );
  await eventually(async () => await positionIn(redis) === 1 && await isWhole());

  server.process!.signal("SIGSTOP");
  await twin.waitFor(/has gone away/);
  server.process!.signal("SIGCONT");
  await twin.waitFor(/is back/);
  await cli(server, "XADD", "beamtwin/writes", "*", "signal", "x", "value", "2");
  await eventually(async () => await positionIn(redis) === 2);
  const { stderr } = await twin.stop();
  assert.deepEqual(stderr.match(/lost its keys|gone away|is back/g), [
    "lost its keys",
    "lost its keys",
    "gone away",
    "is back",
  ]);
});

Deno.test("a Redis that is not there at the start fails the run, and a bad URL is refused", async () => {
  using folder = scratch({ "a.yaml": NATIVE });
  const run = (url: string) => beamtwin(["run", "a.yaml", "--redis", url], { cwd: folder.path });
  const [absent, bad] = await Promise.all([run(`redis://:s3cret@127.0.0.1:${unusedPort()}`), run("http://127.0.0.1")]);
  assert.deepEqual([absent.code, bad.code], [1, 2]);
  assert.match(absent.stderr, /^beamtwin: cannot use Redis at redis:\/\/127\.0\.0\.1:\d+: .*ECONNREFUSED.*\n$/);
});
