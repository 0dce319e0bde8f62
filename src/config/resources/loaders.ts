import { basename } from "node:path";
import { listNames, type Place, Problems, refusal, suggest } from "../../spec/mod.ts";
import { readBytes, readText } from "../read_text.ts";
import type { Loader, Reader } from "./loader.ts";
import { asReader } from "./plugin_loader.ts";

export const MOST_BYTES = 256 * 2 ** 20;

interface BuiltIn {
  readonly extensions?: readonly string[];
  /** Extensions of files that a config may well name as text. Such a path is loaded only where data is asked for. */
  readonly onRequest?: readonly string[];
  /** Each is imported when a file first needs it. */
  readonly reader: () => Promise<Reader>;
}

const mechanism = async (): Promise<Reader> => (await import("./chemkin/mechanism.ts")).mechanism;

const variables = (filetype: string, ...extensions: string[]): BuiltIn => ({
  onRequest: [filetype, ...extensions],
  reader: async () => (await import("./variables.ts")).variablesOf(filetype),
});

const BUILT_IN_LOADERS: ReadonlyMap<string, BuiltIn> = new Map<string, BuiltIn>([
  ["json", { reader: async () => (await import("./documents.ts")).json }],
  ["yaml", { reader: async () => (await import("./documents.ts")).yaml }],
  ["yml", { reader: async () => (await import("./documents.ts")).yaml }],
  ["csv", { extensions: ["tsv"], reader: async () => (await import("./tables/csv.ts")).csv }],
  ["fwc", { extensions: ["prn"], reader: async () => (await import("./tables/fwc.ts")).fwc }],
  ["xlsx", {
    extensions: ["xlsm", "xls"],
    onRequest: ["xlsb", "ods"],
    reader: async () => (await import("./tables/xlsx.ts")).xlsx,
  }],
  ["hdf5", { extensions: ["h5", "hdf", "nxs", "nx"], reader: async () => (await import("./arrays.ts")).hdf5 }],
  ["image", {
    extensions: ["png", "jpg", "jpeg"],
    onRequest: ["tif", "tiff", "bmp", "gif"],
    reader: async () => (await import("./arrays.ts")).image,
  }],
  ["mat", variables("mat")],
  ["netcdf", variables("netcdf", "nc", "cdf")],
  ["cabo", variables("cabo")],
  ["table", { reader: async () => (await import("./tables/reshape.ts")).table }],
  ["ckt", { extensions: ["thermdata"], reader: async () => (await import("./chemkin/thermo.ts")).ckt }],
  ["moldata", { reader: async () => (await import("./chemkin/moldata.ts")).moldata }],
  ["cki", { extensions: ["inp"], reader: mechanism }],
  ["ckr", { reader: mechanism }],
  ["chemical-model", { reader: async () => (await import("./chemkin/chemical_model.ts")).chemicalModel }],
]);

/** In lower case. A name without a dot, such as DETCHEM's `thermdata`, is its own extension. */
function extensionOf(path: string): string {
  return basename(path).split(".").at(-1)!.toLowerCase();
}

/** Files with these extensions hold tables and Chemkin text alike. */
const VAGUE_EXTENSIONS: readonly string[] = ["dat", "txt"];

export function loaderByContent(path: string, at: Place | undefined): string {
  const start = readText(path, new Problems(), at, MOST_BYTES).slice(0, 1e6).replace(/!.*/g, "");
  if (/^[ \t]*(SITE[ \t]*(\/|SDEN)|SURFACE MECHANISM)/im.test(start)) return "cki";
  if (/^[ \t]*(ELEM|SPEC|REAC)\w*\s/im.test(start) && /(^|\s)END[ \t]*$|=>/im.test(start)) return "cki";
  if (/^\S.{60,90}1[ \t]*&?[ \t]*\n(.*\n){0,8}?.{15}.{59}[\d ] {2,6}2[ \t]*$/m.test(start)) return "ckt";
  if (/^[ \t]*THERMO( ALL)?[ \t]*$/im.test(start)) return "ckt";
  if (/^\s*[A-Za-z]\S*[ \t]+[012](\.0*)?([ \t]+\d*\.\d*){5}\s/.test(start)) return "moldata";
  if (/^\s*(\{\s*["}]|\[\s*[[{])/.test(start)) return "json";
  return "csv";
}

/** The built-in loaders and the user's own, which come first. */
export class Loaders {
  readonly #all: readonly (BuiltIn & { name: string })[];

  constructor(own: readonly Loader[]) {
    this.#all = [
      ...own.map((loader) => ({ ...loader, reader: () => Promise.resolve(asReader(loader)) })),
      ...BUILT_IN_LOADERS.entries().map(([name, loader]) => ({ ...loader, name })),
    ];
  }

  /** Whether `infer` can tell the loader of this file. */
  knows(path: string): boolean {
    return this.#find(extensionOf(path)) !== undefined || VAGUE_EXTENSIONS.includes(extensionOf(path));
  }

  /** Whether this path stands for its file's data even where it could be text. */
  claims(path: string): boolean {
    return this.knows(path) && !this.#find(extensionOf(path))?.onRequest?.includes(extensionOf(path));
  }

  infer(path: string, at: Place | undefined): string {
    if (this.knows(path)) return this.#find(extensionOf(path))?.name ?? loaderByContent(path, at);
    // That the file is missing matters more.
    readBytes(path, at, MOST_BYTES);
    const hint = `Name one with "loader", or with --loader: ${listNames(this.#names(), 99)}.`;
    throw refusal(at ?? { file: path }, `the name of ${path} does not tell which loader reads it`, hint);
  }

  reader(name: string, at: Place | undefined): Promise<Reader> {
    const loader = this.#all.find((loader) => loader.name === name) ?? this.#find(name.toLowerCase());
    if (loader) return loader.reader();
    throw refusal(at, `there is no loader "${name}"`, suggest(name, this.#names(), "Loaders", { most: 99 }));
  }

  #find(extension: string): BuiltIn & { name: string } | undefined {
    return this.#all.find(({ name, extensions = [], onRequest = [] }) =>
      [name, ...extensions, ...onRequest].some((one) => one.replace(/^\./, "").toLowerCase() === extension)
    );
  }

  #names(): string[] {
    return [...new Set(this.#all.map(({ name }) => name))];
  }
}
