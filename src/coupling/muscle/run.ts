import { existsSync } from "node:fs";
import { hostname } from "node:os";
import type { Device } from "../../kernel/mod.ts";
import {
  describeFailure,
  formatProblem,
  hostAndPort,
  InputError,
  listNames,
  type SettingValue,
} from "../../spec/mod.ts";
import { prepareLaunch } from "../launch/mod.ts";
import type { Runner, RunnerContext } from "../programs.ts";
import { completeModel } from "../workflow/check_model.ts";
import { type Member, type Model, withOperators } from "../workflow/model.ts";
import { Timelines } from "../workflow/timelines.ts";
import { Deadlocks } from "./deadlocks.ts";
import type { Feed } from "./feed.ts";
import { Link } from "./link.ts";
import { linkedGroups, planLinks, withDevices } from "./link_plan.ts";
import { Manager, type Wiring } from "./manager.ts";
import { ManagerLog } from "./manager_log.ts";
import { pack, unpack } from "./messages.ts";
import { NEXT_MESSAGE, Peers } from "./peers.ts";
import { Relay } from "./relay.ts";
import { ResumeFiles } from "./resume_files.ts";
import { seatInstances } from "./seats.ts";
import { type Cut, Snapshots } from "./snapshots.ts";
import { Server, type Session } from "./transport.ts";
import { writeConfiguration } from "./write_configuration.ts";

/** Seconds in a receive after which libmuscle says that it waits. Its own 10 would make a deadlock slow to show. */
const DEFAULTS: readonly [string, SettingValue][] = [["muscle_deadlock_receive_timeout", 1]];
/** Wall milliseconds after which the user is told who has not registered. */
const PATIENCE = 30_000;
/** Wall milliseconds for a program that is cut short to work off what it has been sent. */
const TO_LEAVE = 5000;

/** Does the work of `muscle_manager --start-all`, and stands for the devices among the programs' peers. */
export class MuscleRun implements Runner {
  readonly #context: RunnerContext;
  readonly #model: Model;
  readonly #linked: ReadonlySet<string>;
  readonly #server: Server;
  readonly #log: ManagerLog;
  readonly #manager: Manager;
  readonly #deadlocks: Deadlocks;
  readonly #peers: Peers;
  readonly #snapshots: Snapshots;
  /** The first program's state. Its `cut` is what a checkpoint's programs resume from. */
  readonly #saved: { cut?: Cut };
  readonly #wiring = Promise.withResolvers<Wiring>();
  /** Undefined until the wiring is settled. */
  #links?: readonly Link[];
  #relay?: Relay;
  readonly #feeds = new Map<string, Feed>();
  readonly #resumeFiles: ResumeFiles;

  /** Throws an InputError if the model cannot run here. */
  constructor(context: RunnerContext) {
    const { spec, kernel, roster, pin, log } = this.#context = context;
    const model = this.#model = completeModel(spec);
    const { seats, isSpread, shortfall } = seatInstances(model, pin);
    this.#linked = new Set(linkedGroups(model).flat());
    this.#saved = kernel.components.get([...model.members.keys()][0])!.state;
    const resume = this.#resumePaths();
    const { host = isSpread ? "0.0.0.0" : "127.0.0.1", port = 0 } = context.manager ?? {};
    try {
      this.#server = new Server(host, port, (request, session) => this.#answer(request, session));
    } catch (thrown) {
      throw new InputError(`the manager cannot listen on ${hostAndPort(host, port)}: ${describeFailure(thrown)}`);
    }
    const location = `tcp:${hostAndPort(["0.0.0.0", "::"].includes(host) ? hostname() : host, this.#server.port)}`;

    this.#log = new ManagerLog(roster.folder);
    this.#resumeFiles = new ResumeFiles(roster.folder, spec.workflow!.name, spec.checkpoints.keep);
    this.#deadlocks = new Deadlocks((message) => roster.fail(message));
    this.#snapshots = new Snapshots(model, resume.keys());
    this.#manager = new Manager({
      model,
      roster,
      resume,
      location,
      log: this.#log,
      deadlocks: this.#deadlocks,
      settings: new Map([...DEFAULTS, ...spec.workflow!.settings]),
      wiring: this.#wiring.promise,
      checkpointsFor: ({ name, params }) => params.snapshots ?? !this.#linked.has(name) ? spec.checkpoints : undefined,
      isAwaiting: (instance, port) => this.#feeds.get(`${instance}.${port}`)!.isAwaited,
      onRegistered: () => this.#settleWiring(),
      onSnapshot: (instance, snapshot) => {
        this.#snapshots.add(instance, snapshot);
        this.#lookForCut();
      },
    });
    const endsAt = (instance: string): string[] =>
      this.#links!.flatMap(({ taps }) => taps.filter((tap) => tap.instance === instance).map(({ end }) => end));
    this.#peers = new Peers(this.#manager.registrants, this.#deadlocks, endsAt);
    this.#settleWiring();

    if (shortfall) log?.(formatProblem({ severity: "warning", message: shortfall }));
    if (!location.startsWith("tcp:127.")) log?.(`The manager listens beyond this machine, at ${location}`);
    for (const [name, { instance, member: { params } }] of this.#manager.registrants) {
      if (params.execution_model === "manual") {
        log?.(`Start ${name} with: --muscle-manager=${location} --muscle-instance=${name}`);
        continue;
      }
      const variables = { MUSCLE_MANAGER: location, MUSCLE_INSTANCE: name };
      roster.launch(instance, prepareLaunch(params, roster.folderOf(instance), variables, seats.get(name)));
    }
    Deno.unrefTimer(Number(setTimeout(() => this.#tellOfStragglers(), PATIENCE)));
  }

  update(name: string, device: Device): Promise<void> | undefined {
    return this.#linked.has(name) ? this.#updateLinked(name, device) : undefined;
  }

  finish(): void {
    const instances = [...this.#manager.registrants.values()];
    for (const link of this.#links ?? []) {
      const { endsCleanly, plan: { members, feeds } } = link;
      // One that is cut short in its loop ends with an error when its input closes. One with no such input never would.
      const wait = feeds.some(({ when }) => when !== "once") ? TO_LEAVE : 0;
      for (const { instance, member } of endsCleanly ? [] : instances) {
        if (members.includes(member.name)) this.#context.roster.dismiss(instance, wait);
      }
      link.release().catch((thrown) => endsCleanly && this.#context.roster.fail(describeFailure(thrown)));
    }
  }

  close(failure?: Error): void {
    this.#log.write(failure?.message ?? "The run is over", failure ? "ERROR" : "INFO");
    this.#server.close();
    this.#peers.close();
    this.#relay?.close();
    this.#deadlocks.close();
  }

  async #updateLinked(name: string, device: Device): Promise<void> {
    if (!this.#links) await this.#wiring.promise;
    await this.#links!.find(({ plan }) => plan.members.includes(name))!.update(name, device);
    this.#lookForCut();
  }

  async #answer(bytes: Uint8Array, session: Session): Promise<Uint8Array> {
    const request = unpack(bytes) as unknown[];
    if (request[0] !== NEXT_MESSAGE) return pack(await this.#manager.answer(request, session));
    const end = request[1] as string;
    return await (this.#feeds.get(end)?.fetch(this.#manager.hasMilestones) ?? this.#relay!.fetch(end, bytes));
  }

  #resumePaths(): Map<string, string> {
    const named = this.#context.spec.workflow!.resume;
    const wired = [...named.keys()].find((instance) => this.#linked.has(instance.split("[")[0]));
    if (wired) {
      const hint = "Resume the devices with it: --resume DIR.";
      throw new InputError(`${wired} is wired to devices, so a snapshot of its own is not enough to resume from`, hint);
    }
    const saved = Array.from(this.#saved.cut ?? [], ([name, one]) => [name, one.snapshot_filename] as const);
    const paths = new Map([...named, ...saved]);
    const [instance, path] = [...paths].find(([, path]) => !existsSync(path)) ?? [];
    if (path) throw new InputError(`${instance} cannot resume: there is no ${path}`);
    return paths;
  }

  /** Goes ahead once each component whose operators the files leave open has had an instance register. */
  #settleWiring(): void {
    if (this.#links) return;
    const { spec, kernel, roster } = this.#context;
    const told = new Map(
      this.#manager.registrants.values().flatMap(({ member, ports }) => ports ? [[member.name, ports] as const] : []),
    );
    const isOpen = ({ name, ports }: Member): boolean => !told.has(name) && [...ports.values()].includes(undefined);
    if (this.#model.members.values().some(isOpen)) return;
    const own = withOperators(this.#model, told);
    const plans = planLinks(own, spec);
    const model = withDevices(own, plans);
    const timelines = new Timelines(
      withDevices(own, plans.map(({ feeds }) => ({ feeds: feeds.filter(({ startsIt }) => startsIt), taps: [] }))),
    );
    const cycle = timelines.faults.find(({ kind }) => kind === "cycle");
    if (cycle) return roster.fail(`${cycle.message}. ${cycle.hint}`);
    this.#links = plans.map((plan) => new Link(plan, own, kernel, this.#peers, this.#saved.cut ?? new Map()));
    for (const { feed, to } of this.#links.flatMap(({ fed }) => fed)) {
      this.#feeds.set(`${to.instance}.${to.port}`, feed);
    }
    writeConfiguration(roster.folder, own, spec);
    const relay = this.#relay = new Relay({ model, timelines }, this.#manager.registrants);
    this.#wiring.resolve({ model, timelines, relay });
  }

  #lookForCut(): void {
    const links = this.#links!;
    const cut = this.#snapshots.advance((instance, snapshot) => links.every((link) => link.hasHad(instance, snapshot)));
    if (!cut) return;
    this.#saved.cut = cut;
    for (const link of links) link.adopt(cut);
    if (links.length === 0) this.#resumeFiles.write(cut);
  }

  #tellOfStragglers(): void {
    const late = [...this.#manager.registrants].filter(([, { instance }]) => instance.state === "starting");
    if (late.length > 0) this.#context.log?.(`Still waiting for ${listNames(late.map(([name]) => name))} to register.`);
  }
}
