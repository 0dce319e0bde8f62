import { defineDevice, sameValue } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";

/** Of addresses and values as JSON, so that clients cannot fill the machine's memory. */
const MOST_CHARACTERS = 2 ** 24;
/** What an entry costs besides its text. */
const ENTRY_OVERHEAD = 64;

const entry = z.tuple([z.union([z.string(), z.number()]), z.unknown()]);
const entries = z.array(entry);

type Entry = z.output<typeof entry>;

const sizeOf = (written: Entry): number => ENTRY_OVERHEAD + JSON.stringify(written).length;

export const ioBox = defineDevice({
  type: "io-box",
  description: "A memory of values by address, written from outside or by another box.",
  inputs: { updates: entries.optional() },
  outputs: { updates: entries.describe("The [address, value] pairs that the latest update stored.") },
  state: () => ({
    memory: {} as Record<string, unknown>,
    size: 0,
    writes: 0,
    waiting: [] as Entry[],
    received: [] as Entry[],
  }),
  signals: {
    memory: { schema: z.record(z.string(), z.unknown()), description: "The values by address." },
    writes: { schema: z.int(), description: "How many values have been stored." },
    store: {
      schema: entry,
      description: "Takes [address, value].",
      read: () => null,
      write({ state }, written: Entry): void {
        const grows = !Object.hasOwn(state.memory, written[0]) ||
          sizeOf(written) > sizeOf([written[0], state.memory[written[0]]]);
        if (grows && state.size + sizeOf(written) > MOST_CHARACTERS) throw new Error("the memory is full");
        state.waiting.push(written);
      },
    },
  },
  main: "memory",
  update({ state, inputs: { updates }, outputs }): void {
    if (updates !== undefined && !sameValue(updates, state.received)) {
      if (!entries.safeParse(updates).success) throw new Error("its input must be a list of [address, value] pairs");
      state.waiting = state.waiting.concat(state.received = updates);
    }
    for (const [address, value] of state.waiting) {
      if (Object.hasOwn(state.memory, address)) state.size -= sizeOf([address, state.memory[address]]);
      state.size += sizeOf([address, value]);
      // An assignment would lose the address "__proto__".
      Object.defineProperty(state.memory, address, { value, enumerable: true, writable: true, configurable: true });
    }
    state.writes += state.waiting.length;
    outputs.updates = state.waiting;
    state.waiting = [];
  },
});
