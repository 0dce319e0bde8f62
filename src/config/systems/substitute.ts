import { isMapping, type Sourced, sourcedMap } from "../../spec/mod.ts";

/** In an entry with `copies`, this name stands for the copy's number. */
export const INDEX = "index";

const WHOLE = /^\$(?:([a-zA-Z_]\w*)|\{([a-zA-Z_]\w*)\})$/;
const WITHIN = /\$\$|\$\{([a-zA-Z_]\w*)\}/g;

/** Undefined leaves the name as it is written. */
type LookUp = (name: string, where: Sourced) => Sourced | undefined;

const spell = ({ value, spelling }: Sourced): string =>
  typeof value === "string" ? value : spelling ?? JSON.stringify(value);

function fillText(node: Sourced, text: string, lookUp: LookUp, inVector: boolean): Sourced {
  const find = (name: string): Sourced | undefined => inVector && name === INDEX ? undefined : lookUp(name, node);
  const whole = WHOLE.exec(text);
  if (whole) return { ...find(whole[1] ?? whole[2]) ?? node, keyAt: node.keyAt };
  const value = text.replace(WITHIN, (written, name?: string) => {
    if (name === undefined) return inVector ? written : "$";
    const found = find(name);
    return found ? spell(found) : written;
  });
  return { ...node, value, spelling: value };
}

/** `path` holds the two keys above the node. */
function fill(node: Sourced, lookUp: LookUp, inVector: boolean, path: readonly string[]): Sourced {
  if (typeof node.value === "string") return fillText(node, node.value, lookUp, inVector);
  if (!node.parts) return node;
  const isVector = path.length === 2 && path[0] === "devices" && node.parts.has("copies");
  const parts = new Map(Array.from(node.parts, ([key, part]) => [
    key,
    fill(part, lookUp, inVector || isVector && key !== "copies", [...path.slice(-1), key]),
  ]));
  // A table's units and key go with the very list, so one that has not changed is kept.
  if (parts.entries().every(([key, { value }]) => Object.is(value, node.parts!.get(key)!.value))) {
    return { ...node, parts };
  }
  const value = isMapping(node.value) ? sourcedMap(parts).value : Array.from(parts.values(), ({ value }) => value);
  return { ...node, value, parts };
}

/**
 * `$NAME` as a whole value is that name's value, `${NAME}` in a text is its spelling, and `$$` is a `$`. In a device
 * with `copies` further in, `$index` and `$$` are left for the time when it is copied.
 */
export function substitute(node: Sourced, lookUp: LookUp): Sourced {
  return fill(node, lookUp, false, []);
}
