import type { Signal, Status } from "../../../signals/mod.ts";
import { type FieldValues, parseLink } from "../../../spec/mod.ts";
import type { Directory } from "../directory.ts";
import type { Publisher } from "../publisher.ts";
import type { ServedRecord } from "../record.ts";
import { Coordinates } from "./coordinates.ts";
import { type Button, Moves } from "./moves.ts";

/** What the fields of one motor record share: the motor's signals, and what the record adds to them. */
export class Axis {
  readonly signals: ReadonlyMap<string, Signal>;
  readonly coordinates: Coordinates;
  readonly moves: Moves;
  /** Set once it has been made from the fields. */
  record!: ServedRecord;
  /** The latest move met a soft limit. */
  violated = false;
  homed = false;
  readonly #directory: Directory;
  #heading = 0;

  constructor(
    signals: ReadonlyMap<string, Signal>,
    { OFF, DIR }: FieldValues,
    publisher: Publisher,
    directory: Directory,
  ) {
    this.signals = signals;
    this.coordinates = new Coordinates(signals.get("limits")!, Number(OFF ?? 0), DIR === 1);
    this.moves = new Moves(signals, () => publisher.publish());
    this.#directory = directory;
  }

  read<Value = number>(signal: string): Value {
    return this.signals.get(signal)!.read() as Value;
  }

  /** The physical one. */
  get position(): number {
    return this.read("position");
  }

  /** The physical direction of the latest travel. */
  get heading(): number {
    return this.#heading = this.moves.moving && Math.sign(this.read("setpoint") - this.position) || this.#heading;
  }

  /** -1 on the user's low limit switch, and 1 on the high one. */
  get limitSwitch(): number {
    return this.read("limit_switch") * this.coordinates.sign;
  }

  get refused(): boolean {
    return this.moves.refused && this.read<string>("fault") === "refuse";
  }

  putUser(user: number): Status {
    const { coordinates, moves, position, record } = this;
    this.#requireEnabled();
    if (record.get("SET")) {
      if (record.get("FOFF")) coordinates.setDial(position, coordinates.dialOfUser(user));
      coordinates.callIt(position, user);
      return moves.busy || moves.setpoint === position ? moves.pulse() : moves.moveTo(position);
    }
    const target = coordinates.target(user);
    this.violated = target === undefined;
    if (target === undefined) return moves.pulse();
    this.#heading = Math.sign(target - position) || this.#heading;
    return moves.moveTo(target);
  }

  putDial(dial: number): Status {
    const { coordinates, moves, position, record } = this;
    if (!record.get("SET")) return this.putUser(coordinates.userOfDial(dial));
    const user = coordinates.user(position);
    coordinates.setDial(position, dial);
    if (!record.get("FOFF")) coordinates.callIt(position, user);
    return moves.pulse();
  }

  press(button: Button): Status {
    this.#requireEnabled();
    this.violated = false;
    return this.moves.press(button, (button === "JOGF" ? 1 : -1) * this.coordinates.sign * this.record.number("JVEL"));
  }

  /** What follows from the end of a jog or of homing. */
  noteEnd(button: Button | undefined, success: boolean): void {
    const { coordinates } = this;
    if (button?.startsWith("JOG")) {
      const { dialLimits } = coordinates;
      this.violated = dialLimits.some(Boolean) && dialLimits.includes(coordinates.dial(this.position));
    }
    if (button?.startsWith("HOM") && success) {
      this.homed = true;
      coordinates.setDial(0, 0);
    }
  }

  #requireEnabled(): void {
    const { record } = this;
    const link = parseLink(record.get("SDIS") as string);
    const linked = link.kind === "record" ? this.#directory.find(`${link.record}.${link.field}`) : undefined;
    if ((linked?.reading.value ?? record.get("DISA")) === record.get("DISV")) throw new Error("the motor is disabled");
  }
}
