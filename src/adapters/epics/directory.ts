import { splitPvName } from "../../spec/mod.ts";
import type { Pv } from "./pv.ts";
import type { ServedRecord } from "./record.ts";

/** A record that is made when it is first asked for. One entry may stand under several names. */
export interface Entry {
  readonly device: string;
  /** The signal that it stands for, if only one. */
  readonly signal?: string;
  make(name: string): ServedRecord;
  /** Called as a client connects. It may give another entry for that client. */
  forClient?(client: object): Entry | undefined;
  made?: ServedRecord;
}

/** Every record that is served, by name. */
export class Directory {
  readonly #entries = new Map<string, Entry>();

  get size(): number {
    return this.#entries.size;
  }

  /** Gives the entry that has the name already, if there is one. That keeps it. */
  add(name: string, entry: Entry): Entry | undefined {
    const first = this.#entries.get(name);
    if (!first) this.#entries.set(name, entry);
    return first === entry ? undefined : first;
  }

  /** `RECORD` or `RECORD.FIELD`. A file may give a record a name that ends like a field. */
  find(name: string, client?: object): Pv | undefined {
    const [record, field] = this.#entries.has(name) ? [name, "VAL"] : splitPvName(name);
    const entry = this.#entries.get(record);
    if (!entry) return undefined;
    const chosen = (client && entry.forClient?.(client)) ?? entry;
    return (chosen.made ??= chosen.make(record)).pv(field);
  }

  [Symbol.iterator](): Iterator<[string, Entry]> {
    return this.#entries.entries();
  }
}
