/** A plug-in with a signal of each kind that has a control of its own, and one that cannot be read. */
export const OVEN = `
import { defineDevice, z } from "beamtwin";
export const oven = defineDevice({
  type: "oven",
  params: z.object({ gains: z.object({ p: z.number(), i: z.number() }).default({ p: 1, i: 2 }) }),
  settings: ["gains"],
  state: () => ({ fan: false, mode: "idle", label: "", purges: 0, drift: NaN }),
  signals: {
    fan: { schema: z.boolean(), writable: true },
    mode: { schema: z.enum(["idle", "bake"]), writable: true },
    label: { schema: z.string(), writable: true },
    purge: { schema: z.literal(true), read: () => false, write: ({ state }) => void state.purges++ },
    purges: { schema: z.number() },
    drift: { schema: z.number() },
    broken: { schema: z.number(), read() { throw new Error("no sensor"); } },
  },
  update() {},
});
`;
