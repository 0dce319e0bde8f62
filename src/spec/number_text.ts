/** Numbers as C and Python print them. */

/** Exponents have a sign and at least two digits, as in C. */
const padExponent = (text: string): string => text.replace(/(e[-+])(\d)$/, "$10$2");

/** As Python's `repr` of a float: `3.0`, `1e+17`, `1e-05`. */
export function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e16 || size < 1e-4) return padExponent(value.toExponential());
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** `toFixed` rounds a tie up, and C and Python round it to the even digit. */
function fixed(size: number, digits: number): string {
  if (size >= 1e21) return BigInt(size) + (digits > 0 ? `.${"0".repeat(digits)}` : "");
  // Only an odd multiple of this power of two lies halfway.
  if (size * 2 ** (digits + 1) % 2 !== 1) return size.toFixed(digits);
  const tie = new RegExp(`^(\\d+\\.\\d{${digits}})50*$`).exec(size.toFixed(100))?.[1].replace(/\.$/, "");
  return tie && Number(tie.at(-1)) % 2 === 0 ? tie : size.toFixed(digits);
}

function exponential(size: number, digits: number): string {
  const mayTie = size.toExponential(digits + 1)[digits + 2] === "5";
  const tie = mayTie ? new RegExp(`^(\\d\\.\\d{${digits}})50*(e.*)$`).exec(size.toExponential(100)) : null;
  const kept = tie?.[1].replace(/\.$/, "");
  return padExponent(kept && Number(kept.at(-1)) % 2 === 0 ? kept + tie![2] : size.toExponential(digits));
}

/** A number that is not negative, as printf's `%d`, `%x`, `%f`, `%e` or `%g` has it. */
export function digitsOf(size: number, letter: string, precision = 6): string {
  if (!Number.isFinite(size)) return floatText(size);
  if (letter === "d" || letter === "x") return BigInt(fixed(size, 0)).toString(letter === "d" ? 10 : 16);
  if (letter === "f") return fixed(size, precision);
  if (letter === "e") return exponential(size, precision);
  const significant = Math.max(1, precision);
  const long = exponential(size, significant - 1);
  const exponent = Number(long.split("e")[1]);
  const text = exponent < -4 || exponent >= significant ? long : fixed(size, significant - 1 - exponent);
  return text.includes(".") ? text.replace(/\.?0*(e|$)/, "$1") : text;
}
