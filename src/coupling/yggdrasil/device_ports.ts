/** Where streams meet ordinary devices, whose wires hold a latest value and carry no units. */

import type { FileInputParams } from "../../devices/mod.ts";
import { type Device, type Kernel, portsOf, unitsOf } from "../../kernel/mod.ts";
import { isFrame } from "../../signals/mod.ts";
import {
  conversionBetween,
  formatDuration,
  NS_PER_SECOND,
  type PortAddress,
  type Spec,
  type WireSpec,
} from "../../spec/mod.ts";
import {
  type Datum,
  type Dtype,
  inUnits,
  type Message,
  NdArray,
  numberIn,
  pixelsOf,
  toDatum,
  toPlain,
  unitsIn,
} from "../../storage/mod.ts";
import { addressOf } from "./network.ts";
import { unwrapped } from "./shape.ts";
import { partOf } from "./statement.ts";

export class DevicePorts {
  /** By an output's address, the units that its readers want, and those that its latest value had. */
  readonly #wanted = new Map<string, string[]>();
  readonly #latest = new Map<string, string>();

  constructor(readonly spec: Spec, readonly kernel: Kernel) {}

  /** What a wire from a device holds, with the units that it has once the wire has converted it. */
  received({ from, to }: WireSpec, value: unknown): Datum {
    const units = this.#units("inputs", to) ?? this.#units("outputs", from) ?? this.#latest.get(addressOf(from)) ?? "";
    if (!isFrame(value)) return inUnits(toDatum(value), units);
    const array = new NdArray(value.dtype as Dtype, value.shape);
    (array.data as Float64Array).set(pixelsOf(value));
    return array;
  }

  /** A message as the value of an output: in the units that the output declares, or else in those of its readers. */
  sent(from: PortAddress, { value }: Message): unknown {
    const key = addressOf(from);
    if (!this.#wanted.has(key)) {
      const own = this.#units("outputs", from);
      const wires = this.spec.wires.filter((wire) =>
        wire.from.component === from.component && wire.from.port === from.port
      );
      this.#wanted.set(key, own ? [own] : wires.flatMap(({ to }) => this.#units("inputs", to) ?? []));
    }
    const [units, ...others] = this.#wanted.get(key)!;
    const datum = unwrapped(value);
    this.#latest.set(key, unitsIn(datum) && (units ?? unitsIn(datum)));
    if (!units || !unitsIn(datum)) return toPlain(datum);
    if (others.some((other) => conversionBetween(other, units)?.scale !== 1)) {
      throw new Error(`the readers of ${from.port} want different units; declare those that it sends`);
    }
    return toPlain(inUnits(datum, units));
  }

  #units(side: "inputs" | "outputs", { component, port }: PortAddress): string | undefined {
    const { spec, type } = this.kernel.components.get(component)!;
    const description = portsOf(type, side, spec).get(port);
    return (side === "inputs" ? spec.inputUnits?.[port] : undefined) ??
      (description && unitsOf(type, spec, description));
  }
}

/** Sends a file's messages to devices, each at its time. */
export class Player {
  readonly #lots: AsyncGenerator<Message[]>;
  #lot: Message[] = [];
  #read = 0;

  constructor(readonly name: string, lots: AsyncGenerator<Message[]>, readonly ports: DevicePorts) {
    this.#lots = lots;
  }

  async update({ params, state, outputs, time, wakeAt }: Device): Promise<void> {
    const { columns, period = NS_PER_SECOND, time_column } = params as FileInputParams;
    const dueOf = (message: Message, index: number): number =>
      time_column === undefined
        ? index * period
        : Math.round(numberIn(inUnits(partOf(message, [time_column]), "s")) * NS_PER_SECOND);
    let next = await this.#at(state.sent as number);
    if (next && dueOf(next, state.sent as number) <= time) {
      outputs.value = this.ports.sent({ component: this.name, port: "value" }, next);
      for (const port of columns) {
        outputs[port] = this.ports.sent({ component: this.name, port }, { value: partOf(next, [port]) });
      }
      next = await this.#at(++(state.sent as number));
    }
    const due = next && dueOf(next, state.sent as number);
    if (due !== undefined && !(due >= time)) {
      throw new Error(`row ${state.sent as number + 1} is for ${formatDuration(due)}, which is in the past`);
    }
    wakeAt(due ?? Infinity);
  }

  async close(): Promise<void> {
    await this.#lots.return(undefined);
  }

  /** It only ever reads on, from the start again after a resume. */
  async #at(index: number): Promise<Message | undefined> {
    while (index >= this.#read) {
      const { value, done } = await this.#lots.next();
      if (done) return undefined;
      [this.#lot, this.#read] = [value, this.#read + value.length];
    }
    return this.#lot.at(index - this.#read);
  }
}
