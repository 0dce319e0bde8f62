/** `{NAME}`, `{NAME[KEY]}` or either with `:FORMAT`, in a protocol's text. */
export interface Field {
  /** An argument of the request, or else a signal. */
  readonly name: string;
  /** An entry of that value: the one that an argument names, or else this very one. */
  readonly key?: string;
  readonly format?: NumberFormat;
}

export type NumberFormat =
  /** As in Python: `[+][0][WIDTH][.PRECISION]` and a letter. */
  | { readonly kind: "text"; plus: boolean; zeros: boolean; width: number; precision?: number; letter: string }
  /** Such as `u16` or `f32le`; big-endian unless it says so. */
  | { readonly kind: "bytes"; type: "Uint" | "Int" | "Float"; bits: number; littleEndian: boolean };

export type Template = readonly (string | Field)[];

const BYTE_TYPES = { u: "Uint", i: "Int", f: "Float" } as const;

function parseFormat(text: string): NumberFormat {
  const bytes = /^([ui](?=8|16|32)|f(?=32|64))(8|16|32|64)(le)?$/.exec(text);
  if (bytes) {
    const type = BYTE_TYPES[bytes[1] as "u"];
    return { kind: "bytes", type, bits: Number(bytes[2]), littleEndian: bytes[3] !== undefined };
  }
  const [, plus, zeros, width, precision, letter] = /^(\+?)(0?)(\d{0,2})(?:\.(\d{1,2}))?([dfeEgxXs])$/.exec(text) ?? [];
  if (!letter) throw new SyntaxError(`"${text}" is not a format such as d, .3f, e, g, 04X, s, u16 or f32`);
  const digits = precision === undefined ? undefined : Number(precision);
  return { kind: "text", plus: plus !== "", zeros: zeros !== "", width: Number(width), precision: digits, letter };
}

/** Throws a SyntaxError that says what is wrong. */
export function parseTemplate(text: string): Template {
  return Array.from(text.matchAll(/\{\{|\}\}|\{([^{}]*)\}|[^{}]+|[{}]/g), ([piece, inside]): string | Field => {
    if (piece === "{{" || piece === "}}") return piece[0];
    if (piece === "{" || piece === "}") throw new SyntaxError(`a "${piece}" stands alone; write two to send one`);
    if (inside === undefined) return piece;
    const [, name, key, format] = /^([^[\]:"]+)(?:\[(.*)\])?(?::([^\]]*))?$/s.exec(inside) ?? [];
    if (!name) throw new SyntaxError(`${piece} names no argument or signal; write {{ and }} to send braces`);
    return { name, key, format: format === undefined ? undefined : parseFormat(format) };
  });
}

/** The `{NAME}` segments of a route's path. */
export function segmentNames(path: string): string[] {
  return Array.from(path.matchAll(/\{([^{}/]*)\}/g), ([, name]) => name);
}
