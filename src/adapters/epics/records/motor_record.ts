import type { Signal, Status } from "../../../signals/mod.ts";
import type { Simulation } from "../../../simulation/mod.ts";
import {
  alarmOfValue,
  INVALID,
  NO_ALARM,
  parseLink,
  readFields,
  type RecordAlarm,
  recordAlarm,
  worseAlarm,
} from "../../../spec/mod.ts";
import type { Ioc } from "../ioc.ts";
import { Publisher } from "../publisher.ts";
import type { Properties, Range } from "../pv.ts";
import { ServedRecord } from "../record.ts";
import { action, field, type Live } from "./live_fields.ts";
import { Coordinates } from "./motor_coordinates.ts";
import { type Button, Moves } from "./motor_moves.ts";
import { speedFields } from "./motor_speeds.ts";
import { alarmOfSignal, fieldsFrom } from "./signal_record.ts";

/** A device that has these is served as a motor record. */
export const MOTOR_SIGNALS =
  "position setpoint moving stop jog home limit_switch velocity acceleration_time limits fault".split(" ");

/** Clients take DMOV for the end, and then read the others from their caches. */
const RANKS: Readonly<Record<string, number>> = { MOVN: 1, DMOV: 2 };
/** Virtual nanoseconds. */
const BREATHER = 1e6;

/** The motor record of a motor. */
export class MotorRecord {
  readonly record: ServedRecord;
  /** `NAME_able`, which synApps puts beside each motor, and pyepics needs. */
  readonly able: ServedRecord;
  readonly #ioc: Ioc;
  readonly #signals: ReadonlyMap<string, Signal>;
  readonly #coordinates: Coordinates;
  readonly #moves: Moves;
  #violated = false;
  #homed = false;
  /** The physical direction of the latest travel. */
  #heading = 0;

  constructor(simulation: Simulation, name: string, device: string, ioc: Ioc) {
    this.#ioc = ioc;
    this.#signals = simulation.signals.of(device);
    const position = this.#signals.get("position")!;
    const { description = device, epics, readOnly } = position.component.spec;
    const publisher = new Publisher(simulation, position);
    const velocity = this.#read("velocity");
    const given = {
      ...fieldsFrom(position.description),
      DESC: description,
      ...readFields("motor", epics?.fields ?? {}),
    } as Record<string, number | string>;
    const step = Number(given.MRES) || Number(given.UREV) / Number(given.SREV ?? 200) || Number(`1e${-given.PREC - 1}`);
    const deadband = Math.max(Math.abs(step), Number(this.#signals.get("tolerance")?.read() ?? 0));
    const defaults = {
      DTYP: "asynMotor",
      OUT: `@${device}`,
      ERES: step,
      RDBD: deadband,
      JVEL: velocity,
      HVEL: velocity,
      BVEL: velocity,
    };
    this.#coordinates = new Coordinates(this.#signals.get("limits")!, Number(given.OFF ?? 0), given.DIR === 1);
    this.#moves = new Moves(this.#signals, () => publisher.publish());
    this.record = new ServedRecord({
      name,
      type: "motor",
      publisher,
      readOnly,
      fields: { ...defaults, ...given, MRES: step },
      live: { ...this.#positionFields(), ...this.#motionFields(), ...speedFields(this.#signals, () => this.record) },
      alarm: () => this.#alarm(),
      rankOf: (field) => RANKS[field] ?? 0,
    });
    this.able = new ServedRecord({
      name: `${name}_able`,
      type: "bo",
      publisher,
      readOnly,
      fields: { ZNAM: "Enable", ONAM: "Disable" },
      live: { VAL: field(() => this.record.number("DISA"), (value) => this.record.set("DISA", value)) },
    });
    const forward = parseLink(this.record.get("FLNK") as string);
    let endedAt = -1;
    this.#moves.onEnd = (button, success) => {
      if (button?.startsWith("JOG")) {
        this.#violated = this.#coordinates.dialLimits.includes(this.#dial("position")) &&
          this.#coordinates.dialLimits.some(Boolean);
      }
      if (button?.startsWith("HOM") && success) {
        this.#homed = true;
        this.#coordinates.setDial(0, 0);
      }
      if (forward.kind !== "record") return;
      // A link that leads back to the motor must not hold the clock still.
      const { kernel } = simulation;
      const next = (): void => void ioc.put(`${forward.record}.PROC`, 1);
      if (kernel.time === endedAt) kernel.alarm(kernel.time + BREATHER, next);
      else next();
      endedAt = kernel.time;
    };
  }

  #read(signal: string): number {
    return this.#signals.get(signal)!.read() as number;
  }

  #dial(signal: string): number {
    return this.#coordinates.dial(this.#read(signal));
  }

  /** -1 on the user's low limit switch, and 1 on the high one. */
  get #switch(): number {
    return this.#read("limit_switch") * this.#coordinates.sign;
  }

  get #refused(): boolean {
    return this.#moves.refused && this.#signals.get("fault")!.read() === "refuse";
  }

  get #disabled(): boolean {
    const link = parseLink(this.record.get("SDIS") as string);
    const linked = link.kind === "record" ? this.#ioc.directory.find(`${link.record}.${link.field}`) : undefined;
    return (linked?.reading.value ?? this.record.get("DISA")) === this.record.get("DISV");
  }

  #alarm(): RecordAlarm {
    const { record } = this;
    if (this.#refused) return recordAlarm("COMM", INVALID);
    return [
      recordAlarm(this.#switch > 0 ? "HIGH" : "LOW", this.#switch && record.number("HLSV")),
      alarmOfSignal(this.#signals.get("position")!),
      alarmOfValue("motor", this.#coordinates.user(this.#read("position")), record.get, NO_ALARM),
    ].reduce(worseAlarm);
  }

  #putUser(user: number): Status {
    const [coordinates, moves, position] = [this.#coordinates, this.#moves, this.#read("position")];
    if (this.#disabled) throw new Error("the motor is disabled");
    if (this.record.get("SET")) {
      if (this.record.get("FOFF")) coordinates.setDial(position, coordinates.dialOfUser(user));
      coordinates.callIt(position, user);
      return moves.busy || moves.setpoint === position ? moves.pulse() : moves.moveTo(position);
    }
    const target = coordinates.target(user);
    this.#violated = target === undefined;
    if (target === undefined) return moves.pulse();
    this.#heading = Math.sign(target - position) || this.#heading;
    return moves.moveTo(target);
  }

  #putDial(dial: number): Status {
    const [coordinates, position] = [this.#coordinates, this.#read("position")];
    if (!this.record.get("SET")) return this.#putUser(coordinates.userOfDial(dial));
    const user = coordinates.user(position);
    coordinates.setDial(position, dial);
    if (!this.record.get("FOFF")) coordinates.callIt(position, user);
    return this.#moves.pulse();
  }

  #positionFields(): Record<string, Live> {
    const [coordinates, moves] = [this.#coordinates, this.#moves];
    const within = (limits: () => Range): Live => ({
      alarmed: true,
      properties: (): Properties => ({ ...this.record.valueProperties(), display: limits(), control: limits() }),
    });
    const [user, dial] = [within(() => coordinates.userLimits), within(() => coordinates.dialLimits)];
    const length: Live = {
      properties: () => ({ units: this.record.get("EGU") as string, precision: this.record.number("PREC") }),
    };
    const putLimit = (index: number, limit: number): Status | void =>
      coordinates.setDialLimits(coordinates.dialLimits.with(index, limit) as unknown as Range);
    const userLimit = (index: number): Live =>
      field(
        () => coordinates.userLimits[index],
        (limit) => putLimit(coordinates.sign > 0 ? index : 1 - index, coordinates.dialOfUser(limit)),
        length,
      );
    const dialLimit = (index: number): Live =>
      field(() => coordinates.dialLimits[index], (limit) => putLimit(index, limit), length);
    const steps = (physical: number): number => Math.round(coordinates.dial(physical) / this.record.number("MRES")) | 0;
    const step = (by: number): Status => this.#putUser(coordinates.user(moves.setpoint) + by);
    const rawPosition = field(() => steps(this.#read("position")));
    const setting = (name: string, value: number): Live => action(() => this.record.set(name, value));
    return {
      VAL: field(() => coordinates.user(moves.setpoint), (value) => this.#putUser(value), {
        ...user,
        deadbands: () => [0, 0],
      }),
      RBV: field(() => coordinates.user(this.#read("position")), undefined, {
        ...user,
        deadbands: () => moves.moving ? [this.record.number("MDEL"), this.record.number("ADEL")] : [0, 0],
      }),
      DVAL: field(() => coordinates.dial(moves.setpoint), (value) => this.#putDial(value), dial),
      DRBV: field(() => this.#dial("position"), undefined, dial),
      RVAL: field(() => steps(moves.setpoint), (value) => this.#putDial(value * this.record.number("MRES"))),
      RRBV: rawPosition,
      RMP: rawPosition,
      REP: rawPosition,
      DIFF: field(() => moves.setpoint - this.#read("position"), undefined, length),
      RLV: field(() => 0, step, length),
      TWV: length,
      TWF: action(() => step(this.record.number("TWV"))),
      TWR: action(() => step(-this.record.number("TWV"))),
      OFF: field(() => coordinates.offset, (offset) => void (coordinates.offset = offset), length),
      DIR: field(() => coordinates.sign < 0, (reversed) => {
        const [position, before] = [this.#read("position"), coordinates.user(this.#read("position"))];
        coordinates.sign = reversed ? -1 : 1;
        if (!this.record.get("FOFF")) coordinates.callIt(position, before);
      }),
      LLM: userLimit(0),
      HLM: userLimit(1),
      DLLM: dialLimit(0),
      DHLM: dialLimit(1),
      LVIO: field(() => this.#violated),
      SSET: setting("SET", 1),
      SUSE: setting("SET", 0),
      FOF: setting("FOFF", 1),
      VOF: setting("FOFF", 0),
    };
  }

  #motionFields(): Record<string, Live> {
    const [coordinates, moves] = [this.#coordinates, this.#moves];
    const heading = (): number =>
      this.#heading = moves.moving && Math.sign(this.#read("setpoint") - this.#read("position")) || this.#heading;
    const atHome = (): boolean =>
      this.#read("position") === (this.#signals.get("home")!.component.spec.params.home_position ?? 0);
    const button = (name: Button): Live =>
      field(() => moves.button === name, (down) => {
        if (!down) return moves.button === name && name.startsWith("JOG") ? moves.stop() : undefined;
        if (this.#disabled) throw new Error("the motor is disabled");
        this.#violated = false;
        return moves.press(name, (name === "JOGF" ? 1 : -1) * coordinates.sign * this.record.number("JVEL"));
      });
    const raw = (): number => this.#read("limit_switch");
    // By bit of MSTA.
    const states = (): Record<number, boolean> => ({
      0: heading() > 0,
      1: !moves.moving,
      2: raw() > 0,
      7: atHome(),
      9: this.#refused || moves.moving && this.#signals.get("fault")!.read() === "stall",
      10: moves.moving,
      12: this.#refused,
      13: raw() < 0,
      14: this.#homed,
    });
    return {
      DMOV: field(() => !moves.busy, undefined, { pulses: true }),
      MOVN: field(() => moves.moving, undefined, { pulses: true }),
      TDIR: field(() => heading() * coordinates.sign > 0),
      CDIR: field(() => heading() > 0),
      HLS: field(() => this.#switch > 0),
      LLS: field(() => this.#switch < 0),
      RHLS: field(() => raw() > 0),
      RLLS: field(() => raw() < 0),
      ATHM: field(atHome),
      MSTA: field(() => Object.entries(states()).reduce((word, [bit, on]) => word | Number(on) << Number(bit), 0)),
      STOP: action(() => moves.stop()),
      SYNC: action(() => {}),
      SPMG: field(() => moves.mode, (mode) => moves.setMode(mode)),
      JOGF: button("JOGF"),
      JOGR: button("JOGR"),
      HOMF: button("HOMF"),
      HOMR: button("HOMR"),
    };
  }
}
