const PREFIXED =
  "[afpnuµμmcdhkMGT]?(m|g|s|A|K|mol|Hz|N|Pa|J|W|C|V|F|Ω|[Oo]hms?|S|T|H|eV|[lL]|bar|rad|sr|cal|Gy|Sv|Torr|deg|B)";
const SIGNS =
  "[%°Å℃‰1-]|° ?[CF]|deg(rees?)?[ _]?[CFK]|min|h|hrs?|d|sec|cts?|cps|ph|px|pp[mb]|atm|psi|rpm|dBm?|sccm|ADU|wt|vol";
const NAMES =
  "second|minute|hour|day|count|photon|pixel|step|unit|volt|amp|ampere|watt|joule|hertz|pascal|tesla|gram|" +
  "kelvin|celsius|degree|radian|percent|micron|angstrom|met(er|re)";
const WORDS = String.raw`(?i:(nano|micro|milli|centi|kilo|mega)?(${NAMES})s?|a\.? ?u\.?|arb\.?|arbitrary)`;
const FACTOR = String.raw`(${PREFIXED}|${SIGNS}|${WORDS})(\^?[-⁻]?[\d¹²³])?`;
const UNIT = new RegExp(String.raw`^(\[.*\]|\(.*\)|(in )?${FACTOR}([ /*·.]{1,3}${FACTOR}|%){0,5})$`);

/** What starts a line of the preamble, such as `Sample,Fe`, and has no unit. */
const LABEL =
  /^(sample|specimen|material|element|title|name|operator|user|author|comment|file|experiment)( ?name| ?id)?:?$/i;
const QUANTITY = new RegExp(
  String.raw`^\p{L}\d?$|time|temp|volt|curr|field|press|pos|dist|len|mass|weight|energy|power|force|angle|freq|` +
    "intens|signal|charge|count|height|width|depth|theta|delay",
  "iu",
);

/** Whether people would take it for a unit, which asks less than that it can be converted. */
export const looksLikeUnit = (cell: string): boolean => UNIT.test(cell);

/** T and K, or A and B, are as likely to be names, so each unit must have a name above it. */
export function areUnitsOf(names: readonly string[], cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  const known = filled.filter(looksLikeUnit);
  const isUnderTitle = names.length === 1 && names[0].includes(" ");
  const isUnderLabel = LABEL.test(names[0]) && /\p{L}/u.test(cells[0]);
  if (isUnderTitle || isUnderLabel || cells.some((cell, column) => cell !== "" && !names[column])) return false;
  return 2 * known.length > filled.length ||
    2 * known.length === filled.length && known.some(({ length }) => length > 1);
}

/** Whether units such as `T,K` or `step,counts` would pass for names, under a line that is not all names of quantities. */
export function mayBeNames(names: readonly string[], units: readonly string[]): boolean {
  const isName = (cell: string): boolean => /^(\p{L}\d?|\p{L}{4,}|min)$/u.test(cell) || !looksLikeUnit(cell);
  return units.length === names.length && units.every((cell) => cell !== "" && isName(cell)) &&
    !names.every((name) => QUANTITY.test(name));
}
