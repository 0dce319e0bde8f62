import type { Problems, SettingValue, Sourced } from "../../../spec/mod.ts";
import { numberAsSpelled, pyYaml, type ScalarRules, spellsFloat, yaml12 } from "../../../storage/mod.ts";

export const REFERENCE = /^[A-Za-z_]\w*(\.[A-Za-z_]\w*|\[\d+\])*$/;
export const SETTING_TYPES = ["str", "int", "float", "bool", "[int]", "[float]", "[[float]]"];

/** yMMSL's integers are YAML 1.1's, so `010` is eight. Its floats and booleans are 1.2's, so `yes` is text. */
export const ymmslScalars: ScalarRules = (spelling) => {
  const [older, newer] = [pyYaml(spelling), yaml12(spelling)];
  if (!spellsFloat(spelling)) return typeof older === "number" ? older : typeof newer === "number" ? spelling : newer;
  // What starts as a float may go on with underscores.
  const [start] = spelling.split("_");
  const joined = spellsFloat(start) && typeof yaml12(start) === "number" && yaml12(spelling.replaceAll("_", ""));
  return typeof joined === "number" ? joined : newer;
};

function scalarOf({ value, spelling }: Sourced): SettingValue | undefined {
  if (typeof value === "string" || typeof value === "boolean") return value;
  return typeof value === "number" ? numberAsSpelled(value, spelling) : undefined;
}

/** As `supported_settings` names it; undefined for a list that MUSCLE3 has no type for. */
export function typeOfSetting(value: SettingValue | undefined): string | undefined {
  if (!Array.isArray(value)) {
    return ({ string: "str", bigint: "int", number: "float", boolean: "bool" } as Record<string, string>)[typeof value];
  }
  const [type, ...others] = new Set(value.map((item) => item?.length === 0 ? "[float]" : typeOfSetting(item)));
  return others.length === 0 && SETTING_TYPES.includes(`[${type}]`) ? `[${type}]` : undefined;
}

/** The settings that are sound, after reporting the others. */
export function readSettings(given: Iterable<[string, Sourced]>, problems: Problems): Map<string, SettingValue> {
  const valueOf = (part: Sourced): SettingValue | undefined =>
    Array.isArray(part.value) ? Array.from(part.parts!.values(), valueOf) as SettingValue[] : scalarOf(part);
  const fits = (value: SettingValue): boolean =>
    Array.isArray(value) ? value.every(fits) : typeof value !== "bigint" || BigInt.asIntN(64, value) === value;
  const settings = new Map<string, SettingValue>();
  for (const [name, part] of given) {
    const value = valueOf(part)!;
    if (!REFERENCE.test(name)) {
      problems.error(part.keyAt ?? part.at, `"${name}" cannot name a setting`, "For example: dt, or micro[2].dt");
    } else if (!typeOfSetting(value)) {
      problems.error(
        part.at,
        `the setting ${name} must be text, a number, true or false, a list of ints or of floats, or rows of floats`,
        Array.isArray(value)
          ? "A list has at least one item, and all of one type: 1 is an int, 1.0 a float."
          : undefined,
      );
    } else if (!fits(value)) problems.error(part.at, `the setting ${name} does not fit in 64 bits`, "Write a float.");
    else settings.set(name, value);
  }
  return settings;
}
