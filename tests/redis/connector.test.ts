import assert from "node:assert/strict";
import { connectRedis, RunError } from "../../src/mod.ts";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { outputOf } from "../support/process.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { startRedis, unusedPort } from "../support/servers.ts";

const REDIS = { programs: ["redis-server"] };

testWith(REDIS, "keys are set, listed, expired and deleted", async () => {
  await using server = await startRedis();
  await using redis = await connectRedis(server.address);
  await redis.set("a/1", { n: 1 });
  await redis.set("a/2", "5");
  await redis.set("brief", 1, { expire: 0.05 });
  await redis.set("later", 1);
  assert.deepEqual([await redis.get("a/1"), await redis.get("a/2"), await redis.get("b")], [{ n: 1 }, "5", undefined]);
  assert.deepEqual([await redis.expire("later", 0.05), await redis.expire("b", 1)], [true, false]);
  await eventually(async () => (await redis.keys("*")).length === 2);
  assert.deepEqual(await redis.keys("a/*"), ["a/1", "a/2"]);
  assert.equal(await redis.delete("a/1", "a/2", "b"), 2);
});

testWith(REDIS, "lists keep their newest items, and a pipeline gives each result in order", async () => {
  await using server = await startRedis();
  await using redis = await connectRedis(server.address);
  const pipeline = redis.pipeline();
  for (const n of [1, 2, 3, 4]) pipeline.lpush("left", n, { maxSize: 3 }).rpush("right", n, { maxSize: 3 });
  assert.deepEqual(await redis.keys("*"), []);
  const results = await pipeline.lset("left", 1, "x").lrange("left", 0, -1).lrange("right", 0, -1).execute();
  assert.deepEqual(results.slice(-2), [[4, "x", 2], [2, 3, 4]]);
  assert.deepEqual(await pipeline.execute(), []);
  await assert.rejects(redis.get("left"), /WRONGTYPE/);
  await assert.rejects(redis.pipeline().set("a", 1).get("left").execute(), /WRONGTYPE/);
});

testWith(REDIS, "a stream is read by range, from an id, from its end, and as it grows", async () => {
  await using server = await startRedis();
  await using redis = await connectRedis(server.address);
  const ids = [await redis.xadd("s", { data: 1 }), await redis.xadd("s", { data: 2, more: "x" })];
  const entries = [{ id: ids[0], fields: { data: 1 } }, { id: ids[1], fields: { data: 2, more: "x" } }];
  assert.deepEqual(await redis.xrange("s"), entries);
  assert.deepEqual(await redis.xread("s", ids[0]), entries.slice(1));
  assert.deepEqual(await redis.xread("s", ids[1]), []);
  assert.deepEqual(await redis.getLast("s", 2), entries);
  const [fresh, all, newest]: unknown[][] = [[], [], []];
  await redis.follow("s", ({ fields }) => fresh.push(fields.data));
  await redis.follow("s", ({ fields }) => all.push(fields.data), { fromStart: true });
  const stop = await redis.follow("s", ({ fields }) => newest.push(fields.data), { fromStart: true, newestOnly: true });
  await eventually(() => newest.length > 0);
  await stop();
  await redis.xadd("s", { data: 3 });
  await eventually(() => fresh.length + all.length === 4);
  assert.deepEqual([fresh, all, newest], [[3], [1, 2, 3], [2]]);
});

testWith(REDIS, "subscriptions by name and by pattern outlive a restart of the server, and can be ended", async () => {
  await using server = await startRedis();
  await using redis = await connectRedis(server.address);
  const [heard, changes]: unknown[][] = [[], []];
  redis.onConnection = (up) => changes.push(up);
  const stop = await redis.subscribe("a/1", (message) => heard.push(message));
  await redis.subscribePattern("a/*", (message, channel) => heard.push([channel, message]));
  await redis.setAndPublish("a/1", 7);
  await eventually(() => heard.length === 2);
  assert.deepEqual([heard, await redis.get("a/1")], [[7, ["a/1", 7]], 7]);

  await server.kill();
  await assert.rejects(redis.get("a/1"), RunError);
  await server.start();
  await eventually(async () => await redis.publish("a/1", 8).catch(() => 0) === 2);
  await stop();
  assert.equal(await redis.publish("a/1", 9), 1);
  assert.deepEqual(changes, [false, true]);
});

testWith(
  { programs: ["redis-server", "openssl"] },
  "TLS needs a port that has it, trusted certificates and the right password, and each lack is named",
  async () => {
    using folder = scratch();
    const openssl = (line: string): Promise<string> => outputOf("openssl", line.split(" "), { cwd: folder.path });
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
    await openssl(`${request} -subj /CN=ca -keyout ca.key -out ca.pem`);
    await openssl(
      `${request} -subj /CN=redis -CA ca.pem -CAkey ca.key -keyout redis.key -out redis.pem ` +
        "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    );
    const [ca, cert, key] = ["ca.pem", "redis.pem", "redis.key"].map((name) => folder.join(name));
    await using server = await startRedis((port) => [
      ...["--port", "0", "--tls-port", `${port}`, "--requirepass", "s3cret/"],
      ...["--tls-ca-cert-file", ca, "--tls-cert-file", cert, "--tls-key-file", key],
    ]);
    const files = `?ssl_ca_certs=${ca}&ssl_certfile=${cert}&ssl_keyfile=${key}`;
    await using redis = await connectRedis(`rediss://:s3cret%2F@${server.address}/3${files}`);
    await redis.set("a", 1);
    assert.equal(await redis.get("a"), 1);
    await using plain = await startRedis();
    await assert.rejects(connectRedis(`rediss://${plain.address}`), /TLS handshake\n.*write redis:/);
    await assert.rejects(connectRedis(`redis://:s3cret%2F@${server.address}`), /without TLS\n.*write rediss:/);
    await assert.rejects(connectRedis(`rediss://:s3cret%2F@${server.address}`), /certificate.*\n.*ssl_ca_certs/);
    await assert.rejects(connectRedis(`rediss://:s3cret%2F@${server.address}?ssl_ca_certs=${ca}`), /ssl_certfile/);
    await assert.rejects(connectRedis(`rediss://:wrong@${server.address}${files}`), /WRONGPASS/);
    await assert.rejects(connectRedis(`rediss://${server.address}${files}`), /NOAUTH.*\n.*PASSWORD/);
    await assert.rejects(connectRedis(`rediss://:s3cret%2F@${server.address}/99${files}`), /out of range/);
    await assert.rejects(connectRedis(`127.0.0.1:${unusedPort()}`), /cannot use Redis at redis:.*ECONNREFUSED/);
  },
);

testWith({ ...REDIS, python: "bec" }, "bec_lib and the connector read each other's messages", async () => {
  await using server = await startRedis();
  await using redis = await connectRedis(server.address);
  const value = {
    image: { shape: [2, 2], dtype: "int16", data: Int16Array.of(1, -2, 3, 4) },
    tags: new Set(["a"]),
    n: 3,
  };
  await redis.set("ours", { $type: "VariableMessage", value });
  await redis.raiseAlarm({ severity: "minor", message: "too hot", device: "oven" });
  await redis.log("warning", "mind the gap");
  const script = `
import sys, numpy as np
from bec_lib import messages
from bec_lib.endpoints import MessageEndpoints as E
from bec_lib.redis_connector import RedisConnector
c = RedisConnector([sys.argv[1]])
v, alarm, log = c.get("ours").value, c.get(E.alarm()), c.get_last(E.log(), "data")
print(v["image"].dtype, v["image"].tolist(), v["tags"], v["n"])
print(alarm.severity, alarm.info.device, alarm.info.error_message, log.log_type, log.log_msg)
value = [np.arange(6, dtype="f4").reshape(2, 3), np.uint32(7), np.int64(-8), 2**40, {1}]
c.set("theirs", messages.VariableMessage(value=value))`;
  assert.equal(
    await runPython("bec", script, [server.address]),
    "int16 [[1, -2], [3, 4]] {'a'} 3\n1 oven too hot warning mind the gap\n",
  );
  const array = { shape: [2, 3], dtype: "float32", data: Float32Array.of(0, 1, 2, 3, 4, 5) };
  assert.deepEqual(await redis.get("theirs"), {
    $type: "VariableMessage",
    metadata: {},
    value: [array, 7, -8, 2 ** 40, new Set([1])],
  });
});
