/** Cores of one node, numbered from 0. */
export interface Block {
  readonly node: number;
  readonly cores: readonly number[];
}

interface Occupant {
  readonly component: string;
  /** Its indices, as `[3]`, `[0]`. */
  readonly indices: readonly string[];
}

interface Core {
  readonly node: number;
  readonly number: number;
  readonly occupants: Occupant[];
}

/** Used cores that are free to those instances of a component whose indices start alike. */
interface Pool {
  /** Each node's in rising order. */
  readonly cores: Map<number, Core[]>;
  /** Those that may still have room, the lowest last. */
  readonly nodes: number[];
}

/**
 * Hands out the lowest free cores of the first node that has room, to one component after another. A node that is too
 * full for an instance stays so for all like it, so no search goes back, and the cost is near the number of cores.
 */
export class Machine {
  /** By node. Unused cores always come after the used ones. */
  readonly #used: number[] = [];
  readonly #sizeOf: (node: number) => number | undefined;
  readonly #coresOf = new Map<string, Core[]>();
  /** By the size of a block, the first node that may have that many unused cores. */
  readonly #firstRoomy = new Map<number, number>();
  #component = "";
  #pools = new Map<string, Pool>();

  /** `sizeOf` gives undefined past the last node. */
  constructor(sizeOf: (node: number) => number | undefined) {
    this.#sizeOf = sizeOf;
  }

  get isEmpty(): boolean {
    return this.#used.length === 0;
  }

  /** Some instances of the present component may find room where others have not. */
  get hasReserved(): boolean {
    return this.#pools.size > (this.#pools.has("") ? 1 : 0);
  }

  /** Turns to a component, whose blocks all have one size. `sharers` may share with it where that many indices agree. */
  begin(component: string, sharers: ReadonlyMap<string, number>): void {
    this.#component = component;
    this.#pools = new Map();
    const candidates = [...new Set([...sharers.keys()].flatMap((name) => this.#coresOf.get(name) ?? []))];
    for (const core of candidates.sort((a, b) => b.node - a.node || a.number - b.number)) {
      const prefix = prefixFor(core, sharers);
      if (prefix === undefined) continue;
      const pool: Pool = this.#pools.get(prefix) ?? { cores: new Map(), nodes: [] };
      this.#pools.set(prefix, pool);
      if (!pool.cores.has(core.node)) {
        pool.nodes.push(core.node);
        pool.cores.set(core.node, []);
      }
      pool.cores.get(core.node)!.push(core);
    }
  }

  /** Whether an instance would find so many blocks. There must be a last node. */
  fits(indices: readonly string[], size: number, blocks: number): boolean {
    const pools = this.#poolsOf(indices).map(([, pool]) => pool);
    for (let node = 0; blocks > 0 && this.#sizeOf(node); node++) blocks -= Math.floor(this.#room(node, pools) / size);
    return blocks <= 0;
  }

  /** Gives an instance a block. There must be room for it. */
  take(indices: readonly string[], size: number): Block {
    const named = this.#poolsOf(indices);
    const pools = named.map(([, pool]) => pool);
    let node = this.#firstRoomy.get(size) ?? 0;
    while (this.#sizeOf(node) && this.#room(node, []) < size) node++;
    this.#firstRoomy.set(size, node);
    for (const [level, { nodes }] of pools.entries()) {
      const wider = pools.slice(0, level + 1);
      while (nodes.length > 0 && this.#room(nodes.at(-1)!, wider) < size) nodes.pop();
      node = Math.min(node, nodes.at(-1) ?? node);
    }

    const taken = pools.flatMap(({ cores }) => cores.get(node)?.slice(0, size) ?? [])
      .sort((a, b) => a.number - b.number).slice(0, size);
    for (const [prefix, { cores }] of named) {
      const left = cores.get(node) ?? [];
      while (left[0]?.number <= taken.at(-1)?.number!) left.shift();
      if (left.length === 0 && cores.delete(node) && cores.size === 0) this.#pools.delete(prefix);
    }
    while (taken.length < size) {
      const number = this.#used[node] ?? 0;
      this.#used[node] = number + 1;
      taken.push({ node, number, occupants: [] });
    }
    const occupant = { component: this.#component, indices };
    if (!this.#coresOf.has(this.#component)) this.#coresOf.set(this.#component, []);
    for (const core of taken) {
      core.occupants.push(occupant);
      this.#coresOf.get(this.#component)!.push(core);
    }
    return { node, cores: taken.map(({ number }) => number) };
  }

  /** The widest first. */
  #poolsOf(indices: readonly string[]): [string, Pool][] {
    const found: [string, Pool][] = [];
    for (let length = 0; length <= indices.length && this.#pools.size > 0; length++) {
      const prefix = indices.slice(0, length).join("");
      if (this.#pools.has(prefix)) found.push([prefix, this.#pools.get(prefix)!]);
    }
    return found;
  }

  #room(node: number, pools: readonly Pool[]): number {
    const unused = this.#sizeOf(node)! - (this.#used[node] ?? 0);
    return pools.reduce((room, { cores }) => room + (cores.get(node)?.length ?? 0), unused);
  }
}

/** How an instance's indices must start for it to share with all on a core. Undefined if none can. */
function prefixFor({ occupants }: Core, sharers: ReadonlyMap<string, number>): string | undefined {
  let longest = "";
  for (const { component, indices } of occupants) {
    if (!sharers.has(component)) return undefined;
    const prefix = indices.slice(0, sharers.get(component)).join("");
    if (prefix.startsWith(longest)) longest = prefix;
    else if (!longest.startsWith(prefix)) return undefined;
  }
  return longest;
}
