import {
  fieldsOf,
  type Problems,
  readFields,
  recordTypes,
  type Sourced,
  sourced,
  sourcedMap,
} from "../../../spec/mod.ts";
import { brokenComponent, type ComponentDraft } from "../../draft.ts";
import type { RecordEntry } from "./database.ts";

const NO_INPUTS: ComponentDraft["inputs"] = new Map();

/** The type that holds the value of one that is not simulated. For any other it is `ao`. */
const STAND_INS = new Map(
  Object.entries({
    bo: "busy permissive",
    longout: "mbbiDirect mbboDirect",
    stringout: "lsi lso printf state event",
    waveform: "aai aao subArray compress histogram",
  }).flatMap(([standIn, types]) => types.split(" ").map((type) => [type, standIn])),
);

/** What a plain value keeps of its fields. */
const PLAIN_FIELDS = "VAL DESC EGU PREC HOPR LOPR NELM FTVL ZNAM ONAM FLNK".split(" ");

/** The motor record's fields that become the motor's own parameters. */
const MOTOR_PARAMS = "VAL DVAL VELO ACCL DLLM DHLM LLM HLM EGU PREC DESC".split(" ");

function epicsOf({ name, aliases }: RecordEntry, fields?: Sourced): Sourced {
  const others = aliases.length > 0 ? sourced(aliases, name.at) : undefined;
  return sourcedMap(Object.entries({ pv: sourced(name.text, name.at), aliases: others, fields }), name.at);
}

function lowerMotor(record: RecordEntry, problems: Problems): Partial<ComponentDraft> {
  const { fields, name: { at } } = record;
  const read = readFields("motor", sourcedMap(fields).value as Record<string, string>, ({ field, message, hint }) => {
    // The motor module has gained and lost fields over the years.
    const known = fieldsOf("motor").has(field);
    problems[known ? "error" : "warn"](fields.get(field)![known ? "at" : "keyAt"], message, hint);
  }) as Record<string, number | undefined>;
  if (read.OMSL) {
    problems.warn(fields.get("OMSL")!.at, "a motor does not follow its DOL", "Drive it from a calcout's OUT.");
  }
  const dial = (user?: number): number | undefined =>
    user === undefined ? user : (read.DIR ? -1 : 1) * (user - (read.OFF ?? 0)) + 0;
  const [low, high] = [
    read.DLLM ?? dial(read.DIR ? read.HLM : read.LLM) ?? 0,
    read.DHLM ?? dial(read.DIR ? read.LLM : read.HLM) ?? 0,
  ];
  const param = (field: string, value: unknown = read[field]): Sourced | undefined =>
    value === undefined ? undefined : sourced(value, fields.get(field)?.at ?? at);
  const params = {
    velocity: param("VELO", read.VELO || Math.abs(read.S! * (read.UREV ?? read.MRES! * (read.SREV ?? 200))) || 1),
    acceleration_time: param("ACCL", read.ACCL ?? 0.2),
    limits: low || high ? param("DHLM", [low, high]) : undefined,
    position: param("VAL", read.DVAL ?? dial(read.VAL) ?? 0),
    units: param("EGU", read.EGU ?? ""),
    precision: param("PREC"),
  };
  return {
    type: { value: "motor", at: record.type.at },
    description: fields.get("DESC")?.value as string | undefined,
    params: sourcedMap(Object.entries(params), at),
    epics: epicsOf(
      record,
      sourcedMap([...fields].filter(([field]) => field in read && !MOTOR_PARAMS.includes(field)), at),
    ),
  };
}

/** A motor record is a motor, and any other is a `record`. */
export function lowerRecords(records: Iterable<RecordEntry>, problems: Problems): ComponentDraft[] {
  const known = new Set(recordTypes());
  const plain = new Map<string, RecordEntry[]>();
  const drafts = Array.from(records, (record): ComponentDraft => {
    const { name: { text: name, at }, type } = record;
    if (!/^[^\s."']+$/.test(name)) {
      problems.error(at, `"${name}" cannot name a record`, "Leave out spaces, dots and quotes.");
      return brokenComponent(name, at);
    }
    let fields = new Map(record.fields);
    let recordType = type.text;
    if (type.text !== "*" && !known.has(type.text)) {
      if (!plain.has(type.text)) plain.set(type.text, []);
      plain.get(type.text)!.push(record);
      recordType = STAND_INS.get(type.text) ?? "ao";
      fields = new Map(
        [...fields].filter(([field]) => PLAIN_FIELDS.includes(field) && fieldsOf(recordType).has(field)),
      );
      fields.set("RTYP", { value: type.text, at: type.at });
    }
    if (/^type/.test(fields.get("LINR")?.value as string)) {
      problems.warn(fields.get("LINR")!.at, "breakpoint tables are not simulated, so raw values are not converted");
      fields.delete("LINR");
    }
    const amends = type.text === "*";
    return {
      name,
      at,
      inputs: NO_INPUTS,
      type: amends ? undefined : { value: "record", at: type.at },
      params: sourcedMap([
        ["record_type", amends ? undefined : sourced(recordType, type.at)],
        ["fields", sourcedMap(fields, at)],
      ], at),
      epics: epicsOf(record),
      ...type.text === "motor" && lowerMotor(record, problems),
    };
  });
  for (const [type, [first, ...rest]] of plain) {
    const which = rest.length > 0 ? `${first.name.text} and ${rest.length} more are` : `${first.name.text} is`;
    problems.warn(first.type.at, `${type} records are not simulated, so ${which} served as a plain value`);
  }
  return drafts;
}
