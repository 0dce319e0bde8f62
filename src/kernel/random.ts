import { fillNormal, fillUniform, type StreamKey, streamKey } from "../numeric/mod.ts";

const NO_BLOCK = new Float64Array(0);
const LARGEST_BLOCK = 128;
const single = new Float64Array(1);

/** A component's random numbers. Each is a function of the seed, the component's name and how many came before it. */
export class Random {
  /** The whole state of the stream. */
  draws = 0;
  readonly #seed: number;
  readonly #name: string;
  #key?: StreamKey;
  /** Uniform draws computed ahead, from draw number `#first` on, to cross into WASM seldom. */
  #block = NO_BLOCK;
  #first = 0;

  constructor(seed: number, name: string) {
    this.#seed = seed;
    this.#name = name;
  }

  get key(): StreamKey {
    return this.#key ??= streamKey(this.#seed, this.#name);
  }

  /** Sets a draw number aside, for noise or a frame that is made later, or never. */
  reserve(): number {
    return this.draws++;
  }

  /** In [0, 1). */
  uniform(): number {
    const draw = this.draws++;
    const offset = draw - this.#first;
    return offset >= 0 && offset < this.#block.length ? this.#block[offset] : this.#refill(draw);
  }

  /** With mean 0 and standard deviation 1. */
  normal(): number {
    fillNormal(this.key, this.draws++, single);
    return single[0];
  }

  #refill(draw: number): number {
    // The block grows with use, so that thousands of quiet components stay small.
    if (this.#block.length < LARGEST_BLOCK) this.#block = new Float64Array(Math.max(8, 4 * this.#block.length));
    fillUniform(this.key, this.#first = draw, this.#block);
    return this.#block[0];
  }
}
