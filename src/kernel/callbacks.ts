interface Alarm {
  readonly time: number;
  readonly ring: () => void;
}

/** What the layers above the kernel want called between ticks. */
export class Callbacks {
  /** Of the components updated in this tick. */
  readonly watchers: (() => void)[] = [];
  /** For after the last tick at the present time. */
  readonly whenSettled: (() => void)[] = [];
  /** Infinity if none is set. */
  nextAlarm = Infinity;
  /** Latest first. */
  readonly #alarms: Alarm[] = [];

  /** Returns a way to call it off. */
  addAlarm(time: number, ring: () => void): () => void {
    const alarm = { time, ring };
    this.#alarms.splice(this.#alarms.findLastIndex((other) => other.time > time) + 1, 0, alarm);
    this.nextAlarm = Math.min(this.nextAlarm, time);
    return () => void this.#remove(alarm);
  }

  anyAt(time: number): boolean {
    return this.nextAlarm <= time || this.watchers.length + this.whenSettled.length > 0;
  }

  /** The watchers, and then the alarms in the order of asking. An alarm that these set waits for the next tick. */
  call(time: number): void {
    const due = this.#alarms.slice(this.#alarms.findLastIndex((alarm) => alarm.time > time) + 1).reverse();
    for (const watcher of this.watchers.splice(0)) watcher();
    for (const alarm of due) if (this.#remove(alarm)) alarm.ring();
  }

  #remove(alarm: Alarm): boolean {
    const index = this.#alarms.lastIndexOf(alarm);
    if (index >= 0) this.#alarms.splice(index, 1);
    this.nextAlarm = this.#alarms.at(-1)?.time ?? Infinity;
    return index >= 0;
  }
}
