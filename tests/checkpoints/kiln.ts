import { defineDevice, z } from "../../src/mod.ts";

/** A plug-in that answers late, and whose state has all that JSON would lose. It has no code for checkpoints. */
export const kiln = defineDevice({
  type: "kiln",
  outputs: { heat: z.number() },
  state: () => ({ target: 1, history: new Float32Array(3), seen: new Map<number, bigint>(), low: -Infinity, odd: -0 }),
  signals: { target: { schema: z.number(), writable: true } },
  main: "heat",
  async update(device) {
    await new Promise((resolve) => setTimeout(resolve, 1));
    const { state, outputs, random, time } = device;
    state.history.copyWithin(1, 0)[0] = state.target + random.normal();
    state.seen.set(time % 7, BigInt(time));
    outputs.heat = Math.max(state.low, state.history[2]) + state.seen.size + Math.sign(1 / state.odd);
    device.wakeIn("333 ms");
  },
});
