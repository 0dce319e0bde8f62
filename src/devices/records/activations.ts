// A record's processing calls on others through its links. Each call is a message on a wire, and the caller pauses until
// the answer comes in a later tick of the same instant. So a chain runs in EPICS's order, with each record a component.
import { INVALID, NO_ALARM } from "../../spec/mod.ts";
import { type Activation, get, type RecordDevice, take } from "./fields.ts";
import { raise } from "./link_steps.ts";
import type { LinkAnswer, LinkMessage, LinkRequest } from "./messages.ts";
import { programOf } from "./programs.ts";

function isRunning(record: RecordDevice, activation: Activation): boolean {
  return activation.step < programOf(record.params.record_type).length || activation.calling === true;
}

function isBusy(record: RecordDevice): boolean {
  return record.state.activations.some((other) => other.until !== undefined && isRunning(record, other));
}

function answer({ state }: RecordDevice, caller: Activation["caller"], ...kinds: LinkAnswer[]): void {
  if (caller) { for (const kind of kinds) state.outbox.push({ kind, to: caller.name, id: caller.id }); }
}

/** Has the record processed. While it is busy with a delay, a put is served afterwards and anything else is dropped. */
export function activate(
  record: RecordDevice,
  cause: Partial<Pick<Activation, "put" | "caller" | "chain" | "alarm">> = {},
): void {
  const { state, params } = record;
  const queued = isBusy(record);
  const recurs = state.activations.some((other) => other.chain === cause.chain && isRunning(record, other));
  if (recurs || queued && (!cause.put || state.activations.some((other) => other.queued))) {
    return answer(record, cause.caller, "returned", "finished");
  }
  const id = ++state.lastId;
  state.activations.push({ id, chain: `${params.name} ${id}`, step: 0, alarm: NO_ALARM, owed: 0, queued, ...cause });
}

function serve(record: RecordDevice, name: string, { id, chain, field, value, process, alarm }: LinkRequest): void {
  const caller = { name, id };
  try {
    if (value !== undefined) take(record, field, value);
  } catch {
    return answer(record, caller, "refused", "returned", "finished");
  }
  if (field === "PROC" || process && get(record, "SCAN") === 0) activate(record, { caller, chain, alarm });
  else answer(record, caller, "returned", "finished");
}

/** Takes those of a linked record's messages that are for this one. */
export function receive(record: RecordDevice, from: string, messages: readonly LinkMessage[]): void {
  for (const message of messages) {
    if (message.to !== record.params.name) continue;
    if (message.kind === "request") {
      serve(record, from, message);
      continue;
    }
    const activation = record.state.activations.find(({ id }) => id === message.id)!;
    if (message.kind === "refused") raise(activation, "LINK", INVALID);
    else if (message.kind === "returned") activation.calling = false;
    else activation.owed--;
  }
}

function advance(record: RecordDevice, activation: Activation): void {
  const steps = programOf(record.params.record_type);
  activation.queued &&= isBusy(record);
  if (activation.queued) return;
  const hadReturned = activation.until !== undefined || activation.step > steps.length;
  while (activation.step < steps.length && !activation.calling && !(activation.until! > record.time)) {
    if (steps[activation.step++](record, activation) === "end") activation.step = steps.length;
  }
  // One past the end marks that the caller has been let go.
  if (!isRunning(record, activation)) activation.step = steps.length + 1;
  if (!hadReturned && (activation.until !== undefined || activation.step > steps.length)) {
    answer(record, activation.caller, "returned");
  }
}

/** Takes each activation as far as it can go. Gives the time at which the first delay ends. */
export function advanceAll(record: RecordDevice): number {
  const { state, time } = record;
  if (state.activations.length === 0) return Infinity;
  state.activations = state.activations.filter((activation) => {
    advance(record, activation);
    const over = !isRunning(record, activation) && activation.owed === 0;
    if (over) answer(record, activation.caller, "finished");
    return !over;
  });
  return Math.min(...state.activations.map(({ until }) => until! > time ? until! : Infinity));
}
