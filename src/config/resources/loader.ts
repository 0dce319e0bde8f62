import {
  describeFailure,
  InputError,
  type Place,
  type Problems,
  refusal,
  type Sourced,
  type z,
} from "../../spec/mod.ts";
import { LineError } from "../../storage/mod.ts";

/** What a loader reads: a file, or another resource. */
export interface LoaderInput {
  /** The file's path; undefined if the input is another resource, or there is none. */
  readonly path?: string;
  /** The file's text, decoded however it was saved and with `\n` for each line end. */
  text(): string;
  bytes(): Uint8Array;
  /** The other resource's value; for a file, what the loader of its extension gives. */
  data(): Promise<unknown>;
}

/** A way to turn an input into plain data. A table is a list of row objects. */
export interface Loader<Schema extends z.ZodObject = z.ZodObject> {
  /** What a resource gives as `loader`. It is also an extension that chooses it. */
  readonly name: string;
  /** Further extensions, without the dot. */
  readonly extensions?: readonly string[];
  readonly options?: Schema;
  /** Throws to refuse the input. */
  load(input: LoaderInput, options: z.output<Schema>): unknown;
}

const declared = new WeakSet<object>();

/** Declares a loader, for a plug-in to export. */
export function defineLoader<Schema extends z.ZodObject>(loader: Loader<Schema>): Loader {
  declared.add(loader);
  return loader as Loader;
}

export function isLoader(value: unknown): value is Loader {
  return declared.has(value as object);
}

/** What the built-in loaders have besides. */
export interface Reading extends LoaderInput {
  /** The input's name in messages. */
  readonly file: string;
  /** Where the resource was defined or asked for. */
  readonly at?: Place;
  readonly problems: Problems;
  /** The options as they were written. */
  readonly written: Sourced;
  /** The resource that a name or a path means. A file of no known extension is recognised by its content. */
  resource(reference: Sourced): Promise<Sourced>;
}

export interface Reader<Schema extends z.ZodObject = z.ZodObject> {
  readonly options?: Schema;
  /** Its result may hold macros, and so `read` gives it as a Sourced. */
  readonly hasMacros?: boolean;
  /** It takes its inputs from its options, or works on another resource's data. */
  readonly takes?: "options" | "data";
  read(input: Reading, options: z.output<Schema>): unknown;
}

export function defineReader<Schema extends z.ZodObject>(reader: Reader<Schema>): Reader {
  return reader as Reader;
}

/** Runs a decoder of storage's, whose errors know neither the file nor where it was asked for. */
export async function decoding<Result>(
  { at, file }: Reading,
  decode: () => Result | Promise<Result>,
  hint?: string,
): Promise<Result> {
  try {
    return await decode();
  } catch (thrown) {
    if (thrown instanceof InputError || thrown instanceof LineError) throw thrown;
    throw refusal(at ?? { file }, `cannot read ${at ? file : "the file"}: ${describeFailure(thrown)}`, hint);
  }
}
