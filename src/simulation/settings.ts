import { readSettingsFile, writeSettingsText } from "../config/mod.ts";
import { checkWrite, isCommand, type Signal, type Signals, Status } from "../signals/mod.ts";
import { sameValue } from "../kernel/mod.ts";
import { InputError, Problems, type Sourced } from "../spec/mod.ts";
import type { LineFile } from "../storage/mod.ts";

/** These do things, as commands do, and are no part of how a device is set up. */
const ACTIONS = ["acquire", "jog", "fields", "remote_link"];

function isSaved({ description }: Signal): boolean {
  return description.writable && !isCommand(description) && !ACTIONS.includes(description.name);
}

/** Writes every writable signal, or those under one device, to a new file in ophyd-async's format. */
export function saveSettings(signals: Signals, file: LineFile, device?: string): void {
  const prefix = device === undefined ? "" : `${device}.`;
  const saved = [...signals].filter((signal) => signal.address.startsWith(prefix) && isSaved(signal));
  try {
    file.write(
      writeSettingsText(new Map(saved.map((signal) => [signal.address.slice(prefix.length), signal.read() ?? null]))),
    );
  } finally {
    file.close();
  }
}

/** Settings go before setpoints, which they limit, and a model before its parameters, which it resets. */
function turnOf({ description: { origin, name } }: Signal): number {
  return origin === "setting" ? 0 : name === "model" ? 1 : 2;
}

/** Writes the values of a file that differ from the signals'. Throws an InputError, with nothing changed, if any is wrong. */
export function restoreSettings(signals: Signals, path: string, device?: string): Status {
  const problems = new Problems();
  const entries: { signal: Signal; given: Sourced }[] = [];
  for (const [key, given] of readSettingsFile(path, problems)) {
    const signal = at(given, problems, () => signals.get(device === undefined ? key : `${device}.${key}`, "move"));
    if (signal) entries.push({ signal, given });
  }
  const undo: (() => void)[] = [];
  const writes: (() => Status)[] = [];
  for (const { signal, given } of entries.sort((a, b) => turnOf(a.signal) - turnOf(b.signal))) {
    const former = signal.read();
    // As in ophyd-async, null leaves a signal alone.
    if (given.value === null || sameValue(former, given.value)) continue;
    at(given, problems, () => {
      checkWrite(signal.description, given.value);
      // Whether a later value is valid can depend on an earlier one, so parameters are tried out; nothing moves yet.
      if (turnOf(signal) === 2 && signal.name !== "params") return writes.push(() => signal.write(given.value));
      undo.unshift(signal.paramsRestorer());
      const status = signal.write(given.value);
      return writes.push(() => status);
    });
  }
  if (problems.errors.length === 0) return Status.all(writes.map((write) => write()));
  for (const step of undo) step();
  throw new InputError(problems.errors);
}

/** Gives a refusal the place of the entry that caused it. */
function at<Result>({ keyAt }: Sourced, problems: Problems, work: () => Result): Result | undefined {
  const found = new Problems();
  const result = found.attempt(work);
  for (const { message, hint } of found.all) problems.error(keyAt, message, hint);
  return result;
}
