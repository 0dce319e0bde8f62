import { defineDevice } from "../../kernel/mod.ts";
import { suggest, z } from "../../spec/mod.ts";

const four = (...names: string[]): string[] =>
  [1, 2, 3, 4].flatMap((n) => names.map((name) => name.replace("#", `${n}`)));
const wide = (...names: string[]): string[] => names.flatMap((name) => [`${name}LO`, `${name}HI`]);

/** The register map of the Zebra's manual, as runs from a first address. Multiplexers are not simulated. */
function parameters(): Map<string, number> {
  const runs: [first: number, ...names: string[]][] = [
    [0x00, ...four("AND#_INV"), ...four("AND#_ENA")],
    [0x18, ...four("OR#_INV"), ...four("OR#_ENA")],
    [0x38, ...wide(...four("DIV#_DIV"))],
    [0x44, ...four("PULSE#_DLY"), ...four("PULSE#_WID"), ...four("PULSE#_PRE")],
    [0x54, "POLARITY", "QUAD_DIR", "QUAD_STEP"],
    [0x7c, "DIV_FIRST"],
    [0x7e, "SYS_RESET", "SOFT_IN", ...wide(...four("POS#_SET"))],
    [0x88, "PC_ENC", "PC_TSPRE", "PC_ARM_SEL", "PC_ARM", "PC_DISARM"],
    [0x8d, "PC_GATE_SEL", ...wide("PC_GATE_START", "PC_GATE_WID", "PC_GATE_NGATE", "PC_GATE_STEP")],
    [0x96, "PC_PULSE_SEL", ...wide("PC_PULSE_START", "PC_PULSE_WID", "PC_PULSE_STEP", "PC_PULSE_MAX")],
    [0x9f, "PC_BIT_CAP", "PC_DIR", ...wide("PC_PULSE_DLY")],
    [0xf0, "SYS_VER", "SYS_STATERR", ...wide("SYS_STAT1", "SYS_STAT2", "PC_NUM_CAP")],
  ];
  return new Map(runs.flatMap(([first, ...names]) => names.map((name, index) => [name, first + index])));
}

const MULTIPLEXERS = [[0x08, 0x17], [0x20, 0x37], [0x40, 0x43], [0x50, 0x53], [0x57, 0x59], [0x60, 0x7b]];

const word = z.int().min(0).max(0xffff);
const hex = (address: number): string => address.toString(16).toUpperCase().padStart(2, "0");
const isMultiplexer = (address: number): boolean =>
  MULTIPLEXERS.some(([low, high]) => low <= address && address <= high);

export const zebra = defineDevice({
  type: "zebra",
  description: "A system with a Zebra's registers. Those of AND1 to OR4 belong to its logic gates of these names.",
  params: z.object({
    registers: z.record(z.string(), word).default({}).describe("Values by name, such as AND1_ENA; the rest are 0.")
      .check(({ value, issues }) => {
        const known = parameters();
        for (const name of Object.keys(value).filter((name) => !known.has(name))) {
          const hint = suggest(name, known.keys(), "Registers");
          issues.push({ code: "custom", input: value, path: [name], message: "no such register", params: { hint } });
        }
      }),
  }),
  state(params) {
    const registers: Record<string, number> = {};
    for (let address = 0; address < 256; address++) if (isMultiplexer(address)) registers[hex(address)] = 0;
    for (const [name, address] of parameters()) registers[hex(address)] = params.registers[name] ?? 0;
    return { registers };
  },
  signals: {
    registers: { schema: z.record(z.string(), word), description: "The values by address, in two hex digits." },
    store: {
      schema: z.tuple([word, word]),
      description: "Takes [address, value].",
      read: () => null,
      write({ state }, [address, value]: [number, number]): void {
        if (!(hex(address) in state.registers)) throw new Error(`there is no register ${hex(address)}`);
        if (!isMultiplexer(address)) state.registers[hex(address)] = value;
      },
    },
  },
  update(): void {},
});
