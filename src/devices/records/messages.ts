import type { FieldValue, FieldValues, RecordAlarm } from "../../spec/mod.ts";

/** Asks another record to take a value, to process, or both. */
export interface LinkRequest {
  readonly kind: "request";
  readonly to: string;
  /** The asker's activation, to which the answers go. */
  readonly id: number;
  /** Names the put or scan that set all this off. A record that is already part of it does not process again. */
  readonly chain: string;
  readonly field: string;
  readonly value?: FieldValue;
  /** Whether the record processes, if it is passive. */
  readonly process: boolean;
  /** The alarm that the link carries over. */
  readonly alarm: RecordAlarm;
}

/**
 * `refused` says that the value was not taken. `returned` lets the asker go on, as when the other starts a delay.
 * `finished` comes when all that it began is over.
 */
export type LinkAnswer = "refused" | "returned" | "finished";

export type LinkMessage = LinkRequest | { readonly kind: LinkAnswer; readonly to: string; readonly id: number };

/** What a record tells those that it is linked with. A PV that is not a record is spoken for in the same form. */
export interface LinkNews {
  readonly serial: number;
  readonly name: string;
  readonly type?: string;
  /** Those that are not at their initial values. A PV that is not a record has the name of its choice in `FIELD$`. */
  readonly fields: FieldValues;
  readonly messages: readonly LinkMessage[];
}
