/** The file types that hold named values, as resources. */

import { refusal, tableOf, z } from "../../spec/mod.ts";
import { type Datum, isComplex, loadFileType, NdArray, picked, Scalar, toPlain } from "../../storage/mod.ts";
import { MOST_VALUES } from "./arrays.ts";
import { decoding, defineReader, type Reader } from "./loader.ts";

function countOf(datum: Datum): number {
  if (datum instanceof NdArray) return datum.size;
  const parts = datum instanceof Map ? [...datum.values()] : Array.isArray(datum) ? datum : undefined;
  return parts?.reduce((count: number, part) => count + countOf(part), 0) ?? 1;
}

/** NaN is an empty cell, and a complex number is its two parts. */
function plainOf(datum: Datum): unknown {
  if (datum instanceof Map) return Object.fromEntries(Array.from(datum, ([name, part]) => [name, plainOf(part)]));
  if (datum instanceof NdArray) return datum.shape.length === 0 ? plainOf(datum.at(0)) : datum.items().map(plainOf);
  if (Array.isArray(datum)) return datum.map(plainOf);
  if (datum instanceof Scalar && isComplex(datum.dtype)) return [datum.value, datum.imaginary];
  const value = toPlain(datum);
  return Number.isNaN(value) ? null : value;
}

/** Lists of one length are a table, which keeps their units. */
function tableOrMapping(variables: Map<string, Datum>): unknown {
  const lists = [...variables].filter((entry): entry is [string, NdArray] =>
    entry[1] instanceof NdArray && entry[1].shape.length === 1
  );
  const isTable = lists.length === variables.size && new Set(lists.map(([, { size }]) => size)).size === 1;
  if (!isTable) return plainOf(variables);
  return tableOf(
    lists.map(([name, list]) => ({ name, units: list.units || undefined, values: list.items().map(plainOf) })),
  );
}

export function variablesOf(filetype: string): Reader {
  return defineReader({
    options: z.object({ variable: z.string().optional(), variables: z.array(z.string()).min(1).optional() })
      .refine(
        ({ variable, variables }) => variable === undefined || !variables,
        'must not have both "variable" and "variables"',
      ),
    async read(input, { variable, variables }): Promise<unknown> {
      const { path, file, at = { file } } = input;
      if (!path) throw refusal(at, `the loader ${filetype} reads a file, and its input is none`);
      const wanted = variable === undefined ? variables : [variable];
      const type = await loadFileType(filetype);
      const chosen = await decoding(input, () => {
        const [message] = type.read(path, { filetype, variables: wanted, as_meant: true });
        const all = message!.value as Map<string, Datum>;
        return new Map(picked(wanted, [...all.keys()], "variable").map((name) => [name, all.get(name)!]));
      });
      if (countOf(chosen) > MOST_VALUES) {
        throw refusal(at, `${file} is above the limit of ${MOST_VALUES} values`, 'The option "variables" reads fewer.');
      }
      return variable === undefined ? tableOrMapping(chosen) : plainOf(chosen.get(variable)!);
    },
  });
}
