import { conversionBetween, parseUnit, writeUnit } from "../../spec/mod.ts";

/** Symbols such as `%` measure nothing, and those such as `degC` have a zero of their own. */
function isExchangeable(symbol: string, other: string): boolean {
  return conversionBetween(symbol, other)?.offset === 0 && !conversionBetween(symbol, "1");
}

/**
 * The units of a product or, with a `power` of -1, of a quotient, and those that its right side must be in first. As in
 * yggdrasil, that takes the left side's symbols where it can: g/hr times day is g.
 */
export function unitProduct(left: string, right: string, power: 1 | -1): { units: string; rightIn: string } {
  const own = [...parseUnit(left)?.factors.keys() ?? []];
  const factors = Array.from(parseUnit(right)?.factors ?? [], ([symbol, exponent]) => {
    const like = own.includes(symbol) ? symbol : own.find((other) => isExchangeable(symbol, other));
    return `(${like ?? symbol}**${exponent})`;
  });
  const exchanged = factors.length > 0 ? writeUnit(factors.join("*")) || "1" : right;
  const rightIn = left && right && conversionBetween(right, left) ? left : exchanged;
  return { units: writeUnit(`(${left || 1})${power === 1 ? "*" : "/"}(${rightIn || 1})`), rightIn };
}
