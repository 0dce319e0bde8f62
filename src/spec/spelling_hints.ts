const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const DECIMAL_POINT = "Write numbers with a decimal point and no other separator.";

/** For text that stands where a number or a boolean should, and looks like one. */
export function valueHint(value: unknown, expected: string): string | undefined {
  if (typeof value !== "string") return undefined;
  if (/^-?\d+([,_' \u00a0\u202f]\d+)+(\.\d+)?$/.test(value)) return DECIMAL_POINT;
  if (expected === "boolean" && /^(true|false|yes|no|on|off|y|n)$/i.test(value)) {
    return `Write ${/^(true|y|on)/i.test(value)}, without quotes.`;
  }
  if (expected !== "number" && expected !== "int") return undefined;
  if (NUMBER.test(value.trim())) return "Write the number without quotes.";
  if (/^[\u2010-\u2015\u2212]\d/.test(value)) return 'Type the minus sign as "-".';
  return /^[-+]?[\d.]+\s*\D/.test(value) ? "Write the number alone, without a unit." : undefined;
}

/** For a key that was not meant as one: between { and }, a slip in the punctuation makes a key of a value. */
export function keyHint(key: string): string | undefined {
  if (/^\d+$/.test(key)) return DECIMAL_POINT;
  return /^\w+:\S/.test(key) ? "Put a space after the colon." : undefined;
}
