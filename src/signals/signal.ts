import { type Component, sameValue } from "../kernel/mod.ts";
import { type Severity, severityOf } from "./alarms.ts";
import { checkWrite, type SignalDescription } from "./describe.ts";
import type { SignalOwner } from "./signal_owner.ts";
import { Status } from "./status.ts";

type OnFailure = (thrown: unknown) => void;

const UNREADABLE = Symbol("unreadable");

/** One observable value of a running component. Everything outside the kernel reaches devices through these. */
export class Signal {
  readonly address: string;
  readonly name: string;
  readonly component: Component;
  readonly #owner: SignalOwner;
  readonly #declaration: SignalDescription["declaration"];
  // Made when first needed: most signals never have a listener, and an empty Set takes 200 bytes.
  #listeners: Map<(value: unknown) => void, OnFailure | undefined> | undefined;
  #writeListeners: Set<(value: unknown) => void> | undefined;
  #followers: readonly (() => void)[] | undefined;
  #published: unknown;
  /** Shared by all writes that have not yet taken effect: a move that is retargeted ends with the later one. */
  #pending: Status | undefined;
  /** What it reads in place of the truth; the last counts. */
  readonly #forced: { readonly value: unknown }[] = [];
  /** While writes are held open, what ends when they are let go. */
  #hold: Status | undefined;

  constructor(owner: SignalOwner, { address, name, declaration }: SignalDescription) {
    this.address = address;
    this.name = name;
    this.component = owner.component;
    this.#owner = owner;
    this.#declaration = declaration;
  }

  /** As of now: units and limits follow the settings. */
  get description(): SignalDescription {
    return this.#owner.describe(this.name);
  }

  read(): unknown {
    if (this.#forced.length > 0) return this.#forced.at(-1)!.value;
    const { read } = this.#declaration;
    return read ? this.#owner.ask(read) : this.component.state[this.name];
  }

  /** Takes effect at the present virtual time. Throws an InputError, and changes nothing, if the value is refused. */
  write(given: unknown): Status {
    const value = checkWrite(this.description, given);
    this.#owner.change(this, (device) => {
      if (this.#declaration.write) this.#declaration.write(device, value as never);
      else device.state[this.name] = value;
    });
    this.#writeListeners?.forEach((listener) => listener(given));
    this.#owner.tell({ write: this.address, value: given });
    return this.writing();
  }

  /** What ends with the writes that are under way, also those from before a checkpoint. There must be one. */
  writing(): Status {
    this.#pending ??= new Status();
    this.#owner.watch(this);
    return this.#hold ? Status.all([this.#pending, this.#hold]) : this.#pending;
  }

  /** Calls back with each value that is written and taken. Returns a way to stop. */
  onWrite(listener: (value: unknown) => void): () => void {
    (this.#writeListeners ??= new Set()).add(listener);
    return () => void this.#writeListeners!.delete(listener);
  }

  /** Writes take effect, but do not end until the function that is returned is called. */
  holdWrites(): () => void {
    const hold = this.#hold ??= new Status();
    return () => {
      if (this.#hold === hold) this.#hold = undefined;
      this.#owner.soon(() => hold.finish());
    };
  }

  /** It reads `value`, on its wires too, until the function that is returned is called. The device goes on unaware. */
  force(value: unknown): () => void {
    const entry = { value };
    const apply = (): void => this.#owner.force(this, this.#forced.at(-1)?.value);
    this.#forced.push(entry);
    apply();
    return () => {
      if (!this.#forced.includes(entry)) return;
      this.#forced.splice(this.#forced.indexOf(entry), 1);
      apply();
    };
  }

  /** The worse of what the device says and what the signal's thresholds give. */
  alarm(): Severity {
    const { alarm } = this.#declaration;
    return severityOf(this.component.spec.alarms?.[this.name], this.read(), alarm && this.#owner.ask(alarm));
  }

  /** A function that puts all the component's settings back as they are now. */
  paramsRestorer(): () => void {
    const { params } = this.component;
    return () => this.#owner.change(this, (device: { params: unknown }) => void (device.params = params));
  }

  /** Has the device updated now, so that one which changes smoothly sends where it has got to. */
  refresh(): void {
    this.#owner.refresh();
  }

  /**
   * Calls back after each tick that changed the value. Returns a way to stop. A value that cannot be read fails the
   * run, unless there is an `onFailure` to hear of that.
   */
  subscribe(listener: (value: unknown) => void, onFailure?: OnFailure): () => void {
    if (!this.#listeners?.size) this.#published = this.#snapshot([onFailure]);
    (this.#listeners ??= new Map()).set(listener, onFailure);
    this.#owner.watch(this);
    return () => void this.#listeners!.delete(listener);
  }

  /** Calls back whenever the value or the alarm may have changed, without reading either. Returns a way to stop. */
  follow(follower: () => void): () => void {
    this.#followers = (this.#followers ?? []).concat(follower);
    this.#owner.watch(this);
    return () => void (this.#followers = this.#followers!.filter((other) => other !== follower));
  }

  /** After an update of the component: tells the subscribers. */
  publish(): void {
    if (this.#followers) { for (const follower of this.#followers) follower(); }
    if (!this.#listeners?.size) return;
    const value = this.#snapshot(this.#listeners);
    if (Object.is(value, this.#published) || sameValue(value, this.#published)) return;
    this.#published = value;
    if (value !== UNREADABLE) { for (const listener of this.#listeners.keys()) listener(value); }
  }

  /** After an update of the component: takes the status of the writes that have ended, with the reason if they failed. */
  settle(): (() => void) | undefined {
    const status = this.#pending;
    const { done } = this.#declaration;
    const outcome = status !== undefined && (done ? this.#owner.ask(done) : true);
    if (outcome === false) return undefined;
    this.#pending = undefined;
    return () => status!.finish(outcome === true ? undefined : `${this.component.name} ${outcome}`);
  }

  /** Whether anyone waits for it. */
  get watched(): boolean {
    return !!this.#listeners?.size || this.#pending !== undefined || !!this.#followers?.length;
  }

  /** A field of the state may be changed in place, which a comparison with itself would miss. */
  #snapshot(handlers: { values(): Iterable<OnFailure | undefined> }): unknown {
    try {
      const value = this.read();
      return typeof value === "object" && !this.#declaration.read ? structuredClone(value) : value;
    } catch (thrown) {
      for (const onFailure of handlers.values()) {
        if (!onFailure) throw thrown;
        onFailure(thrown);
      }
      return UNREADABLE;
    }
  }
}
