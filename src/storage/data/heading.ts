/** What keeps the rows of a growing table under the right names, and in the right units. */

import { listNames } from "../../spec/mod.ts";
import { type Datum, inUnits, type Message, unitsIn } from "./datum.ts";
import { fieldsOf, rowsOf } from "./fields.ts";

export interface Heading {
  readonly count: number;
  readonly names?: readonly string[];
  readonly units?: readonly string[];
}

/** Undefined for a message without a row. */
export function headingOf(message: Message): Heading | undefined {
  const [row] = rowsOf(message);
  return row && { count: row.length, names: fieldsOf(message).names, units: row.map(unitsIn) };
}

/** For each column, the message's field. Undefined where they go by their order, as those of other names do. */
function placesIn(message: Message, columns: readonly string[]): number[] | undefined {
  const { names } = fieldsOf(message);
  if (!names || names.every((name, at) => name === columns[at])) return undefined;
  const places = columns.map((name) => names.indexOf(name));
  if (names.length === columns.length && !places.includes(-1)) return places;
  const isAtOdds = (place: number, at: number): boolean => place >= 0 && (place !== at || message.value instanceof Map);
  if (!places.some(isAtOdds)) return undefined;
  throw new Error(`its columns are ${listNames(columns)}, and a message has ${listNames(names)}`);
}

export function* rowsUnder({ count, names, units }: Heading, message: Message): Generator<Datum[]> {
  const places = names && placesIn(message, names);
  for (const row of rowsOf(message)) {
    if (row.length !== count) throw new Error(`it has ${count} columns, and a message has ${row.length} fields`);
    const ordered = places?.map((place) => row[place]) ?? row;
    yield ordered.map((item, at) => units?.[at] ? inUnits(item, units[at]) : item);
  }
}

function endsItsLine(path: string, newline: string): boolean {
  using file = Deno.openSync(path);
  const last = new Uint8Array(1);
  file.seekSync(-1, Deno.SeekMode.End);
  file.readSync(last);
  return `\r\n${newline.at(-1)}`.includes(String.fromCharCode(last[0]));
}

/** Starts the rows on a line of their own, since an editor may have saved the file's last one without its line end. */
export function appending(
  existing: string | undefined,
  newline: string,
  encode: (message: Message) => string,
): typeof encode {
  let owed = existing === undefined || endsItsLine(existing, newline) ? "" : newline;
  return (message) => {
    const text = owed + encode(message);
    owed = "";
    return text;
  };
}
