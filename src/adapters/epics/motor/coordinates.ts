import { sameValue } from "../../../kernel/mod.ts";
import type { Signal, Status } from "../../../signals/mod.ts";
import type { Range } from "../pv.ts";

/**
 * The motor record's three coordinates. The device's own is the physical one, which models see and no client can
 * redefine. Dial is physical plus a shift, and user is ±dial plus an offset.
 */
export class Coordinates {
  readonly #limits: Signal;
  #offset: number;
  #sign: number;
  #shift = 0;
  /** The last position that was asked for, which must read back without rounding. */
  #asked?: { physical: number; user: number };
  /** The dial limits as they were put, for as long as the device's are those that came of them. */
  #given?: { physical: unknown; dial: Range };

  constructor(limits: Signal, offset: number, reversed: boolean) {
    this.#limits = limits;
    this.#offset = offset;
    this.#sign = reversed ? -1 : 1;
  }

  get offset(): number {
    return this.#offset;
  }

  set offset(offset: number) {
    this.#offset = offset;
    this.#asked = undefined;
  }

  /** 1, or -1 where the user's direction is against the dial's. */
  get sign(): number {
    return this.#sign;
  }

  set sign(sign: number) {
    this.#sign = sign;
    this.#asked = undefined;
  }

  dial(physical: number): number {
    return physical + this.#shift;
  }

  userOfDial(dial: number): number {
    return this.#sign * dial + this.#offset;
  }

  dialOfUser(user: number): number {
    return this.#sign * (user - this.#offset) + 0;
  }

  user(physical: number): number {
    return physical === this.#asked?.physical ? this.#asked.user : this.userOfDial(this.dial(physical));
  }

  /** Where a move to a user position goes; undefined if that is outside the soft limits. */
  target(user: number): number | undefined {
    const [low, high] = this.userLimits;
    if (this.dialLimits.some(Boolean) && !(low <= user && user <= high)) return undefined;
    const [least, most] = this.#limits.read() as Range | undefined ?? [-Infinity, Infinity];
    const physical = Math.min(Math.max(this.dialOfUser(user) - this.#shift, least), most);
    this.#asked = { physical, user };
    return physical;
  }

  /** From now on that physical position reads `user`, by a new offset. */
  callIt(physical: number, user: number): void {
    this.#offset = user - this.#sign * this.dial(physical);
    this.#asked = { physical, user };
  }

  /** From now on that physical position reads `dial`. The dial limits stay as they read. */
  setDial(physical: number, dial: number): void {
    const { dialLimits } = this;
    this.#shift = dial - physical;
    this.#asked = undefined;
    this.setDialLimits(dialLimits);
  }

  /** Both 0 where there are none. */
  get dialLimits(): Range {
    const physical = this.#limits.read() as Range | undefined;
    if (this.#given && sameValue(physical, this.#given.physical)) return this.#given.dial;
    return physical ? [this.dial(physical[0]), this.dial(physical[1])] : [0, 0];
  }

  get userLimits(): Range {
    const [a, b] = this.dialLimits.map((limit) => this.userOfDial(limit));
    return this.#sign > 0 ? [a, b] : [b, a];
  }

  /** Limits are put one at a time, so they may cross for a while. The device then keeps its own, and no move is allowed. */
  setDialLimits(dial: Range): Status | void {
    const [low, high] = dial;
    const status = low > high
      ? undefined
      : this.#limits.write(low || high ? [low - this.#shift, high - this.#shift] : null);
    this.#given = { dial, physical: this.#limits.read() };
    return status;
  }
}
