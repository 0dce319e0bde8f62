import { defineDevice } from "../../kernel/mod.ts";
import { fieldsOf, type FieldValue, readFields, z } from "../../spec/mod.ts";
import { activate, advanceAll, receive } from "./activations.ts";
import { get, isRaw, linkIn, type Params, type RecordDevice, set, type State, take } from "./fields.ts";
import type { LinkNews } from "./messages.ts";
import { activateIfDue, periodOf } from "./triggers.ts";

const TYPES = "ai ao bi bo mbbi mbbo longin longout stringin stringout waveform calc calcout seq fanout".split(" ");

const fieldValue = z.custom<FieldValue>(
  (value) =>
    (Array.isArray(value) ? value : [value]).every((one) => typeof one === "number" || typeof one === "string"),
  "must be a number, text or a list of them",
);

/** Records without links never change these, so they share them. */
const UNLINKED: Pick<State, "outbox" | "heard" | "remote" | "following"> = {
  outbox: [],
  heard: {},
  remote: {},
  following: [],
};

const NOTHING_SEEN = {};

const ALONE = { value: z.unknown() };
const LINKED = { ...ALONE, links: z.unknown().describe("What it tells the records that it is linked with.") };

const TARGETS: Readonly<Record<string, string>> = { INP: "VAL", DOL: "VAL", SELL: "SELN", SIML: "SIMM", SIOL: "SVAL" };

/** The field that a constant in an input link sets. */
function targetOf(link: string, raw: boolean): string {
  return link === "INP" && raw ? "RVAL" : TARGETS[link] ?? link.replace(/^INP/, "").replace(/^DOL/, "DO");
}

function initialState(params: Params): State {
  const fields = readFields(params.record_type, params.fields);
  const state: State = {
    fields,
    activations: [],
    lastId: 0,
    serial: 0,
    ...params.name === undefined ? UNLINKED : structuredClone(UNLINKED),
    seen: NOTHING_SEEN,
    updates: 0,
    scanAt: 0,
    releaseAt: null,
    followAt: null,
    changedAt: 0,
    changes: 0,
  };
  const record = { params, state };
  if (params.record_type === "waveform") set(record, "VAL", fields.VAL ?? []);
  for (const field of Object.keys(fields)) {
    if (fieldsOf(params.record_type).get(field)?.link !== "in") continue;
    const link = linkIn(record, field);
    if (link.kind === "constant") set(record, targetOf(field, isRaw(record)), link.value);
    if (link.kind === "record" && link.process.startsWith("CP")) state.following.push(field);
  }
  return state;
}

/** As a client's put: it has the record processed if the field is one that does. */
function put(record: RecordDevice, field: string, value: FieldValue): void {
  if (get(record, "DISP") && field !== "DISP") throw new Error("its field DISP forbids puts");
  take(record, field, value);
  const { processes } = fieldsOf(record.params.record_type).get(field)!;
  // A record that would wait for its hardware has none here, so a put stands in for that.
  if (field === "PROC" || processes && periodOf(record) === Infinity) activate(record, { put: true });
  else if (field === "VAL") Object.assign(record.state.fields, { MLST: get(record, "VAL"), TIME: record.time });
}

const putsAreDone = ({ state }: RecordDevice): boolean => !state.activations.some(({ put }) => put);

export const record = defineDevice({
  type: "record",
  description: "An EPICS record, with its links, scans and alarms. A `.db` file is made of these.",
  params: z.object({
    record_type: z.enum(TYPES).default("ai").describe("Its type in EPICS."),
    name: z.string().optional().describe("What its links call it. It is filled in for a record that has any."),
    fields: z.record(z.string(), fieldValue).default({}).describe("Its fields, as a `.db` file would give them."),
  }).check(({ value, issues }) =>
    void readFields(value.record_type, value.fields, ({ field, message, hint }) => {
      issues.push({ code: "custom", input: value, path: ["fields", field], message, params: { hint } });
    })
  ),
  inputs: { value: z.unknown().optional().describe("A model, which takes the place of its hardware or input link.") },
  anyInputs: true,
  outputs: ({ name }: Params) => (name === undefined ? ALONE : LINKED) as typeof LINKED,
  delays: true,
  state: initialState,
  signals: {
    value: {
      schema: z.union([fieldValue, z.boolean().transform(Number)]),
      description: "Its field VAL.",
      read: (record) => get(record, "VAL"),
      write: (record, value: FieldValue) => put(record, "VAL", value),
      done: putsAreDone,
      alarm: (record) => ([undefined, "minor", "major", "invalid"] as const)[get(record, "SEVR") as number],
    },
    fields: {
      schema: z.record(z.string(), fieldValue),
      description: "Its fields that are not at their initial values. A write puts those that it names.",
      write(record, fields: Record<string, FieldValue>): void {
        for (const [field, value] of Object.entries(fields)) put(record, field, value);
      },
      done: putsAreDone,
    },
    remote_link: {
      schema: z.custom<LinkNews>(
        (news) => Array.isArray(Object(news).messages) && !!Object(news).fields,
        "must be a link's news",
      ),
      description: "Where the EPICS server speaks for a linked PV that is not a record.",
      read: () => null,
      write(record, news: LinkNews): void {
        if (record.params.name === undefined) throw new Error("it has no links");
        record.state.remote[news.name] = { ...news, messages: [] };
        receive(record, news.name, news.messages);
      },
    },
  },
  units: ({ fields }) => ({ value: fields.EGU?.toString() }),
  main: "value",
  move: "value",
  update(record): void {
    const { params, state, inputs, outputs } = record;
    for (const port in inputs) {
      const news = inputs[port as "value"] as LinkNews | undefined;
      if (!port.startsWith("@") || !news || state.heard[news.name] === news.serial) continue;
      state.heard[news.name] = news.serial;
      receive(record, news.name, news.messages);
    }
    // In its first update it only makes itself known, since those that it links to may not have done so yet.
    const dueAt = state.updates === 0 ? record.time : activateIfDue(record);
    const resumeAt = state.updates++ === 0 ? Infinity : advanceAll(record);
    record.wakeAt(Math.min(dueAt, resumeAt, state.releaseAt ?? Infinity));

    outputs.value = get(record, "VAL");
    if (params.name === undefined) return;
    const last = outputs.links as LinkNews | undefined;
    const changed = !last || state.outbox.length > 0 ||
      Object.keys(state.fields).some((field) => !Object.is(state.fields[field], last.fields[field]));
    outputs.links = !changed ? last : {
      serial: ++state.serial,
      name: params.name,
      type: params.record_type,
      fields: { ...state.fields },
      messages: state.outbox.splice(0),
    } satisfies LinkNews;
  },
});
