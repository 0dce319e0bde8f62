interface Alarm {
  readonly time: number;
  readonly place: number;
  readonly ring: () => void;
}

const ringsAfter = (a: Alarm, b: Alarm): boolean => a.time > b.time || a.time === b.time && a.place > b.place;

const NONE: readonly Alarm[] = [];

/** What the layers above the kernel want called between ticks. */
export class Callbacks {
  /** Of the components updated in this tick. */
  watchers: (() => void)[] = [];
  /** For after the last tick at the present time. */
  readonly whenSettled: (() => void)[] = [];
  /** Infinity if none is set. */
  nextAlarm = Infinity;
  /** How many alarms with a place have rung. */
  placedRings = 0;
  /** Latest first. Shifted by hand: a scan sets several for each point, and `splice` is slow. */
  readonly #alarms: Alarm[] = [];

  /** Returns a way to call it off. */
  addAlarm(time: number, place: number, ring: () => void): () => void {
    const alarm = { time, place, ring };
    const alarms = this.#alarms;
    let index = alarms.length;
    for (; index > 0 && !ringsAfter(alarms[index - 1], alarm); index--) alarms[index] = alarms[index - 1];
    alarms[index] = alarm;
    this.nextAlarm = Math.min(this.nextAlarm, time);
    return () => void this.#remove(alarm);
  }

  anyAt(time: number): boolean {
    return this.nextAlarm <= time || this.watchers.length + this.whenSettled.length > 0;
  }

  /** The watchers, and then the alarms by place and in the order of asking. An alarm that these set waits for the next tick. */
  call(time: number): void {
    const due = this.nextAlarm > time
      ? NONE
      : this.#alarms.slice(this.#alarms.findLastIndex((alarm) => alarm.time > time) + 1).reverse();
    const { watchers } = this;
    this.watchers = [];
    for (const watcher of watchers) watcher();
    for (const alarm of due) {
      if (!this.#remove(alarm)) continue;
      if (alarm.place < Infinity) this.placedRings++;
      alarm.ring();
    }
  }

  #remove(alarm: Alarm): boolean {
    const alarms = this.#alarms;
    let index = alarms.length - 1;
    while (index >= 0 && alarms[index] !== alarm) index--;
    if (index < 0) return false;
    for (; index + 1 < alarms.length; index++) alarms[index] = alarms[index + 1];
    alarms.pop();
    this.nextAlarm = alarms.at(-1)?.time ?? Infinity;
    return true;
  }
}
