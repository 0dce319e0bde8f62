/** A set of small integers that gives them back lowest first: a bitmap, with a second one over its words. */
export class RankSet {
  readonly #words: Int32Array;
  readonly #groups: Int32Array;
  /** No group below this one has a member. */
  #lowest: number;
  #size = 0;

  constructor(capacity: number) {
    this.#words = new Int32Array((capacity >> 5) + 1);
    this.#groups = new Int32Array((capacity >> 10) + 1);
    this.#lowest = this.#groups.length;
  }

  get size(): number {
    return this.#size;
  }

  has(rank: number): boolean {
    return (this.#words[rank >> 5] & (1 << rank)) !== 0;
  }

  add(rank: number): void {
    const word = rank >> 5;
    const bits = this.#words[word];
    if (bits & (1 << rank)) return;
    this.#words[word] = bits | (1 << rank);
    const group = word >> 5;
    if (bits === 0) this.#groups[group] |= 1 << word;
    if (this.#size++ === 0 || group < this.#lowest) this.#lowest = group;
  }

  /** Removes the lowest member of a set that is not empty. */
  takeLowest(): number {
    let group = this.#lowest;
    while (this.#groups[group] === 0) this.#lowest = ++group;
    const words = this.#groups[group];
    const word = group << 5 | 31 - Math.clz32(words & -words);
    const bits = this.#words[word];
    if ((this.#words[word] = bits & (bits - 1)) === 0) this.#groups[group] = words & (words - 1);
    this.#size--;
    return word << 5 | 31 - Math.clz32(bits & -bits);
  }
}
