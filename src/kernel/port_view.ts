import type { PortRange } from "./compile_wiring.ts";
import type { PortTable } from "./port_table.ts";

type Plain = Record<string, unknown>;

/** Makes the `inputs` and `outputs` objects of devices: windows on the ports of whichever component's turn it is. */
export class PortViews {
  readonly #table: PortTable;
  readonly #turn: { readonly rank: number };
  readonly #firstInput: Int32Array;
  readonly #firstOutput: Int32Array;
  /** Components with the same port names share a view, which so stays in the cache. */
  readonly #made = new Map<string, Plain>();

  constructor(table: PortTable, turn: { readonly rank: number }, firstInput: Int32Array, firstOutput: Int32Array) {
    this.#table = table;
    this.#turn = turn;
    this.#firstInput = firstInput;
    this.#firstOutput = firstOutput;
  }

  /** Only an input whose wire converts units has an accessor that does, so the others pay nothing for it. */
  inputs({ keys, conversions }: PortRange): Plain {
    const [table, turn, first] = [this.#table, this.#turn, this.#firstInput];
    return this.#view(["inputs", conversions], keys, (slot) => {
      const conversion = conversions?.[slot];
      return conversion
        ? { get: () => table.converted(table.sources[first[turn.rank] + slot], conversion) }
        : { get: () => table.value(table.sources[first[turn.rank] + slot]) };
    });
  }

  /** Writing a port that was not declared throws. */
  outputs(keys: readonly string[]): Plain {
    const [table, turn, first] = [this.#table, this.#turn, this.#firstOutput];
    return this.#view("outputs", keys, (slot) => ({
      get: () => table.written(first[turn.rank] + slot),
      set: (value) => table.write(first[turn.rank] + slot, value),
    }));
  }

  #view(side: unknown, keys: readonly string[], accessor: (slot: number) => PropertyDescriptor): Plain {
    const signature = JSON.stringify([side, keys]);
    if (!this.#made.has(signature)) {
      // V8 turns an object into a slow dictionary if another with its prototype has other accessors under these keys.
      const view: Plain = Object.create({});
      keys.forEach((key, slot) => Object.defineProperty(view, key, { enumerable: true, ...accessor(slot) }));
      this.#made.set(signature, Object.preventExtensions(view));
    }
    return this.#made.get(signature)!;
  }
}
