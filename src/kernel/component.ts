import type { ComponentSpec } from "../spec/mod.ts";
import type { Placement } from "./compile_wiring.ts";
import type { Device, DeviceType } from "./device.ts";
import type { PortTable } from "./port_table.ts";
import type { OwnData } from "./snapshot.ts";
import type { Turn } from "./turn.ts";

type Plain = Record<string, unknown>;

/** A device in a running system, as the layers above the kernel hold it. */
export class Component {
  readonly name: string;
  readonly spec: ComponentSpec;
  readonly type: DeviceType;
  /** Its place in the order of updates. */
  readonly rank: number;
  readonly #placement: Placement;
  readonly #table: PortTable;
  readonly #turn: Turn;

  constructor(placement: Placement, table: PortTable, turn: Turn) {
    const { spec, type, rank } = this.#placement = placement;
    this.name = spec.name;
    this.spec = spec;
    this.type = type;
    this.rank = rank;
    this.#table = table;
    this.#turn = turn;
  }

  /** With its settings as they are now. */
  get params(): Plain {
    return this.#turn.allParams[this.rank];
  }

  get state(): Plain {
    return this.#turn.allStates[this.rank];
  }

  /** Gives the device's own code a turn outside an update, such as a signal's `read` or `write`. */
  act<Result>(code: (device: Device) => Result): Result {
    const { rank } = this.#turn;
    this.#turn.rank = this.rank;
    try {
      return code(this.#turn);
    } finally {
      this.#turn.rank = rank;
    }
  }

  /** The number of its first output. */
  get firstPort(): number {
    return this.#placement.outputs.first;
  }

  /** The number of the output that wires know by this name, if there is one. */
  portOf(output: string): number | undefined {
    const { first, names } = this.#placement.outputs;
    return names.includes(output) ? first + names.indexOf(output) : undefined;
  }

  snapshot(): OwnData {
    const { first, names } = this.#placement.outputs;
    const table = this.#table;
    const outputs = names.flatMap((name, slot) =>
      table.hasDelivered(first + slot) ? [[name, [table.written(first + slot), table.wasSent(first + slot)]]] : []
    );
    return {
      params: Object.fromEntries(Object.entries(this.params).filter(([key, value]) => value !== this.spec.params[key])),
      state: this.state,
      draws: this.act(({ random }) => random.draws),
      outputs: Object.fromEntries(outputs),
    };
  }

  /** A field of the state that the snapshot lacks keeps its first value, so that a later release can add one. */
  restore({ params, state, draws, outputs }: OwnData): void {
    this.changeParams(params);
    this.#turn.allStates[this.rank] = Array.isArray(state) ? state : { ...this.state, ...state };
    this.#turn.random.restore(this.rank, draws);
    for (const [name, [value, sent]] of Object.entries(outputs)) this.#table.restore(this.portOf(name)!, value, sent);
  }

  /** With values that have been checked. */
  changeParams(changes: Plain): void {
    this.#turn.allParams[this.rank] = { ...this.params, ...changes };
  }

  /** What the wires have delivered so far. */
  received(): Plain {
    const { first, names, conversions } = this.#placement.inputs;
    const table = this.#table;
    const ports = names.map((name, slot) => [name, table.sources[first + slot]] as const);
    return Object.fromEntries(
      ports.flatMap(([name, port], slot) =>
        table.hasDelivered(port) ? [[name, table.converted(port, conversions?.[slot])]] : []
      ),
    );
  }

  /** What the latest update sent, changed or not. */
  sent(): Plain {
    const { first, names } = this.#placement.outputs;
    const table = this.#table;
    return Object.fromEntries(
      names.flatMap((name, slot) => table.wasSent(first + slot) ? [[name, table.value(first + slot)]] : []),
    );
  }
}
