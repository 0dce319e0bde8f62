import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { fieldsOf, recordTypes } from "../../src/spec/mod.ts";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { startBaseIoc } from "./base_ioc.ts";
import {
  CHAR,
  DOUBLE,
  doubles,
  ENUM,
  FLOAT,
  LONG,
  message,
  RawClient,
  type Reply,
  SHORT,
  STRING,
  textIn,
} from "./raw_client.ts";
import { serve } from "./served.ts";

const needs = { python: "epics" } as const;
const SIZES = [40, 2, 4, 2, 1, 4, 8];
/** Where the value begins, by base type and then by form, from `db_access.h`. */
const OFFSETS = [[0, 4, 12, 4, 4], [0, 4, 14, 24, 28], [0, 4, 12, 40, 48], [0, 4, 14, 422, 422], [0, 5, 15, 19, 21], [
  0,
  4,
  12,
  36,
  44,
], [0, 8, 16, 64, 80]];

/** A reply without its time stamp, its padding, and what lies after the end of each text. */
function meaning({ command, type, count, p1, p2, payload }: Reply): unknown {
  if (command === 11) return { error: p2 };
  if (p1 !== 1 || command === 19) return { type, count, code: p1 };
  if (type > 34) return { type, count, text: textIn(payload, type === 37 ? 8 : 0) };
  const [base, form] = [type % 7, Math.floor(type / 7)];
  const [size, offset] = [SIZES[base], OFFSETS[base][form]];
  const items = (at: number, count: number): unknown[] =>
    Array.from({ length: count }, (_, index) => {
      const item = payload.subarray(at + size * index, at + size * (index + 1));
      return base === STRING
        ? textIn(item)
        : base === DOUBLE
        ? item.readDoubleBE()
        : base === FLOAT
        ? item.readFloatBE()
        : item.toString("hex");
    });
  const unitsAt = base === FLOAT || base === DOUBLE ? 8 : 4;
  const properties = form < 3 || base === STRING
    ? undefined
    : base === ENUM
    ? Array.from({ length: payload.readInt16BE(4) }, (_, index) => textIn(payload, 6 + 26 * index, 26))
    : [unitsAt === 8 && payload.readInt16BE(4), textIn(payload, unitsAt, 8), items(unitsAt + 8, form === 3 ? 6 : 8)];
  return {
    type,
    count,
    bytes: payload.length,
    alarm: form > 0 && payload.toString("hex", 0, 4),
    properties,
    value: items(offset, count),
  };
}

/** Serves one database from both, and has `compare` assert that a conversation goes the same way with each. */
async function beside(
  database: string,
  test: (compare: (what: string, talk: (client: RawClient) => Promise<unknown>) => Promise<void>) => Promise<void>,
): Promise<void> {
  using folder = scratch();
  await using base = await startBaseIoc(folder.write("test.db", database));
  await using twin = await serve(database, { speed: 1 });
  using theirs = await RawClient.connect(base.port);
  const ours = await twin.client();
  const differences: unknown[] = [];
  await test(async (what, talk) => {
    const [actual, expected] = await Promise.all([talk(ours), talk(theirs)]);
    for (const client of [ours, theirs]) client.replies.length = 0;
    if (
      Deno.inspect(actual, { depth: 9, iterableLimit: 999 }) !==
        Deno.inspect(expected, { depth: 9, iterableLimit: 999 })
    ) {
      differences.push(`${what}\n  ours ${JSON.stringify(actual)}\n  base ${JSON.stringify(expected)}`);
    }
  });
  assert.ok(differences.length === 0, `${differences.length} differences:\n${differences.slice(0, 25).join("\n")}`);
}

const record = (type: string, name: string, fields: Record<string, unknown> = {}): string =>
  `record(${type}, "${name}") {\n${
    Object.entries(fields).map(([field, value]) => `  field(${field}, "${value}")\n`).join("")
  }}\n`;

const LIMITS = {
  EGU: "furlongs",
  HOPR: 90,
  LOPR: -90,
  HIHI: 80,
  HHSV: "MAJOR",
  HIGH: 40,
  HSV: "MINOR",
  LOW: -40,
  LSV: "MINOR",
  PINI: "YES",
};
const KINDS = {
  ao: record("ao", "ao", { ...LIMITS, VAL: 41.75, PREC: 3, DRVH: 100, DRVL: -100 }),
  ai: record("ai", "ai", { ...LIMITS, VAL: -1.5, PREC: 1 }),
  longout: record("longout", "longout", { ...LIMITS, VAL: 70000 }),
  bo: record("bo", "bo", { ZNAM: "Shut", ONAM: "Open", OSV: "MINOR", VAL: 1, PINI: "YES" }),
  mbbo: record("mbbo", "mbbo", { ZRST: "a", ONST: "b b", THST: "d", VAL: 1, PINI: "YES" }),
  stringout: record("stringout", "stringout", { VAL: "12.5", PINI: "YES" }),
  words: record("stringin", "words", { VAL: "no number", PINI: "YES" }),
  ...Object.fromEntries(["STRING", "CHAR", "SHORT", "LONG", "FLOAT", "DOUBLE"].map((FTVL) => [
    FTVL,
    record("waveform", FTVL, {
      FTVL,
      NELM: 5,
      INP: FTVL === "STRING" ? String.raw`[\"1\",\"2\"]` : "[1,2,100]",
      PREC: 2,
      EGU: "V",
      HOPR: 9,
      PINI: "YES",
    }),
  ])),
};

function payloadOf(type: number, values: number[]): Buffer {
  if (type === STRING) return Buffer.concat(values.map((value) => Buffer.from(`${value}`.padEnd(40, "\0"))));
  if (type === DOUBLE) return doubles(...values);
  if (type === CHAR) return Buffer.from(values);
  const bytes = Buffer.from(
    (type === FLOAT ? Float32Array : type === LONG ? Int32Array : Int16Array).from(values).buffer,
  );
  return SIZES[type] === 4 ? bytes.swap32() : bytes.swap16();
}

testWith(needs, "reads, events and puts of every DBR type are answered as EPICS base answers them", async () => {
  await beside(Object.values(KINDS).join(""), async (compare) => {
    for (const name of Object.keys(KINDS)) {
      await compare(`create ${name}`, async (client) => ({ ...await client.channel(name), sid: 0, cid: 0 }));
      for (const type of [...Array(35).keys(), 37, 38]) {
        for (const count of /[A-Z]/.test(name) && type < 35 ? [0, 2, 5] : [type < 35 ? 0 : 1, 1]) {
          await compare(
            `read ${name} as ${type} × ${count}`,
            async (client) => meaning(await client.read(name, type, count)),
          );
        }
        if (type > 34) continue;
        await compare(`monitor ${name} as ${type}`, async (client) => {
          const event = await client.until(await client.request(1, name, type, 0, new Uint8Array(16).fill(8, 13, 14)));
          return event.p1 === 1 ? meaning(event) : event.p1;
        });
      }
    }
    for (const name of Object.keys(KINDS)) {
      for (const type of [STRING, SHORT, FLOAT, ENUM, CHAR, LONG, DOUBLE]) {
        for (
          const values of /[A-Z]/.test(name)
            ? [[3], [1.5, 0, 7], [1, 2, 3, 4, 5, 6]]
            : /bo$/.test(name)
            ? [[0], [1]]
            : [[1], [45.75], [120]]
        ) {
          await compare(`put ${values} to ${name} as ${type}`, async (client) => [
            meaning(await client.until(await client.request(19, name, type, values.length, payloadOf(type, values)))),
            meaning(await client.read(name, 7 + STRING)),
          ]);
        }
      }
      for (const text of ["Open", "b b", "9", "words", "", " 1 ", "0x10"]) {
        await compare(`put "${text}" to ${name}`, async (client) => [
          meaning(await client.until(await client.request(19, name, STRING, 1, Buffer.from(`${text}\0`)))),
          meaning(await client.read(name, STRING, 1)),
        ]);
      }
    }
  });
});

testWith(needs, "names, rights and mistakes are met as EPICS base meets them", async () => {
  await beside(KINDS.ao + KINDS.words, async (compare) => {
    for (
      const name of [
        "ao.",
        "ao.VAL",
        "ao.DESC$",
        "ao.NAME$",
        "ao.OUT$",
        "ao.PREC$",
        "ao.NONE",
        "ao.val",
        "none",
        "words.$",
        "words.VAL$",
        "ao.RTYP",
      ]
    ) {
      await compare(`create ${name}`, async (client) => {
        const { type, count } = await client.create(name) ?? {};
        return [type, count];
      });
    }
    for (const name of ["ao.RTYP", "ao.NAME", "ao.SEVR", "ao.STAT", "ao.EGU", "ao.SCAN", "ao.HIHI", "ao.NAME$"]) {
      await compare(`read ${name}`, (client) => client.text(name));
    }
    await compare(
      "a plain put of words",
      async (client) => meaning(await client.until(await client.request(4, "ao", STRING, 1, "words"))),
    );
    await compare(
      "a put to SEVR",
      async (
        client,
      ) => [(await client.channel("ao.SEVR")).rights, await client.until(await client.begin("ao.SEVR", 1))],
    );
    await compare("a search over TCP", async (client) => {
      await client.send(
        message(6, 10, 13, 7, 7, "ao"),
        message(6, 10, 13, 8, 8, "none"),
        message(6, 5, 13, 9, 9, "none"),
      );
      await client.sync();
      return client.replies.map(({ command, count, p1, p2, payload }) => [command, count, p1, p2, payload.length]);
    });
    await compare("cancel and clear", async (client) => {
      const { sid, cid } = await client.channel("ao");
      await client.send(message(2, DOUBLE, 0, sid, await client.monitor("ao")), message(12, 0, 0, sid, cid));
      await client.sync();
      return client.replies.slice(-3).map((
        { command, type, count, payload },
      ) => [command, type, count, payload.length]);
    });
  });
});

testWith(needs, "each field of each record type has the type and first value that it has in EPICS base", async () => {
  const types = recordTypes().filter((type) => type !== "motor");
  // A record of base is in alarm until it has processed. These others belong to simulation mode, or to its own books.
  const apart = /^(STAT|SEVR|UDF|SIMM|SSCN|DTYP|INIT|LBRK|SDEF|OLDN|LALM|MLST|ALST)$/;
  await beside(types.map((type) => record(type, type)).join(""), async (compare) => {
    for (const type of types) {
      for (
        const field of fieldsOf(type).keys().filter((field) =>
          !apart.test(field) && `${type}.${field}` !== "waveform.VAL"
        )
      ) {
        const name = `${type}.${field}`;
        await compare(name, async (client) => {
          const { type } = await client.channel(name);
          return [
            type,
            type === STRING ? await client.text(name) : await client.get(name),
            type === ENUM && meaning(await client.read(name, 31)),
          ].map((part) => Object(part).properties ?? part);
        });
      }
    }
  });
});

testWith(needs, "numbers are printed with PREC as EPICS base prints them", async () => {
  const numbers = fc.oneof(
    fc.double(),
    fc.double({ min: -1e4, max: 1e4, noNaN: true }),
    fc.integer().map((whole) => whole / 16),
  );
  const cases = await fc.sample(fc.tuple(numbers, fc.integer({ min: 0, max: 18 })), { numRuns: 400, seed: 8 });
  await beside(record("ai", "ai"), async (compare) => {
    for (
      const [value, precision] of [...cases, [NaN, 2], [Infinity, 2], [-0.0004, 3], [0.9996, 3], [2.5, 0], [
        2e7 + 0.5,
        0,
      ]]
    ) {
      await compare(`${value} with PREC ${precision}`, async (client) => {
        await client.put({ "ai.PREC": precision, ai: value });
        return client.text("ai");
      });
    }
  });
});

testWith(needs, "any CALC gives what it gives in EPICS base", async () => {
  const { formula } = fc.letrec<{ formula: string; operand: string }>((tie) => ({
    operand: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("A", "b", "C", "D", "2", ".5", "1e1", "0x1F", "PI", "D2R"),
      fc.tuple(fc.constantFrom("-", "!", "~", "NOT "), tie("operand")).map((parts) => parts.join("")),
      fc.tuple(
        fc.constantFrom("", "ABS", "SQR", "FLOOR", "CEIL", "LN", "LOG", "ATAN", "FINITE", "ISNAN"),
        tie("formula"),
      ).map(([name, inner]) => `${name}(${inner})`),
      fc.tuple(fc.constantFrom("MIN", "MAX", "ATAN2", "FMOD"), tie("operand"), tie("operand")).map(([name, a, b]) =>
        `${name}(${a},${b})`
      ),
    ),
    formula: fc.oneof(
      { maxDepth: 3 },
      tie("operand"),
      fc.tuple(
        tie("formula"),
        fc.constantFrom(
          ..."+ - * / % ^ ** < <= > >= = == # != && || & | << >> >>>".split(" "),
          " AND ",
          " OR ",
          " XOR ",
        ),
        tie("formula"),
      ).map((parts) => parts.join("")),
      fc.tuple(tie("operand"), tie("formula"), tie("formula")).map(([test, yes, no]) => `${test}?${yes}:${no}`),
    ),
  }));
  const texts = (await fc.sample(formula, { numRuns: 600, seed: 8 })).filter((text) => text.length < 150);
  await beside(record("calc", "calc", { INPA: 3, INPB: -2.5, INPC: 0, INPD: 7 }), async (compare) => {
    for (const text of [...texts, "E:=A+1;E*2", "E;E:=E+1", "VAL+1", "-2^2", "2^3^2", "AANDD", "NINT(B)", "NINT(-B)"]) {
      await compare(text, async (client) => {
        await client.put({ "calc.CALC$": text });
        return Number((await client.get("calc")).toPrecision(12)) + 0;
      });
    }
  });
});

const LINKED = [
  record("ao", "set", {
    DRVL: -10,
    DRVH: 10,
    OUT: "held PP MS",
    FLNK: "sum",
    HIGH: 5,
    HSV: "MINOR",
    HYST: 1,
    PINI: "YES",
  }),
  record("longout", "held", { FLNK: "count" }),
  record("calc", "count", { CALC: "VAL+1", FLNK: "set" }),
  record("calc", "pulled", { CALC: "A+1", INPA: "pulled" }),
  record("calc", "sum", { INPA: "set MS", INPB: "pulled PP", INPC: "mode.RVAL", CALC: "A+B*100+C*1000", FLNK: "fan" }),
  record("fanout", "fan", { LNK1: "edge", LNK2: "copy", LNK3: "gated", LNK4: "raw" }),
  record("calcout", "edge", {
    INPA: "set",
    CALC: "A>0",
    OOPT: "Transition To Non-zero",
    DOPT: "Use OCAL",
    OCAL: "VAL+A",
    ODLY: 0.01,
    OUT: "late PP",
  }),
  record("ai", "late", { PINI: "YES", VAL: 0 }),
  record("ao", "copy", { OMSL: "closed_loop", DOL: "set", OIF: "Incremental", OROC: 2 }),
  record("calc", "gated", { SDIS: "mode", DISV: 1, DISS: "MINOR", CALC: "VAL+1" }),
  record("ai", "raw", { DTYP: "Raw Soft Channel", INP: "held", ASLO: 2, AOFF: 1, LINR: "SLOPE", ESLO: 0.5, EOFF: 3 }),
  record("mbbo", "mode", { ZRST: "a", ZRVL: 4, ONST: "b", ONVL: 9, ONSV: "MAJOR", VAL: 0, PINI: "YES", FLNK: "name" }),
  record("stringin", "name", { INP: "mode MSS" }),
  record("seq", "steps", { DOL0: 2, LNK0: "set PP", DLY1: 0.01, DOL1: "sum", LNK1: "late PP" }),
];

testWith(needs, "linked records process in the order, and with the alarms, of EPICS base", async () => {
  const names = "set held count pulled sum edge edge.OVAL late copy copy.OVAL gated raw mode name".split(" ");
  await beside(LINKED.join(""), async (compare) => {
    for (
      const [name, value] of [
        ["mode", 0],
        ["set", 3],
        ["set", 6.5],
        ["set", 4.5],
        ["mode", 1],
        ["set", -30],
        ["steps.PROC", 1],
        ["mode", 0],
        ["held", 8],
      ] as const
    ) {
      await compare(`put ${value} to ${name}`, (client) => client.put({ [name]: value }));
      for (const read of names) {
        await compare(
          `${read} after ${value} to ${name}`,
          async (client) => [await client.text(read), await client.get(read).catch(() => 0), await client.alarm(read)],
        );
      }
    }
  });
});

const RAW = { DTYP: "Raw Soft Channel" };
const SIMULATED = { SIML: "mode", SIMS: "MINOR" };
/** Each is processed after each put. */
const SPECIAL: [type: string, name: string, fields: Record<string, string | number>][] = [
  ["mbbi", "bits", { ...RAW, INP: "in", NOBT: 2, SHFT: 1 }],
  ["bi", "bit", { ...RAW, INP: "in", MASK: 1 }],
  ["ai", "constant", { ...RAW, INP: 5, ASLO: 2 }],
  ["ai", "smooth", { INP: "in", SMOO: 0.25 }],
  ["bo", "flag", { ...RAW, MASK: 8, VAL: 1, OUT: "flag_out PP" }],
  ["mbbo", "word", { ...RAW, NOBT: 2, SHFT: 1, OMSL: "closed_loop", DOL: "in", OUT: "word_out PP" }],
  ["ai", "fake", { ...SIMULATED, INP: "in", SIOL: "smooth", ASLO: 3 }],
  ["bi", "fake_bit", { ...SIMULATED, INP: "bit", SIOL: 1 }],
  ["ao", "dry", { ...SIMULATED, VAL: 6, ASLO: 2, OUT: "wet_out PP", SIOL: "dry_out PP" }],
  ["ao", "safe", { ...RAW, OMSL: "closed_loop", DOL: "in", ASLO: 2, OUT: "safe_out PP" }],
  ["ao", "fallback", { ...RAW, HIHI: -1, HHSV: "INVALID", IVOA: 2, IVOV: 8, ASLO: 2, VAL: 0, OUT: "fallback_out PP" }],
  ["stringout", "wrong_calc", { VAL: "A+", OUT: "seven.CALC PP" }],
  ["stringout", "wrong_number", { VAL: "words", OUT: "seven.A PP" }],
  ["longout", "wrong_field", { VAL: 2, OUT: "seven.STAT" }],
];

testWith(needs, "masks, smoothing, simulation mode, IVOV and refused links work as in EPICS base", async () => {
  const outs = ["flag", "word", "wet", "dry", "safe", "fallback"].map((name) => `${name}_out`);
  const database = [
    ...["in", "mode", ...outs].map((name) => record("longout", name, { VAL: 0, PINI: "YES" })),
    record("calc", "seven", { CALC: 7, PINI: "YES" }),
    ...SPECIAL.map((row) => record(...row)),
  ];
  await beside(database.join(""), async (compare) => {
    for (const [mode, value] of [[0, 14], [0, 3], [1, 5], [2, 9], [0, 2]]) {
      await compare("puts", (client) => client.put({ mode, in: value }));
      for (const name of [...SPECIAL.map(([, name]) => name), ...outs]) {
        await compare(`${name} at ${value} in mode ${mode}`, async (client) => {
          await client.put({ [`${name}.PROC`]: 1 });
          return [await client.get(name).catch(() => "text"), await client.alarm(name)];
        });
      }
    }
  });
});
