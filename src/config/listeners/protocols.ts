import type { ListenerSpec } from "../../spec/mod.ts";

type Table = Record<string, unknown>;

/** A protocol that a listener can name. Its table is written as a file would write it. */
interface Protocol {
  readonly transport: ListenerSpec["transport"];
  readonly port: number;
  /** The type that it is made for, where an adapter of its own reads the signals in place of a table. */
  readonly serves?: string;
  /** `holds` tells whether the device has one of that name inside it. */
  readonly table?: (holds: (name: string) => boolean) => Table;
}

const NUMBER = String.raw`(\d+(?:\.\d*)?)`;

const get = (word: string, signal: string): Table => ({ match: `${word}\\?`, reply: `{${signal}}` });
const put = (word: string, signal: string): Table => ({ match: `${word}=${NUMBER}`, set: { [signal]: "{1}" } });
const both = (word: string, signal: string): Table[] => [get(word, signal), put(word, signal)];
const lines = (...commands: Table[]): Protocol => ({ transport: "tcp", port: 25565, table: () => ({ commands }) });
const bytes = (match: string, set?: Table, reply?: string): Table => ({ match, binary: true, set, reply });

const remoteControlled = (): Table => ({
  on_connect: [{ reply: "U is {unobserved}", every: "5 s", skip_first: true }],
  commands: [
    { match: "O", reply: "{observed}" },
    { match: "U", reply: "{unobserved}" },
    { ...put("O", "observed"), reply: "Observed set to {observed}" },
    { ...put("U", "unobserved"), reply: "Unobserved set to {unobserved}" },
    { match: "H" },
    put("H", "hidden"),
    { match: String.raw`O\?(\d+)`, reply: "Observed is {observed}", times: "{1}", every: "1 s", skip_first: true },
    { match: "\u{1f95a}", reply: "\u{1f430}" },
    bytes("\x01", undefined, "{observed:f32}"),
    bytes("\x02", undefined, "{unobserved:f32}"),
    bytes("\x01(.{4})", { observed: "{1:f32}" }, "{observed:f32}"),
    bytes("\x02(.{4})", { unobserved: "{1:f32}" }, "{unobserved:f32}"),
  ],
});

/** The 42 bytes of the extended status. The fields that are not simulated hold tickit's constants. */
const CRYOSTREAM_STATUS = "\x2a\x02\x00\x16{temperature:u16}\x00\x16{run_mode:u8}{phase:u8}{rate:u16}{target:u16}" +
  "\x00\x16\x00\x16\x00\x58{flow:u8}\x16\x16\x16\x0a{alarm:u8}\x00\x64\x00\x0a\x0c\x78{turbo:u8}\x01" +
  "\x16\x16\x16\x16\x00\x16\x00\x16";

const cryostream = (): Table => ({
  format: "%b",
  on_connect: [{ reply: CRYOSTREAM_STATUS, binary: true, every: "2 s", skip_first: true }],
  commands: [
    bytes("\x02\x0a", { restart: true }),
    bytes("\x06\x0b(..)(..)", { ramp: ["{1:u16}", "{2:u16}"] }),
    bytes("\x04\x0c(..)", { plateau: "{1:u16}" }),
    bytes("\x02\x0d", { hold: true }),
    bytes("\x04\x0e(..)", { cool: "{1:u16}" }),
    bytes("\x04\x0f(..)", { end: "{1:u16}" }),
    bytes("\x02\x10", { purge: true }),
    { ...bytes("\x02[\x11\x12]"), interrupt: true },
    bytes("\x02\x13", { stop: true }),
    bytes("\x03\x14([\x00\x01])", { turbo: "{1:u8}" }),
    bytes("\x03\\x28[\x00\x01]"),
    // The first byte is the length, so an unknown command need not take the next one with it.
    bytes("\x02.|\x03..|\x04...|\x06.....", undefined, "Request does not match any known command"),
  ],
});

/** The first address of each kind of gate's registers. */
const GATE_REGISTERS = [
  ["AND", "invert", 0x00],
  ["AND", "enable", 0x04],
  ["OR", "invert", 0x18],
  ["OR", "enable", 0x1c],
] as const;

const zebra = (holds: (name: string) => boolean): Table => ({
  format: "%b",
  commands: [
    ...GATE_REGISTERS.flatMap(([kind, signal, first]) =>
      [1, 2, 3, 4].filter((number) => holds(kind + number)).flatMap((number) => {
        const address = (first + number - 1).toString(16).toUpperCase().padStart(2, "0");
        const held = `${kind}${number}.${signal}`;
        return [
          { match: `W${address}([0-9A-F]{4})`, set: { [held]: "{1:X}" }, reply: `W${address}OK` },
          { match: `R${address}`, reply: `R${address}{${held}:04X}OK` },
        ];
      })
    ),
    { match: "W([0-9A-F]{2})([0-9A-F]{4})", set: { store: ["{1:X}", "{2:X}"] }, reply: "W{1}OK" },
    { match: "R([0-9A-F]{2})", reply: "R{1}{registers[1]:04X}OK" },
  ],
});

const system = (): Table => ({
  commands: [
    { match: "ids", system: "ids" },
    { match: "wiring", system: "wiring" },
    { match: String.raw`id=(\S+)`, system: "describe" },
    { match: String.raw`interrupt=(\S+)`, system: "interrupt" },
  ],
});

const memory = (): Table => ({
  routes: [
    { get: "/memory/{address}", reply: { "{address}": "{memory[address]}" } },
    {
      put: "/memory/{address}",
      set: { store: ["{address}", "{body[value]}"] },
      reply: { "{address}": "{body[value]}" },
    },
  ],
});

export const PROTOCOLS: ReadonlyMap<string, Protocol> = new Map<string, Protocol>([
  ["amplifier", lines(...both("A", "gain"))],
  ["cryostream", { transport: "tcp", port: 25565, table: cryostream }],
  ["eiger-cbor", { transport: "zmq", port: 31001, serves: "eiger" }],
  ["eiger-legacy", { transport: "zmq", port: 9999, serves: "eiger" }],
  ["io-box", { transport: "http", port: 8080, table: memory }],
  ["isolated-box", lines(...both("v", "value"))],
  ["remote-controlled", { transport: "tcp", port: 25565, table: remoteControlled }],
  ["shutter", lines(get("P", "position"), ...both("T", "target"))],
  ["simplon", { transport: "http", port: 8081, serves: "eiger" }],
  ["synchrotron-current", lines(...both("C", "current"))],
  [
    "synchrotron-status",
    lines(
      get("mode", "mode"),
      { match: "mode=([0-7])", set: { mode: "{1}" } },
      ...both("UCD", "user_countdown"),
      ...both("BE", "beam_energy"),
    ),
  ],
  ["synchrotron-top-up", lines(...both("CD", "countdown"), ...both("ECD", "end_countdown"))],
  ["system", { transport: "tcp", port: 25560, table: system }],
  ["zebra", { transport: "tcp", port: 7012, table: zebra }],
]);
