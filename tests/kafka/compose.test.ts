import assert from "node:assert/strict";
import { parse } from "npm:yaml@2.9.1";
import { checkoutPath } from "../support/checkout.ts";
import { FROM_SOURCE } from "../support/cli.ts";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { besidePrefix, offlinePrefix } from "../support/offline.ts";
import { outputOf, RunningProcess, runProcess } from "../support/process.ts";
import { kafkaPath } from "../support/programs.ts";
import { scratch } from "../support/scratch.ts";

const NEEDS = { kafka: true, namespace: true, programs: ["redis-server", "nsenter"] };

const SYSTEM = `
devices: { x: { type: motor, velocity: 100 }, diode: { type: monitor, inputs: { x: x.position } } }
scans: [{ axes: { x: { from: 0, to: 1, points: 3 } }, read: [diode], exposure: 10 ms }]
`;

// A network namespace stands for the containers, so the servers can take their usual ports on every address.
testWith(NEEDS, "servers with the settings of compose.yaml serve a run that names no port", async () => {
  const { redis, kafka } = parse(Deno.readTextFileSync(checkoutPath("compose.yaml"))).services;
  assert.deepEqual([redis.ports, kafka.ports], [["127.0.0.1:6379:6379"], ["127.0.0.1:9092:9092"]]);
  assert.ok(kafkaPath().endsWith(kafka.image.replace("apache/kafka:", "kafka-")), "the image is the tested release");
  using folder = scratch({ "a.yaml": SYSTEM });
  const cwd = folder.path;
  const [unshare, ...isolated] = offlinePrefix();
  await using redisServer = new RunningProcess(unshare, [...isolated, ...redis.command], { cwd });
  await redisServer.waitFor(/Ready to accept/, "stdout");
  const [nsenter, ...beside] = besidePrefix(redisServer.pid);

  // The image turns its variables into settings with this class of Kafka's own. It also brings the cluster's id.
  const java = [
    ...beside,
    "java",
    "-Xmx512m",
    "-XX:-UsePerfData",
    "-XX:TieredStopAtLevel=1",
    "-cp",
    `${kafkaPath()}/*`,
  ];
  const given = Object.entries(kafka.environment).map(([name, value]) => [name, String(value)]);
  const env = {
    ...Object.fromEntries(given),
    CLUSTER_ID: "beamtwinbeamtwinbeamtw",
    KAFKA_LOG_DIRS: folder.join("data"),
  };
  const setup = ["kafka.docker.KafkaDockerWrapper", "setup", "-D", "none", "-M", "none", "-F", "."];
  await outputOf(nsenter, [...java, ...setup], { cwd, env });
  await using _broker = new RunningProcess(nsenter, [...java, "kafka.Kafka", "server.properties"], { cwd });
  await eventually(async () =>
    (await runProcess(nsenter, [...beside, "bash", "-c", ": </dev/tcp/127.0.0.1/9092"])).code === 0
  );

  const flags = ["--backend", "kafka", "--documents-topic", "documents", "--redis", "redis://127.0.0.1"];
  const run = [Deno.execPath(), ...FROM_SOURCE, "run", "a.yaml", "--until", "1", "--json", ...flags];
  assert.equal(JSON.parse(await outputOf(nsenter, [...beside, ...run], { cwd })).points, 3);
});
