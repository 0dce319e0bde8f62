import { type Signal, Status } from "../../../signals/mod.ts";

/** The choices of SPMG. */
const [STOP, PAUSE, MOVE, GO] = [0, 1, 2, 3];

/** What set a motion off, where a field stays 1 for as long as it lasts. */
export type Button = "JOGF" | "JOGR" | "HOMF" | "HOMR";

/** A motor record's motion: DMOV, SPMG and the puts that wait for it. Positions are physical. */
export class Moves {
  /** The motion that is under way, if a button began it. */
  button: Button | undefined;
  /** The controller refused the last command. */
  refused = false;
  /** Called at the end of a motion, before anyone hears of it. */
  onEnd: (button: Button | undefined, success: boolean) => void = () => {};
  readonly #signals: ReadonlyMap<string, Signal>;
  readonly #publish: () => void;
  #mode = GO;
  /** Ends when DMOV is 1 again. */
  #done: Status | undefined;
  #awaited: Status | undefined;
  /** The target that waits for SPMG to allow it. */
  #held: number | undefined;
  /** The setpoint from before a jog, which has none. */
  #beforeJog = 0;

  constructor(signals: ReadonlyMap<string, Signal>, publish: () => void) {
    this.#signals = signals;
    this.#publish = publish;
  }

  get moving(): boolean {
    return this.#signals.get("moving")!.read() === true;
  }

  /** Also while something else, such as a scan, moves the motor. */
  get busy(): boolean {
    return this.#done !== undefined || this.moving;
  }

  get setpoint(): number {
    return this.#held ??
      (this.button?.startsWith("JOG") ? this.#beforeJog : this.#signals.get("setpoint")!.read() as number);
  }

  get mode(): number {
    return this.#mode;
  }

  moveTo(target: number): Status {
    if (this.#mode >= MOVE) return this.#command("setpoint", target);
    this.#held = target;
    return this.#done ??= new Status();
  }

  press(button: Button, velocity: number): Status {
    if (this.#mode < MOVE) return this.pulse();
    this.#beforeJog = this.setpoint;
    return button.startsWith("JOG") ? this.#command("jog", velocity, button) : this.#command("home", true, button);
  }

  /** DMOV drops and comes back, for a put that moves nothing. During a motion, the put ends with that. */
  pulse(): Status {
    const idle = !this.#done;
    const done = this.#done ??= new Status();
    if (idle) {
      this.#publish();
      this.#end(false);
    }
    return done;
  }

  stop(): Status {
    const waited = this.#held !== undefined;
    this.#held = undefined;
    const stopped = this.#signals.get("stop")!.write(true);
    if (waited) this.#await(stopped);
    return this.#done ?? stopped;
  }

  setMode(mode: number): Status | void {
    const target = this.#held ?? (this.moving && !this.button ? this.setpoint : undefined);
    this.#mode = mode;
    if (mode === STOP) return this.stop();
    if (mode === PAUSE) {
      this.#signals.get("stop")!.write(true);
      if (target !== undefined) this.moveTo(target);
    } else if (this.#held !== undefined) return this.moveTo(this.#held);
  }

  #command(signal: string, value: unknown, button?: Button): Status {
    let status: Status;
    try {
      status = this.#signals.get(signal)!.write(value);
    } catch (thrown) {
      this.refused = true;
      this.pulse();
      throw thrown;
    }
    this.refused = false;
    this.#held = undefined;
    this.button = button;
    const done = this.#done ??= new Status();
    this.#await(status);
    return done;
  }

  #await(status: Status): void {
    if (status === this.#awaited) return;
    this.#awaited = status;
    status.onDone(({ failure }) => {
      if (status !== this.#awaited || this.#held !== undefined) return;
      if (this.#mode === MOVE) this.#mode = PAUSE;
      this.#end(failure === undefined);
    });
  }

  #end(success: boolean): void {
    const [done, button] = [this.#done, this.button];
    this.#done = this.button = undefined;
    this.onEnd(button, success);
    this.#publish();
    done?.finish();
  }
}
