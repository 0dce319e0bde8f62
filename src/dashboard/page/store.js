/** A value that tells its watchers when it is set. */
export class Cell {
  value;
  #watchers = new Set();

  set(value) {
    this.value = value;
    for (const watcher of this.#watchers) watcher(value);
  }

  /** Also calls back at once, if there is a value. */
  watch(watcher) {
    this.#watchers.add(watcher);
    if (this.value !== undefined) watcher(this.value);
  }
}

function cellsByAddress() {
  const cells = new Map();
  return (address) => cells.get(address) ?? cells.set(address, new Cell()).get(address);
}

export const valueOf = cellsByAddress();
/** A signal's units and limits, which follow its device's settings. */
export const rangeOf = cellsByAddress();
/** "none", "minor", "major" or "invalid"; unset for a signal that has never had one. */
export const alarmOf = cellsByAddress();
export const status = new Cell();
/** Virtual nanoseconds, set after the values that belong to it. */
export const sampleTime = new Cell();
export const connected = new Cell();

/** The addresses on the strip chart. */
export const charted = new Cell();
/** The address of the frame on show. */
export const pictured = new Cell();
/** The names of devices that the list is asked to show. */
export const revealed = new Cell();
/** Set whenever the colours change. */
export const theme = new Cell();
