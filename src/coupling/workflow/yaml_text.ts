import { Document, isScalar, visit } from "npm:yaml@2.9.1";
import type { SettingValue } from "../../spec/mod.ts";

/** A number that is written as a float, whole or not. */
class Float {
  constructor(readonly value: number) {}
}

/** As every YAML reader takes it for a float: with a point, and with a sign in any exponent. */
export function spellFloat(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? ".nan" : value > 0 ? ".inf" : "-.inf";
  return Object.is(value, -0) ? "-0.0" : String(value).replace(/^(-?\d+)(?=e|$)/, "$1.0");
}

/** Settings as `yamlText` needs them to keep `1` and `1.0` apart. */
export function settingsForYaml(settings: Iterable<readonly [string, SettingValue]>): Map<string, unknown> {
  const marked = (value: SettingValue): unknown =>
    typeof value === "number" ? new Float(value) : Array.isArray(value) ? value.map(marked) : value;
  return new Map(Array.from(settings, ([name, value]) => [name, marked(value)]));
}

/** YAML that means the same by the rules of 1.1, of 1.2 and of yMMSL, which are some of each. */
export function yamlText(content: unknown): string {
  const document = new Document(content, {
    aliasDuplicateObjects: false,
    compat: "yaml-1.1",
    customTags: [{
      tag: "tag:yaml.org,2002:float",
      default: true,
      identify: (value) => value instanceof Float,
      resolve: (text: string) => text,
      stringify: ({ value }) => spellFloat((value as Float).value),
    }],
  });
  visit(document, {
    Seq: (_, list) => void (list.flow = list.items.every((item) => isScalar(item) && !/\s/.test(`${item.value}`))),
    Scalar(_, scalar): void {
      // yMMSL takes whatever starts like a number for one, and some characters for the end of a line.
      const isRisky = typeof scalar.value === "string" &&
        /^[-+]?[\d.]|^(=|<<)$|[\t\x85\u2028\u2029]/.test(scalar.value);
      if (isRisky) scalar.type = "QUOTE_DOUBLE";
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
