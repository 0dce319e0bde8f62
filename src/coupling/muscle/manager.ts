import { join } from "node:path";
import {
  type CheckpointRule,
  type CheckpointSpec,
  listNames,
  NO_CHECKPOINTS,
  type Operator,
  OPERATORS,
  type SettingValue,
} from "../../spec/mod.ts";
import type { Instance, Roster } from "../launch/roster.ts";
import { addressOf, instancesOf, type Member, type Model, type Neighbours, neighboursIn } from "../workflow/model.ts";
import type { Timelines } from "../workflow/timelines.ts";
import { checkPorts, checkVersion, type Library } from "./check_registration.ts";
import type { Deadlocks } from "./deadlocks.ts";
import { DEVICES } from "./link_plan.ts";
import type { ManagerLog } from "./manager_log.ts";
import type { Relay } from "./relay.ts";
import type { Snapshot } from "./snapshots.ts";
import type { Session } from "./transport.ts";

const [SUCCESS, ERROR] = [0n, 1n];
const LEVELS = ["LOCAL", "DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL"];
/** Wall milliseconds in which an instance that was started by hand has to come back after its connection broke. */
const TO_RECONNECT = 5000;

/** An instance as the manager knows it. */
export interface Registrant {
  readonly instance: Instance;
  readonly member: Member;
  /** Where its peers find it, once it has registered. */
  readonly locations: PromiseWithResolvers<string[]>;
  /** As the program itself declares them. */
  ports?: ReadonlyMap<string, Operator>;
}

/** The model as the programs see it, which is settled once every port's operator is known. */
export interface Wiring {
  readonly model: Model;
  readonly timelines: Timelines;
  readonly relay: Relay;
}

export interface ManagerContext {
  readonly model: Model;
  readonly roster: Roster;
  readonly log: ManagerLog;
  readonly deadlocks: Deadlocks;
  readonly settings: ReadonlyMap<string, SettingValue>;
  readonly resume: ReadonlyMap<string, string>;
  readonly wiring: Promise<Wiring>;
  /** Where the devices and the relay are found. */
  readonly location: string;
  checkpointsFor(member: Member): CheckpointSpec | undefined;
  isAwaiting(instance: string, port: string): boolean;
  onRegistered(): void;
  onSnapshot(instance: string, snapshot: Snapshot): void;
}

const packRule = (rule: CheckpointRule): object =>
  "at" in rule ? rule : { start: rule.start ?? null, stop: rule.stop ?? null, every: rule.every };

/** Answers the requests of libmuscle 0.9 to 0.11. A reply is held until it can be given, so that nobody has to poll. */
export class Manager {
  readonly registrants = new Map<string, Registrant>();
  readonly #context: ManagerContext;
  readonly #began = performance.now();
  /** The first to register decides the dialect. */
  #first?: Library;
  #byInstance?: Map<string, Neighbours>;

  /** By code, for requests that start with an instance's name. Each gives what follows the status in the reply. */
  readonly #requests: Record<number, (one: Registrant, session: Session, ...fields: never[]) => unknown> = {
    1: (one, session, locations, ports, version) => this.#register(one, session, locations, ports, version),
    2: (one) => this.#peers(one),
    3: (one) => this.#deregister(one),
    5: ({ instance }, _, _time, level: number, text) => this.#log(instance, LEVELS[Math.floor(level / 10)], text),
    6: () => {},
    7: ({ instance }, _, snapshot) => this.#context.onSnapshot(instance.name, snapshot),
    8: (one) => this.#checkpointInfo(one),
    9: ({ instance: { name } }, _, peer: string, port: string, slot: number | null) =>
      this.#context.deadlocks.set(name, {
        peer,
        port: slot === null ? port : `${port}[${slot}]`,
        holds: () => peer !== DEVICES || this.#context.isAwaiting(name, port),
      }),
    10: ({ instance }) => this.#context.deadlocks.set(instance.name, undefined),
    // A deadlock ends the run from here, so no instance is ever told of one.
    11: () => [false],
  };

  constructor(context: ManagerContext) {
    this.#context = context;
    for (const member of context.model.members.values()) {
      for (const name of instancesOf(member)) {
        const instance = context.roster.enrol(name);
        instance.unfinished = "never registered with the manager";
        this.registrants.set(name, { instance, member, locations: Promise.withResolvers() });
      }
    }
  }

  get hasMilestones(): boolean {
    return this.#first?.minor === 11;
  }

  async answer([code, name, ...fields]: unknown[], session: Session): Promise<unknown[]> {
    if (code === 4) return [SUCCESS, Object.fromEntries(this.#context.settings)];
    const [one, request] = [this.registrants.get(name as string), this.#requests[code as number]];
    try {
      if (!request) throw new Error(`there is no request ${code}`);
      if (!one) throw new Error(`the model has no instance ${name}. It has ${listNames([...this.registrants.keys()])}`);
      return [SUCCESS, ...(await request(one, session, ...fields as never[]) ?? []) as unknown[]];
    } catch (thrown) {
      const { message } = thrown as Error;
      this.#context.log.write(message, "ERROR");
      // What was started by hand under a wrong name can be started again.
      if (one && Object.hasOwn(this.#requests, code as number)) this.#context.roster.fail(message, one.instance);
      return [ERROR, message];
    }
  }

  async #register(
    one: Registrant,
    session: Session,
    locations: string[],
    ports: string[][],
    version = "0.5",
  ): Promise<unknown[]> {
    const { instance, member } = one;
    const { name } = instance;
    if (one.ports) {
      throw new Error(`${name} registered twice. Was a program that knows nothing of MPI started by mpirun?`);
    }
    const library = checkVersion(name, version, this.#first, this.#context.model);
    this.#first ??= library;
    one.ports = new Map(
      ports.map(([port, operator]) => [port, OPERATORS.find((known) => known === operator.toLowerCase())!]),
    );
    checkPorts(name, member, one.ports, this.#context.model);
    const port = /:(\d+)(,|$)/.exec(locations[0])?.[1];
    if (port === undefined) {
      throw new Error(
        `${name} gave no address to reach it at. libmuscle needs one besides 127.0.0.1, which this machine lacks. ` +
          "Any will do: ip address add 192.0.2.1/32 dev lo",
      );
    }
    // Where all are on this machine, their messages need not touch a network.
    const isLocal = this.#context.location.startsWith("tcp:127.");
    one.locations.resolve(isLocal ? [`tcp:127.0.0.1:${port}`] : locations);
    instance.state = "running";
    const hasPeers = [...this.#context.model.conduits, ...this.#context.model.deviceWires]
      .some(({ from, to }) => from.component === member.name || to.component === member.name);
    instance.unfinished = hasPeers ? "left its reuse loop before it was over" : undefined;
    if (instance.pid === undefined) {
      session.onDrop = () =>
        void setTimeout(() => {
          const isGone = session.connections === 0 && instance.state === "running";
          if (isGone) this.#context.roster.fail(`${name}, which was started by hand, has gone`, instance);
        }, TO_RECONNECT);
    }
    this.#context.log.write(`Registered instance ${name}`);
    this.#context.onRegistered();
    if (!this.hasMilestones) return [];
    const { timelines } = await this.#context.wiring;
    const fault = timelines.faults.find(({ kind }) => kind === "depth");
    if (fault) throw new Error(`libmuscle ${version} cannot run this model: ${fault.message}. ${fault.hint}`);
    return [timelines.of(member.name).join(":")];
  }

  async #peers({ instance: { name }, member }: Registrant): Promise<unknown[]> {
    const { model, relay } = await this.#context.wiring;
    this.#byInstance ??= neighboursIn(model);
    const { conduits = [], peers = [] } = this.#byInstance.get(name) ?? {};
    const locate = async (peer: string): Promise<[string, string[]]> => [
      peer,
      peer === DEVICES || relay.isBetween(peer, name)
        ? [this.#context.location]
        : await this.registrants.get(peer)!.locations.promise,
    ];
    const { minor } = this.#first!;
    const fields = (...all: string[]): string[] => all.slice(0, minor < 11 ? 2 : 3);
    const components = [...conduits].flatMap(({ from, to }) => [from.component, to.component]);
    const timelines = new Map(Object.entries(member.params.timelines ?? {}));
    return [
      Array.from(conduits, ({ from, to, filters }) => fields(addressOf(from), addressOf(to), filters.join(" "))),
      Object.fromEntries(components.map((one) => [one, model.members.get(one)!.dims.map(BigInt)])),
      Object.fromEntries(await Promise.all(Array.from(peers, locate))),
      Array.from(
        model.members.get(member.name)!.ports,
        ([port, operator]) => fields(port, operator!.toUpperCase(), timelines.get(port) ?? ""),
      ),
    ].slice(0, minor < 10 ? 3 : 4);
  }

  #log(instance: Instance, level: string, text: string): void {
    this.#context.log.write(text, level, instance.name);
    // This is all that is heard of `error_shutdown`, which writes nothing to stderr.
    if (level === "CRITICAL") instance.complaint = text;
  }

  #deregister({ instance }: Registrant): void {
    this.#context.log.write(`Deregistered instance ${instance.name}`);
    instance.unfinished = undefined;
    if (instance.pid !== undefined) return;
    instance.state = "done";
    // The reply has to be out before the run can end.
    setTimeout(instance.ended.resolve, 200);
  }

  #checkpointInfo({ instance, member }: Registrant): unknown[] {
    const { roster, resume } = this.#context;
    const { atEnd, wallclockTime, simulationTime } = this.#context.checkpointsFor(member) ?? NO_CHECKPOINTS;
    const folder = join(roster.folderOf(instance), "snapshots");
    Deno.mkdirSync(folder, { recursive: true });
    const rules = {
      at_end: atEnd,
      wallclock_time: wallclockTime.map(packRule),
      simulation_time: simulationTime.map(packRule),
    };
    return [(performance.now() - this.#began) / 1000, rules, resume.get(instance.name) ?? null, folder];
  }
}
