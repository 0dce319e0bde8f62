/** How a dialect reads a scalar that has no quotes and no tag. */
export type ScalarRules = (spelling: string) => unknown;

const NULL = /^(|~|null|Null|NULL)$/;

function special(spelling: string): number | undefined {
  if (/^[-+]?\.(inf|Inf|INF)$/.test(spelling)) return spelling[0] === "-" ? -Infinity : Infinity;
  return /^\.(nan|NaN|NAN)$/.test(spelling) ? NaN : undefined;
}

/** YAML 1.2's core schema: `1e9` is a number, `010` is ten, and `yes` is text. */
export const yaml12: ScalarRules = (spelling) => {
  if (NULL.test(spelling)) return null;
  if (/^(true|True|TRUE)$/.test(spelling)) return true;
  if (/^(false|False|FALSE)$/.test(spelling)) return false;
  if (/^([-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?|0o[0-7]+|0x[\da-fA-F]+)$/.test(spelling)) return Number(spelling);
  return special(spelling) ?? spelling;
};

/** YAML 1.1 as PyYAML has it: `yes` is true, `010` is eight, `1:30` is ninety, and `1e9` and `y` are text. */
export const pyYaml: ScalarRules = (spelling) => {
  if (NULL.test(spelling)) return null;
  if (/^(yes|Yes|YES|true|True|TRUE|on|On|ON)$/.test(spelling)) return true;
  if (/^(no|No|NO|false|False|FALSE|off|Off|OFF)$/.test(spelling)) return false;
  const sign = spelling[0] === "-" ? -1 : 1;
  const unsigned = spelling.replace(/^[-+]/, "");
  const digits = unsigned.replaceAll("_", "");
  if (/^0[0-7_]+$/.test(unsigned)) return sign * parseInt(digits, 8) + 0;
  if (/^(0|[1-9][\d_]*|0b_*[01][01_]*|0x_*[\da-fA-F][\da-fA-F_]*)$/.test(unsigned)) return sign * Number(digits) + 0;
  if (/^\d[\d_]*\.[\d_]*([eE][-+]\d+)?$/.test(unsigned) || /^\.\d[\d_]*([eE][-+]\d+)?$/.test(spelling)) {
    return sign * Number(digits);
  }
  if (/^([1-9][\d_]*(:[0-5]?\d)+|\d[\d_]*(:[0-5]?\d)+\.[\d_]*)$/.test(unsigned)) {
    return sign * digits.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
  }
  return special(spelling) ?? spelling;
};

export const spellsFloat = (spelling: string): boolean => /[.eE]/.test(spelling) && !/^[-+]?0x/.test(spelling);

/** For those that tell the two apart: an integer as a bigint, and a float as a number. */
export function numberAsSpelled(value: number, spelling = String(value)): bigint | number {
  if (spellsFloat(spelling) || !Number.isInteger(value)) return value;
  // A double has lost the last digits of a large one.
  return BigInt(/^[-+]?[1-9][\d_]*$/.test(spelling) ? spelling.replace(/[+_]/g, "") : value);
}
