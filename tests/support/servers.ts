import { eventually } from "./eventually.ts";
import { outputOf, RunningProcess } from "./process.ts";
import { kafkaPath } from "./programs.ts";
import { type Scratch, scratch } from "./scratch.ts";

const LIFETIME_MS = 15 * 60_000;

/** Below the range from which the system gives ports to port 0, so that no other test takes it during a restart. */
export function unusedPort(): number {
  while (true) {
    try {
      using listener = Deno.listen({ hostname: "127.0.0.1", port: 10_000 + Math.floor(Math.random() * 20_000) });
      return listener.addr.port;
    } catch (thrown) {
      if (!(thrown instanceof Deno.errors.AddrInUse)) throw thrown;
    }
  }
}

export function accepts(port: number): Promise<boolean> {
  return Deno.connect({ hostname: "127.0.0.1", port }).then((socket) => (socket.close(), true), () => false);
}

/** A real server on loopback, with its files in a scratch folder. It can be killed and started again. */
export class Server implements AsyncDisposable {
  readonly port: number = unusedPort();
  readonly folder: Scratch = scratch();
  command: string[] = [];
  process?: RunningProcess;

  get address(): string {
    return `127.0.0.1:${this.port}`;
  }

  async start(): Promise<this> {
    const [program, ...args] = this.command;
    const process = this.process = new RunningProcess(program, args, { cwd: this.folder.path, timeoutMs: LIFETIME_MS });
    let ended = false;
    process.finished().catch(() => {}).then(() => ended = true);
    await eventually(async () => ended || await accepts(this.port));
    if (ended) throw new Error(`${program} did not start:\n${process.stdout}${process.stderr}`);
    return this;
  }

  async kill(): Promise<void> {
    await this.process?.[Symbol.asyncDispose]();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.kill();
    this.folder[Symbol.dispose]();
  }
}

/** It keeps nothing over a restart. `settings` may give further arguments for its port. */
export function startRedis(settings: (port: number) => string[] = () => []): Promise<Server> {
  const server = new Server();
  server.command = [
    "redis-server",
    "--bind",
    "127.0.0.1",
    "--port",
    `${server.port}`,
    "--save",
    "",
    ...settings(server.port),
  ];
  return server.start();
}

/** One node. By default Java is set to start quickly; `tuned` lets it compile as it does in production. */
export async function startKafka({ tuned = false } = {}): Promise<Server> {
  const server = new Server();
  const controller = `127.0.0.1:${unusedPort()}`;
  const settings = {
    "process.roles": "broker,controller",
    "node.id": 1,
    "controller.quorum.voters": `1@${controller}`,
    "controller.listener.names": "CONTROLLER",
    "listeners": `PLAINTEXT://${server.address},CONTROLLER://${controller}`,
    "log.dirs": server.folder.join("data"),
    "log.cleaner.enable": false,
    "auto.create.topics.enable": false,
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "group.initial.rebalance.delay.ms": 0,
    // A broker that was killed may come back only when its session has run out.
    "broker.heartbeat.interval.ms": 500,
    "broker.session.timeout.ms": 4000,
  };
  const file = server.folder.write(
    "kafka.properties",
    Object.entries(settings).map((pair) => pair.join("=")).join("\n"),
  );
  const java = [
    "-Xmx512m",
    "-XX:-UsePerfData",
    ...tuned ? [] : ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"],
    "-cp",
    `${kafkaPath()}/*`,
  ];
  await outputOf("java", [...java, "kafka.tools.StorageTool", "format", "-t", "beamtwinbeamtwinbeamtw", "-c", file]);
  server.command = ["java", ...java, "kafka.Kafka", file];
  return await server.start();
}
