import type { Status } from "../../signals/mod.ts";
import { type BaseType, INVALID, NO_ALARM, type RecordAlarm, recordAlarm } from "../../spec/mod.ts";
import type { Publisher } from "./publisher.ts";

/** Text stands for its bytes in an array of CHAR. */
export type Value = number | string | ArrayLike<number> | readonly string[];

export type Range = readonly [low: number, high: number];

/** What a client can learn of a PV beside its value. */
export interface Properties {
  readonly units?: string;
  readonly precision?: number;
  readonly display?: Range;
  readonly control?: Range;
  /** HIHI, HIGH, LOW and LOLO; NaN where there is none. */
  readonly alarmLimits?: readonly number[];
  readonly choices?: readonly string[];
}

/** How one field of a record reads and writes. */
export interface Field {
  readonly base: BaseType;
  /** The most elements that it holds; 1 by default. */
  readonly count?: number;
  /** It is an array of CHAR that reads and takes text. */
  readonly isText?: boolean;
  /** Its clients wait for it to go one way and back, so a slow one is sent both changes. */
  readonly pulses?: boolean;
  /** Its monitors hear of the record's alarm. */
  readonly alarmed?: boolean;
  read(): Value;
  /** Throws to refuse the value. Without a status, the put is done at once. */
  write?(value: Value): Status | void;
  properties?(): Properties;
  /** When its record last processed, if that is known, in virtual nanoseconds. */
  time?(): number;
  /** How far it must move for a value event and for an archive event. Below 0, each processing is one. */
  deadbands?(): readonly [value: number, archive: number];
}

export interface Reading {
  readonly value: Value;
  readonly alarm: RecordAlarm;
  /** Virtual nanoseconds. */
  readonly time: number;
}

export const [VALUE_EVENT, ARCHIVE_EVENT, ALARM_EVENT, PROPERTY_EVENT] = [1, 2, 4, 8];

export interface Monitor {
  readonly mask: number;
  post(reading: Reading): void;
}

/** What a PV needs of its record. */
export interface Owner {
  readonly name: string;
  readonly type: string;
  readonly publisher: Publisher;
  alarm(): RecordAlarm;
}

/** A typed array is a new one whenever it changes. */
function same(a: Value, b: Value): boolean {
  return a === b || Object.is(a, b) ||
    Array.isArray(a) && Array.isArray(b) && a.length === b.length &&
      a.every((item, index) => Object.is(item, b[index]));
}

function passes(value: Value, last: Value, deadband: number): boolean {
  if (deadband < 0) return true;
  return !same(value, last) &&
    !(Math.abs((value as number) - (last as number)) <= deadband && typeof value === "number");
}

const NO_DEADBANDS = [0, 0] as const;
const NO_MONITORS: readonly Monitor[] = [];
const UNREADABLE = recordAlarm("READ", INVALID);
const UNREAD: Reading = { value: NaN, alarm: NO_ALARM, time: -1 };

/** One field of a record as clients meet it: its latest reading, and those who monitor it. */
export class Pv {
  readonly name: string;
  readonly owner: Owner;
  readonly field: Field;
  /** Among the PVs of a device, those of lower rank post their changes first. */
  readonly rank: number;
  #monitors = NO_MONITORS;
  #reading = UNREAD;
  #lookedAt = -1;
  #holders = 0;
  #posted: Value = NaN;
  #archived: Value = NaN;
  #properties: string | undefined;

  constructor(name: string, owner: Owner, field: Field, rank: number) {
    this.name = name;
    this.owner = owner;
    this.field = field;
    this.rank = rank;
  }

  get reading(): Reading {
    // While it is followed, only the passing of time can have changed it unseen, and that not in a record that processes.
    if (!this.#followed || !this.field.time && this.#lookedAt !== this.owner.publisher.now) this.look();
    return this.#reading;
  }

  get properties(): Properties {
    return this.field.properties?.() ?? {};
  }

  /** While a client holds it, its changes are stamped as they come. */
  hold(held: boolean): void {
    this.#holders += held ? 1 : -1;
    this.#adjust();
  }

  /** Posts the present reading at once, and then each change that the mask asks for. */
  monitor(monitor: Monitor): void {
    const { reading } = this;
    if (monitor.mask & PROPERTY_EVENT) this.#properties ??= JSON.stringify(this.properties);
    this.#monitors = this.#monitors.concat(monitor);
    this.#adjust();
    monitor.post(reading);
  }

  forget(monitor: Monitor): void {
    this.#monitors = this.#monitors.filter((other) => other !== monitor);
    this.#adjust();
  }

  /** Throws to refuse the value. All that it has changed so far is posted before this returns. */
  write(value: Value): Status | void {
    if (!this.field.write) throw new Error("it is read-only");
    try {
      const status = this.field.write(value);
      this.look(true);
      return status;
    } finally {
      this.owner.publisher.publish();
    }
  }

  /** Reads the field again, and tells the monitors what has changed. */
  look(written = false): void {
    const { field, owner } = this;
    const last = this.#reading;
    const now = this.#lookedAt = owner.publisher.now;
    let { value, alarm } = last;
    try {
      value = field.read();
      alarm = owner.alarm();
    } catch {
      // As when a formula has had no input yet.
      alarm = UNREADABLE;
    }
    const alarmChanged = alarm.severity !== last.alarm.severity || alarm.status !== last.alarm.status;
    const changed = alarmChanged || last === UNREAD || !same(value, last.value);
    const time = field.time?.() ?? (changed || written ? now : last.time);
    let mask = alarmChanged && field.alarmed ? ALARM_EVENT : 0;
    if (changed || time !== last.time) {
      this.#reading = { value, alarm, time };
      const [forValue, forArchive] = field.deadbands?.() ?? NO_DEADBANDS;
      if (last === UNREAD || passes(value, this.#posted, forValue)) [this.#posted, mask] = [value, mask | VALUE_EVENT];
      if (last === UNREAD || passes(value, this.#archived, forArchive)) {
        [this.#archived, mask] = [value, mask | ARCHIVE_EVENT];
      }
    }
    if (this.#properties !== undefined && this.#properties !== (this.#properties = JSON.stringify(this.properties))) {
      mask |= PROPERTY_EVENT;
    }
    for (const monitor of this.#monitors) if (monitor.mask & mask) monitor.post(this.#reading);
  }

  /** An array may be a frame, whose pixels are made only for those who ask. */
  get #followed(): boolean {
    return this.#monitors.length > 0 ||
      this.#holders > 0 && ((this.field.count ?? 1) === 1 || this.field.isText === true);
  }

  #adjust(): void {
    this.owner.publisher.follow(this, this.#followed);
  }
}
