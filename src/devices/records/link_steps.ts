import {
  type FieldValue,
  INVALID,
  NO_ALARM,
  NS_PER_SECOND,
  type RecordAlarm,
  recordAlarm,
  type RecordLink,
  worseAlarm,
} from "../../spec/mod.ts";
import { type Activation, get, linkIn, numberIn, peerOf, peerValue, type RecordDevice, set } from "./fields.ts";

/** One step of processing. It may pause the activation, and with "end" it leaves out the steps after it. */
export type Step = (record: RecordDevice, activation: Activation) => "end" | void;

export function raise(activation: Activation, status: string, severity: number): void {
  activation.alarm = worseAlarm(activation.alarm, recordAlarm(status, severity));
}

/** Steps that are taken only where `test` holds. */
export function when(test: (record: RecordDevice, activation: Activation) => unknown, ...steps: Step[]): Step[] {
  return steps.map((step) => (record, activation) => test(record, activation) ? step(record, activation) : undefined);
}

function carried(link: RecordLink, alarm: RecordAlarm): RecordAlarm {
  if (link.alarm === "NMS" || link.alarm === "MSI" && alarm.severity < INVALID) return NO_ALARM;
  return link.alarm === "MSS" ? alarm : recordAlarm("LINK", alarm.severity);
}

function request(
  record: RecordDevice,
  activation: Activation,
  link: RecordLink,
  process: boolean,
  value?: FieldValue,
): void {
  const peer = peerOf(record, link);
  if (!peer) return raise(activation, "LINK", INVALID);
  const { id, chain, alarm } = activation;
  const { field } = link;
  record.state.outbox.push({
    kind: "request",
    to: peer.name,
    id,
    chain,
    field,
    value,
    process,
    alarm: carried(link, alarm),
  });
  activation.owed++;
  // As with a Channel Access link, nobody waits for a PV that is not a record.
  activation.calling = peer.type !== undefined;
}

/** Reads an input link into a field, after having its source processed if it says PP. */
export function read(linkField: string, into: string): Step[] {
  const processSource: Step = (record, activation) => {
    const link = linkIn(record, linkField);
    if (link.kind === "record" && link.process === "PP" && peerOf(record, link)?.type) {
      request(record, activation, link, true);
    }
  };
  const fetch: Step = (record, activation) => {
    const link = linkIn(record, linkField);
    if (link.kind !== "record") return;
    const peer = peerOf(record, link);
    if (!peer || !set(record, into, peerValue(peer, link.field, typeof get(record, into) === "string"))) {
      return raise(activation, "LINK", INVALID);
    }
    const alarm = { status: peerValue(peer, "STAT") as number, severity: peerValue(peer, "SEVR") as number };
    if (peer.name !== record.params.name) activation.alarm = worseAlarm(activation.alarm, carried(link, alarm));
  };
  return [processSource, fetch];
}

export function write(linkField: string, value: (record: RecordDevice) => FieldValue): Step {
  return (record, activation) => {
    const link = linkIn(record, linkField);
    if (link.kind === "record") request(record, activation, link, link.process !== "NPP", value(record));
  };
}

export function forward(linkField: string): Step {
  return (record, activation) => {
    const link = linkIn(record, linkField);
    if (link.kind === "record" && peerOf(record, link)) request(record, activation, { ...link, alarm: "NMS" }, true);
  };
}

/** Waits for the seconds in a field. */
export function delay(field: string): Step {
  return (record, activation) => {
    const wait = Math.round(numberIn(record, field) * NS_PER_SECOND);
    if (wait > 0) activation.until = record.time + wait;
  };
}
