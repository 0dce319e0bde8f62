import { describeFailure, InputError, isMapping, refusal } from "../../spec/mod.ts";
import type { Loader, Reader } from "./loader.ts";

const MOST_DEPTH = 400;

/** A config is stored and compared as JSON, so it can hold nothing else. */
function plain(value: unknown, depth: number): unknown {
  if (depth > MOST_DEPTH) throw new Error(`its result is nested more than ${MOST_DEPTH} deep, or holds itself`);
  if (value === null || ["string", "number", "boolean"].includes(typeof value)) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return Array.from(value as unknown[], (item) => plain(item ?? null, depth + 1));
  }
  if (isMapping(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, plain(part ?? null, depth + 1)]));
  }
  if (value === undefined) throw new Error("it returned nothing");
  throw new Error(`its result holds a ${Object(value).constructor?.name ?? "bare object"}, which is not plain data`);
}

/** A user's loader, whose failures and results are checked. */
export function asReader(loader: Loader): Reader {
  return {
    options: loader.options,
    takes: "options",
    async read({ path, text, bytes, data, at, file }, options): Promise<unknown> {
      try {
        return plain(await loader.load({ path, text, bytes, data }, options), 0);
      } catch (thrown) {
        if (thrown instanceof InputError && thrown.problems[0].at) throw thrown;
        throw refusal(
          at ?? { file },
          `the loader ${loader.name} failed${path ? ` on ${path}` : ""}: ${describeFailure(thrown)}`,
        );
      }
    },
  };
}
