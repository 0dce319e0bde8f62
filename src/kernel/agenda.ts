import type { RankSet } from "./rank_set.ts";

const NONE = -1;
const RECENT_BITS = 10;

/**
 * One wake-up slot for each component, ordered by time.
 *
 * A four-way heap whose entries are chains of components due at the same time, so a thousand devices with one period
 * cost one entry. Chaining is best effort: a time may have several entries.
 */
export class Agenda {
  readonly #due: Float64Array;
  readonly #next: Int32Array;
  readonly #previous: Int32Array;
  /** For the head of a chain, its place in the heap. */
  readonly #place: Int32Array;
  readonly #heads: Int32Array;
  readonly #times: Float64Array;
  #size = 0;
  /** By a hash of the time, the component that last asked for it. */
  readonly #recent = new Int32Array(1 << RECENT_BITS);

  constructor(components: number) {
    this.#due = new Float64Array(components + 1).fill(Infinity);
    this.#next = new Int32Array(components);
    this.#previous = new Int32Array(components);
    this.#place = new Int32Array(components);
    this.#heads = new Int32Array(components + 1);
    this.#times = new Float64Array(components + 4).fill(Infinity);
  }

  /** Infinity when nothing is pending. */
  get earliest(): number {
    return this.#times[0];
  }

  dueOf(rank: number): number {
    return this.#due[rank];
  }

  /** Replaces the component's pending wake-up. Infinity empties the slot. */
  set(rank: number, time: number): void {
    const due = this.#due;
    if (due[rank] === time) return;
    if (due[rank] !== Infinity) this.#remove(rank);
    if (time === Infinity) return;
    const hash = Math.imul(time | 0, 0x9e3779b1) >>> (32 - RECENT_BITS);
    const peer = this.#recent[hash];
    const chained = due[peer] === time;
    due[rank] = time;
    this.#recent[hash] = rank;
    if (chained) {
      const after = this.#next[rank] = this.#next[peer];
      this.#previous[rank] = peer;
      this.#next[peer] = rank;
      if (after !== NONE) this.#previous[after] = rank;
    } else {
      this.#next[rank] = this.#previous[rank] = NONE;
      this.#rise(this.#size++, rank, time);
    }
  }

  /** Empties the slots that are due at `time`, which is no later than the earliest, into `roots`. */
  take(time: number, roots: RankSet): void {
    while (this.#times[0] === time) {
      for (let rank = this.#heads[0]; rank !== NONE; rank = this.#next[rank]) {
        this.#due[rank] = Infinity;
        roots.add(rank);
      }
      this.#vacate(0);
    }
  }

  #remove(rank: number): void {
    const before = this.#previous[rank];
    const after = this.#next[rank];
    this.#due[rank] = Infinity;
    if (after !== NONE) this.#previous[after] = before;
    if (before !== NONE) this.#next[before] = after;
    else if (after === NONE) this.#vacate(this.#place[rank]);
    else this.#heads[this.#place[after] = this.#place[rank]] = after;
  }

  #vacate(place: number): void {
    const last = --this.#size;
    const time = this.#times[last];
    this.#times[last] = Infinity;
    if (place < last) this.#rise(this.#sink(place), this.#heads[last], time);
  }

  /** Fills the hole at `place`, or one above it, with an entry that belongs no lower. */
  #rise(place: number, head: number, time: number): void {
    const times = this.#times;
    const heads = this.#heads;
    while (place > 0 && times[(place - 1) >> 2] > time) {
      const parent = (place - 1) >> 2;
      times[place] = times[parent];
      this.#place[heads[place] = heads[parent]] = place;
      place = parent;
    }
    times[place] = time;
    this.#place[heads[place] = head] = place;
  }

  /** Moves the hole at `place` down to a leaf. The earliest child is chosen by arithmetic: no branch could be predicted. */
  #sink(place: number): number {
    const times = this.#times;
    const heads = this.#heads;
    for (let first = 4 * place + 1; first < this.#size; first = 4 * place + 1) {
      const left = first + +(times[first + 1] < times[first]);
      const right = first + 2 + +(times[first + 3] < times[first + 2]);
      const child = left + (right - left & -(times[right] < times[left]));
      times[place] = times[child];
      this.#place[heads[place] = heads[child]] = place;
      place = child;
    }
    return place;
  }
}
