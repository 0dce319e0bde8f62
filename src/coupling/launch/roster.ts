import { join } from "node:path";
import { listNames, RunError } from "../../spec/mod.ts";
import { describeExit, type Exit, lastLines, type Launched, Launcher, type LaunchRequest } from "./launcher.ts";
import { claimRunFolder } from "./run_folder.ts";

/** Wall milliseconds to wait, after a program that only blames its peer has ended, for the one that is to blame. */
const FOR_THE_CAUSE = 3000;

/** These are libmuscle's words for a lost or closed conduit. */
const blamesPeer = (text: string): boolean => text.includes("peer crash?");

export interface InstanceStatus {
  readonly name: string;
  /** One that is started by hand is `awaited` until it connects. One that is `stopped` did nothing wrong. */
  state: "awaited" | "starting" | "running" | "done" | "failed" | "stopped";
  pid?: number;
  code?: number;
}

export interface Instance extends InstanceStatus {
  readonly ended: PromiseWithResolvers<void>;
  /** Why it is wrong for it to end now, even with exit code 0. */
  unfinished?: string;
  /** The latest fatal error that it has logged. */
  complaint?: string;
  /** How it ends is of no account. */
  dismissed?: boolean;
}

/** The instances of a run: their folders, their states, and who is to blame when one fails. */
export class Roster {
  readonly #instances: Instance[] = [];
  readonly #launcher = new Launcher({ inBackground: true });
  readonly #onFailure: (failure: Error) => void;
  readonly #claim: () => string;
  readonly #victims: { name: string; account: string }[] = [];
  #folder?: string;
  #isOver = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(out: string, name: string, onFailure: (failure: Error) => void) {
    this.#claim = () => claimRunFolder(out, name);
    this.#onFailure = onFailure;
  }

  /** It is made when it is first asked for, so that a refused run leaves nothing. */
  get folder(): string {
    return this.#folder ??= this.#claim();
  }

  get statuses(): InstanceStatus[] {
    return this.#instances.map(({ name, state, pid, code }) => ({ name, state, pid, code }));
  }

  folderOf({ name }: Instance): string {
    return join(this.folder, "instances", name.replace(/[/%]|^\./g, (mark) => `%${mark.charCodeAt(0).toString(16)}`));
  }

  enrol(name: string): Instance {
    const instance: Instance = { name, state: "awaited", ended: Promise.withResolvers() };
    this.#instances.push(instance);
    return instance;
  }

  launch(instance: Instance, request: LaunchRequest): Launched {
    const launched = this.#launcher.launch(request);
    Object.assign(instance, { state: "starting", pid: launched.child.pid });
    launched.exited.then((exit) => this.#exited(instance, exit, launched.log));
    return launched;
  }

  /** Ends the run. `culprit` is the instance that the message is about. */
  fail(message: string, culprit?: Instance): void {
    if (this.#isOver) return;
    this.#isOver = true;
    clearTimeout(this.#timer);
    if (culprit) culprit.state = "failed";
    const named = (what: string, these: readonly { name: string }[]): string[] =>
      these.length > 0 ? [`${what}: ${listNames(these.map(({ name }) => name))}.`] : [];
    const living = this.#instances.filter(({ state }) => state === "starting" || state === "running");
    const lines = [message, ...named("Failed only for want of a peer", this.#victims), ...named("Stopped", living)];
    this.#onFailure(new RunError(lines.join("\n")));
  }

  /** The run waits for it for only so many wall milliseconds more. */
  dismiss(instance: Instance, wait: number): void {
    instance.dismissed = true;
    Deno.unrefTimer(Number(setTimeout(instance.ended.resolve, wait)));
  }

  async allEnded(): Promise<void> {
    await Promise.all(this.#instances.map(({ ended }) => ended.promise));
  }

  stop(): Promise<void> {
    this.#isOver = true;
    clearTimeout(this.#timer);
    return this.#launcher.stop();
  }

  #exited(instance: Instance, exit: Exit, log: string): void {
    const { name, unfinished, dismissed, state, complaint } = instance;
    instance.code = exit.code;
    if (state === "failed") return;
    if (exit.code === 0 && unfinished === undefined) {
      instance.state = "done";
      return instance.ended.resolve();
    }
    instance.state = exit.stopped || dismissed ? "stopped" : "failed";
    if (instance.state === "stopped") return instance.ended.resolve();
    const lines = lastLines(log, 5);
    const untold = complaint && !lines.join("\n").includes(complaint) ? `\nIt had logged: ${complaint}` : "";
    const account = `${name} ${exit.code === 0 ? `${unfinished}, and ` : ""}${describeExit(exit, log)}${untold}`;
    if (![...lines, complaint ?? ""].some(blamesPeer)) return this.fail(account);
    this.#victims.push({ name, account });
    this.#timer ??= setTimeout(() => this.#failForVictims(), FOR_THE_CAUSE);
  }

  /** The cause has not shown in an exit code: it ended with 0, or is still on its way out. */
  #failForVictims(): void {
    const cause = this.#instances.find(({ complaint }) => complaint !== undefined && !blamesPeer(complaint));
    this.fail(cause ? `${cause.name} gave up: ${cause.complaint}` : this.#victims.shift()!.account, cause);
  }
}
