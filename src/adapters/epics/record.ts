import type { Status } from "../../signals/mod.ts";
import {
  ALARM_LIMITS,
  fieldsOf,
  type FieldValue,
  type FieldValues,
  fitText,
  NO_ALARM,
  type RecordAlarm,
  SCAN,
  typeOfField,
} from "../../spec/mod.ts";
import type { Publisher } from "./publisher.ts";
import { type Field, type Owner, type Properties, Pv, type Range } from "./pv.ts";

export interface RecordOptions {
  readonly name: string;
  readonly type: string;
  readonly publisher: Publisher;
  /** First values of the fields that only hold what is put. */
  readonly fields?: FieldValues;
  /** Fields that do more than that. One that has its own `read` is writable only with its own `write`. */
  readonly live?: Readonly<Record<string, Partial<Field>>>;
  /** Where the other fields are kept, if not in the record itself. */
  readonly store?: {
    get(field: string): FieldValue | undefined;
    put?(field: string, value: FieldValue): Status | void;
  };
  readonly readOnly?: boolean;
  /** What `VAL$` holds, if more than the 40 bytes of a record. */
  readonly textBytes?: number;
  alarm?(): RecordAlarm;
  /** Those of lower rank post their changes first; 0 by default. */
  rankOf?(field: string): number;
}

/** The fields that are in the units of VAL, and have its limits. */
const LIKE_VALUE = new Set("VAL OVAL PVAL HOPR LOPR HIHI HIGH LOW LOLO DRVH DRVL LALM ALST MLST".split(" "));

/** A record as clients see it. It has all the fields of its type, and makes each PV when it is first asked for. */
export class ServedRecord implements Owner {
  readonly name: string;
  readonly type: string;
  readonly publisher: Publisher;
  readonly #options: RecordOptions;
  #values: FieldValues | undefined;
  readonly #pvs: Record<string, Pv> = {};

  constructor(options: RecordOptions) {
    this.name = options.name;
    this.type = options.type;
    this.publisher = options.publisher;
    this.#options = options;
    this.#values = options.fields;
  }

  alarm(): RecordAlarm {
    return this.#options.alarm?.() ?? NO_ALARM;
  }

  /** What a field holds, whether or not it is live. 0 for one that the record lacks. */
  readonly get = (field: string): FieldValue =>
    this.#options.store?.get(field) ?? this.#values?.[field] ??
      this.#initial(field);

  number(field: string): number {
    return this.get(field) as number;
  }

  set(field: string, value: FieldValue): void {
    this.#values = { ...this.#values, [field]: value };
  }

  /** With a `$` after it, a field of text is an array of characters. */
  pv(field: string): Pv | undefined {
    let pv = this.#pvs[field];
    if (!pv) {
      const made = field.endsWith("$") ? this.#longText(field.slice(0, -1)) : this.#field(field);
      if (!made) return undefined;
      const name = field === "VAL" ? this.name : `${this.name}.${field}`;
      pv = this.#pvs[field] = new Pv(name, this, made, this.#options.rankOf?.(field) ?? 0);
    }
    return pv;
  }

  /** What the fields say of VAL. */
  valueProperties(): Properties {
    const range = (low: string, high: string): Range => [this.number(low), this.number(high)];
    const [display, drive] = [range("LOPR", "HOPR"), range("DRVL", "DRVH")];
    const [hihi, lolo, high, low] = ALARM_LIMITS.map(([limit, severity]) =>
      this.get(severity) ? this.number(limit) : NaN
    );
    const { base, choices } = { ...typeOfField(this.type, "VAL", this.get)!, ...this.#options.live?.VAL };
    return {
      units: base !== "STRING" && this.get("EGU") as string || "",
      precision: fieldsOf(this.type).has("PREC") ? this.number("PREC") : undefined,
      display,
      control: choices && this.type !== "mbbo"
        ? [0, 0xffff]
        : this.type === "ao" || drive[1] > drive[0]
        ? drive
        : display,
      alarmLimits: [hihi, high, low, lolo],
      choices,
    };
  }

  #initial(field: string): FieldValue {
    if (field === "NAME" || field === "RTYP") return field === "NAME" ? this.name : this.type;
    return field === "DTYP" ? "Soft Channel" : fieldsOf(this.type).get(field)?.initial ?? 0;
  }

  #field(name: string): Field | undefined {
    const { live: { [name]: given } = {}, readOnly } = this.#options;
    const definition = fieldsOf(this.type).get(name);
    if (!definition) return undefined;
    const live = name === "SCAN" ? this.#ownScan() : given ?? {};
    const hasDeadbands = name === "VAL" && fieldsOf(this.type).has("MDEL");
    return {
      base: live.base ?? typeOfField(this.type, name, this.get)!.base,
      count: live.count,
      isText: live.isText,
      pulses: live.pulses,
      alarmed: live.alarmed ?? name === "VAL",
      time: live.time,
      read: live.read ??
        (() =>
          name === "STAT" || name === "SEVR" ? this.alarm()[name === "STAT" ? "status" : "severity"] : this.get(name)),
      write: readOnly ? undefined : live.write ??
        (live.read || definition.readOnly ? undefined : (value) => this.#put(name, value as FieldValue)),
      properties: live.properties ??
        (() =>
          LIKE_VALUE.has(name)
            ? this.valueProperties()
            : { choices: definition.choices, precision: this.number("PREC") }),
      deadbands: live.deadbands ?? (hasDeadbands ? () => [this.number("MDEL"), this.number("ADEL")] : undefined),
    };
  }

  #put(field: string, value: FieldValue): Status | void {
    const { store } = this.#options;
    return store?.put ? store.put(field, value) : this.set(field, value);
  }

  /** A period of the site's own is one more choice. */
  #ownScan(): Partial<Field> {
    const own = this.get("SCAN");
    if (typeof own !== "string") return {};
    const choices = [...SCAN.choices!, own];
    return {
      read: () => this.get("SCAN") === own ? choices.length - 1 : this.get("SCAN"),
      write: (index) =>
        index === choices.length - 1 && this.get("SCAN") === own
          ? undefined
          : this.#put("SCAN", choices[index as number] ?? ""),
      properties: () => ({ choices }),
    };
  }

  #longText(name: string): Field | undefined {
    const field = this.#field(name);
    if (field?.base !== "STRING" || (field.count ?? 1) > 1) return undefined;
    const count = name === "VAL" && this.#options.textBytes || fieldsOf(this.type).get(name)!.size!;
    const { write } = field;
    return {
      ...field,
      base: "CHAR",
      count,
      isText: true,
      write: write && ((text) => write(fitText(text as string, count))),
    };
  }
}
