import { fillNormal, fillUniform, type StreamKey, streamKey } from "../numeric/mod.ts";

/** Uniform draws computed ahead, to cross into WASM seldom. Nine cache lines: an odd stride spreads over the cache. */
const BLOCK = 72;

const fresh = new Float64Array(BLOCK);
const single = new Float64Array(1);

/**
 * The random numbers of whichever component's turn it is. Each is a function of the seed, the component's name and how
 * many came before it, so a count is the whole state of a stream.
 */
export class Random {
  readonly #turn: { readonly rank: number };
  readonly #seed: number;
  readonly #names: readonly string[];
  readonly #keys: (StreamKey | undefined)[];
  /** By rank: the draws so far, and the draw number with which its block in `#blocks` starts. */
  readonly #counts: Float64Array;
  readonly #blocks: Float64Array;

  constructor(turn: { readonly rank: number }, seed: number, names: readonly string[]) {
    this.#turn = turn;
    this.#seed = seed;
    this.#names = names;
    this.#keys = Array.from({ length: names.length });
    this.#counts = new Float64Array(2 * names.length).map((_, index) => index % 2 === 0 ? 0 : -BLOCK);
    this.#blocks = new Float64Array(BLOCK * names.length);
  }

  /** The name of the component whose turn it is. */
  get owner(): string {
    return this.#names[this.#turn.rank];
  }

  get draws(): number {
    return this.#counts[2 * this.#turn.rank];
  }

  restore(rank: number, draws: number): void {
    this.#counts[2 * rank] = draws;
  }

  get key(): StreamKey {
    const { rank } = this.#turn;
    return this.#keys[rank] ??= streamKey(this.#seed, this.#names[rank]);
  }

  /** Sets a draw number aside, for noise or a frame that is made later, or never. */
  reserve(): number {
    return this.#counts[2 * this.#turn.rank]++;
  }

  /** In [0, 1). */
  uniform(): number {
    const { rank } = this.#turn;
    const draw = this.reserve();
    const offset = draw - this.#counts[2 * rank + 1];
    if (offset < BLOCK) return this.#blocks[BLOCK * rank + (offset | 0)];
    fillUniform(this.key, this.#counts[2 * rank + 1] = draw, fresh);
    this.#blocks.set(fresh, BLOCK * rank);
    return fresh[0];
  }

  /** With mean 0 and standard deviation 1. */
  normal(): number {
    fillNormal(this.key, this.reserve(), single);
    return single[0];
  }
}
