import { type Command, InvalidArgumentError } from "npm:commander@15.1.0";
import { openRedis } from "../adapters/mod.ts";
import { loadDocumentPublisher, type Simulation } from "../simulation/mod.ts";
import { describeFailure, InputError, printable } from "../spec/mod.ts";
import { INTERRUPTED } from "./interrupts.ts";
import { durationFlag, type PluginFlags } from "./flags.ts";
import { log } from "./terminal.ts";

const KAFKA_PORT = 9092;

export interface KafkaFlags {
  readonly brokers?: string[];
  readonly runName?: string;
}

export interface ServiceFlags extends KafkaFlags, PluginFlags {
  readonly redis?: string;
  readonly documentsTopic?: string;
  readonly backend?: string;
  /** Nanoseconds. */
  readonly replaceWithin?: number;
  /** The components have processes of the user's, so this one starts none. */
  readonly schedulesOnly?: boolean;
}

function brokersFlag(text: string, earlier: string[] = []): string[] {
  const brokers = text.split(",").map((part) => {
    const [, host, port = KAFKA_PORT] = /^\s*(?:plaintext:\/\/)?(\[[\da-f:.]+\]|[\w.-]+)(?::(\d+))?\s*$/i.exec(part) ??
      [];
    if (host && +port > 0 && +port <= 65535) return `${host}:${port}`;
    throw new InvalidArgumentError("Give HOST:PORT, or several with commas between them.");
  });
  return [...earlier, ...brokers];
}

function topicFlag(text: string): string {
  if (/^(?!\.\.?$)[\w.-]{1,249}$/.test(text)) return text;
  throw new InvalidArgumentError("A topic's name has up to 249 ASCII letters, digits, dots, hyphens and underscores.");
}

export function addBrokersFlag(command: Command): Command {
  return command.option("--brokers <HOST:PORT,...>", `Kafka's brokers (default: 127.0.0.1:${KAFKA_PORT})`, brokersFlag);
}

/** The first of `backends` is the default. */
export function addBackendFlags(command: Command, backends: readonly string[]): Command {
  const backend = command.createOption("--backend <NAME>", "what carries updates between the components");
  return command.addOption(backend.choices(backends).default(backends[0]))
    .option("--run-name <NAME>", "keeps this run's processes apart from others that start on the same brokers");
}

export function addReplaceFlag(command: Command): Command {
  const description = "over Kafka, wait this long for a new process in place of a lost one (default: fail at once)";
  return command.option("--replace-within <T>", description, durationFlag);
}

export function addServiceFlags(command: Command): Command {
  return addBrokersFlag(
    command
      .option(
        "--redis <URL>",
        "keep BEC's keys up to date there, and take writes (password: in it, or BEAMTWIN_REDIS_PASSWORD)",
      )
      .option("--documents-topic <TOPIC>", "publish scans' documents on Kafka, as bluesky-kafka does", topicFlag),
  );
}

export function kafkaOptions(
  { brokers, runName = "" }: KafkaFlags,
): { brokers: string[]; run: string; log: typeof log } {
  return { brokers: brokers ?? [`127.0.0.1:${KAFKA_PORT}`], run: runName, log };
}

/** The moments at which a run takes up with Kafka and Redis. */
export interface Services {
  /** Before anything has happened in the simulation. */
  prepare(simulation: Simulation): Promise<void>;
  /** With the other listeners, among which it is closed. */
  listen(simulation: Simulation): Promise<void>;
  /** Once its scans have been started. */
  begin(simulation: Simulation): void;
}

/** Does `work` with the servers that the flags name, and then lets go of them. Gives the exit code. */
export async function withServices(
  flags: ServiceFlags,
  work: (services: Services) => Promise<number>,
): Promise<number> {
  const { redis, documentsTopic, backend, brokers, runName, replaceWithin } = flags;
  if (backend !== "kafka" && (runName ?? replaceWithin) !== undefined) {
    throw new InputError("nothing in this run uses Kafka for its updates", "Add --backend kafka.");
  }
  if (backend !== "kafka" && brokers && !documentsTopic) {
    throw new InputError("nothing in this run uses Kafka", "Add --backend kafka, or --documents-topic.");
  }
  const split = backend === "kafka" ? new (await import("./split_run.ts")).SplitRun(flags) : undefined;
  const publisher = documentsTopic
    ? new (await loadDocumentPublisher()).DocumentPublisher(documentsTopic, kafkaOptions(flags))
    : undefined;
  let code: number;
  try {
    code = await work({
      async prepare(simulation): Promise<void> {
        await publisher?.open(simulation);
        await split?.gather(simulation);
      },
      async listen(simulation): Promise<void> {
        if (redis !== undefined) await openRedis(simulation, redis, log, Deno.env.get("BEAMTWIN_REDIS_PASSWORD"));
      },
      begin: (simulation) => split?.begin(simulation),
    });
  } catch (thrown) {
    const cause = split ? await split.fail(thrown) : thrown;
    // Its own failure must not hide the run's.
    await publisher?.close().catch((unpublished) => log(`beamtwin: ${printable(describeFailure(unpublished))}`));
    if (!split?.interrupted) throw cause;
    log(`beamtwin: ${describeFailure(cause).split("\n").map(printable).join("\n")}`);
    return INTERRUPTED;
  }
  await split?.close();
  await publisher?.close();
  return code;
}
