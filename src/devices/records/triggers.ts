// What has a record processed, besides a put or another record's link.
import { sameValue } from "../../kernel/mod.ts";
import { NS_PER_SECOND, SCAN, scanPeriod } from "../../spec/mod.ts";
import { activate } from "./activations.ts";
import { get, linkIn, peerOf, peerValue, type RecordDevice, set } from "./fields.ts";

/** Records that follow each other in a circle never rest. After this many rounds in an instant, time is let pass. */
const MOST_ROUNDS = 100;
const BREATHER = 1e6;
/** The choices of PINI that hold at the start: YES, RUN and RUNNING. */
const AT_START = [1, 2, 3];

/** Nanoseconds, or Infinity for a record that is not scanned periodically. */
export function periodOf(record: RecordDevice): number {
  const scan = get(record, "SCAN");
  if (scan === 0) return Infinity;
  return Math.round((scanPeriod(SCAN.choices![scan as number] ?? scan) ?? Infinity) * NS_PER_SECOND);
}

function isNews({ state }: RecordDevice, key: string, value: unknown): boolean {
  if (Object.is(state.seen[key], value) || sameValue(state.seen[key], value)) return false;
  state.seen = { ...state.seen, [key]: value };
  return true;
}

/** Whether a CP link or a model has something new. */
function hasNews(record: RecordDevice, periodic: boolean): boolean {
  let news = !periodic && record.inputs.value !== undefined && isNews(record, "value", record.inputs.value);
  for (const field of record.state.following) {
    const link = linkIn(record, field);
    if (link.kind !== "record" || link.process === "CPP" && get(record, "SCAN") !== 0) continue;
    const peer = peerOf(record, link);
    if (!peer) continue;
    const value = link.field === "VAL" && peer.fields.MLST !== undefined
      ? peer.fields.MLST
      : peerValue(peer, link.field);
    // Both are noted, whichever is news.
    news = [isNews(record, field, value), isNews(record, `${field} alarm`, peerValue(peer, "SEVR"))].includes(true) ||
      news;
  }
  return news;
}

/** Activates the record if its time has come. Gives the time at which to look again. */
export function activateIfDue(record: RecordDevice): number {
  const { state, time } = record;
  const period = periodOf(record);
  let due = state.updates === 1 && AT_START.includes(get(record, "PINI") as number);
  if (period < Infinity) {
    due ||= time >= state.scanAt;
    if (time >= state.scanAt || state.scanAt > time + period) state.scanAt = (Math.floor(time / period) + 1) * period;
  }
  if (state.releaseAt !== null && time >= state.releaseAt) {
    state.releaseAt = null;
    due = set(record, "VAL", 0);
  }
  if (hasNews(record, period < Infinity)) {
    state.changes = state.changedAt === time ? state.changes + 1 : 0;
    state.changedAt = time;
    state.followAt ??= state.changes < MOST_ROUNDS ? time : time + BREATHER;
  }
  if (state.followAt !== null && time >= state.followAt) {
    state.followAt = null;
    due = true;
  }
  if (due) activate(record);
  return Math.min(period < Infinity ? state.scanAt : Infinity, state.followAt ?? Infinity);
}
