import { join } from "node:path";
import { InputError } from "../spec/mod.ts";

/** Gives a file's name, without its extension, each time that a detector opens one. */
export type NameProvider = (device: string) => string;

/** Gives a file's path, without its extension. Folders are made as needed. */
export type PathProvider = (device: string) => string;

interface Counting {
  readonly start?: number;
  readonly step?: number;
  readonly digits?: number;
}

function counter({ start = 0, step = 1, digits = 5 }: Counting, callsInStep = 1): () => string {
  let calls = 0;
  return () => String(start + step * Math.floor(calls++ / callsInStep)).padStart(digits, "0");
}

function nameFor(device: string, name: NameProvider): string {
  if (typeof name === "function") return name(device);
  throw new InputError("a file's name must come from a function", 'For example: providers.countingName("frames").');
}

/** Ways to name a detector's files, and to place them. Any function of the device's name will do as well. */
export const providers = {
  staticName: (name: string): NameProvider => () => name,

  uuidName: (): NameProvider => () => crypto.randomUUID(),

  /** `stem_00000`, `stem_00001`, … */
  countingName(stem: string, counting: Counting = {}): NameProvider {
    const next = counter(counting);
    return () => `${stem}_${next()}`;
  },

  inFolder: (folder: string, name: NameProvider): PathProvider => (device) => join(folder, nameFor(device, name)),

  /** `folder/00000/`, `folder/00001/`, …, with `filesInFolder` in each. */
  inCountingFolders(
    folder: string,
    name: NameProvider,
    counting: Counting & { readonly filesInFolder?: number } = {},
  ): PathProvider {
    const next = counter(counting, counting.filesInFolder);
    return (device) => join(folder, next(), nameFor(device, name));
  },

  /** `folder/YYYY/MM/DD/device/`, by the local date; with `deviceFirst`, `folder/device/YYYY/MM/DD/`. */
  inDatedFolders(
    folder: string,
    name: NameProvider,
    { deviceFirst = false, today = () => new Date() }: { readonly deviceFirst?: boolean; readonly today?: () => Date } =
      {},
  ): PathProvider {
    return (device) => {
      const date = today();
      const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map((part) =>
        String(part).padStart(2, "0")
      );
      return join(folder, ...deviceFirst ? [device, ...day] : [...day, device], nameFor(device, name));
    };
  },
};
