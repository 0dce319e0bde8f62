/** As much of XML as a workbook needs. A tree of a million rows would take gigabytes. */

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export function unescaped(xml: string): string {
  return xml.replace(/&(#x?)?(\w+);|_x([\dA-F]{4})_/g, (written, base, name, code) => {
    if (!base && !code) return ENTITIES[name] ?? written;
    return String.fromCodePoint(Math.min(parseInt(code ?? name, base === "#" ? 10 : 16) || 0, 0x10ffff));
  });
}

const patterns = new Map<string, RegExp>();

function patternOf(source: string, flags?: string): RegExp {
  if (!patterns.has(source)) patterns.set(source, new RegExp(source, flags));
  return patterns.get(source)!;
}

/** The attributes and content of each element of this name, whatever its prefix. None of those read here nests. */
export function elements(xml: string, name: string): IteratorObject<[attributes: string, content: string]> {
  const pattern = patternOf(`<(?:\\w+:)?${name}(?=[\\s/>])([^>]*?)(?:/>|>([^]*?)(?:</(?:\\w+:)?${name}>|$))`, "g");
  return xml.matchAll(pattern).map(([, attributes, content = ""]) => [attributes, content]);
}

export const attribute = (attributes: string, name: string): string | undefined =>
  patternOf(`[\\s:]${name}=(["'])(.*?)\\1`).exec(attributes)?.[2];

export function firstContent(xml: string, name: string): string | undefined {
  for (const [, content] of elements(xml, name)) return content;
}
