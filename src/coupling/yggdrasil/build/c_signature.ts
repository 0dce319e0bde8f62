/** Finds a function in C or C++ source, and reads its parameters. */

export interface Parameter {
  readonly name: string;
  /** Without `const`, stars and `&`. */
  readonly type: string;
  /** Stars, with an empty pair of square brackets as one. */
  readonly depth: number;
  /** The square brackets of an array of a fixed size. */
  readonly bounds: string;
  readonly isReference: boolean;
  readonly isConst: boolean;
  /** C++'s default value. */
  readonly fallback?: string;
}

export interface Signature {
  readonly returns: Parameter;
  readonly parameters: readonly Parameter[];
  /** The source from its opening brace to the next that closes at the start of a line. */
  readonly body: string;
}

const TEXT_TYPES = /\b(string|bytes|unicode)_t\b/;

function parameterOf(text: string): Parameter {
  const [declaration, fallback] = text.split(/=([^]*)/);
  const [, before, name, brackets] = /^([^]*?)\b([A-Za-z_]\w*)[\s)]*((?:\[[^\]]*\]\s*)*)$/.exec(declaration) ?? [];
  if (!before?.trim()) throw new Error(`the parameter "${text.trim()}" has no name`);
  const type = before.replace(TEXT_TYPES, "char*");
  const isOpen = /^\[\s*\]\s*$/.test(brackets);
  return {
    name,
    type: type.replace(/\b(const|restrict|register)\b|[*&(]/g, " ").replace(/\s+/g, " ").trim(),
    depth: type.split("*").length - 1 + Number(isOpen),
    bounds: isOpen ? "" : brackets.trim(),
    isReference: type.includes("&"),
    isConst: /\bconst\b/.test(type),
    fallback,
  };
}

function splitAtCommas(list: string): string[] {
  const texts = [""];
  let depth = 0;
  for (const letter of list) {
    depth += Number("<({".includes(letter)) - Number(">)}".includes(letter));
    if (letter === "," && depth === 0) texts.push("");
    else texts[texts.length - 1] += letter;
  }
  return texts.filter((text) => !/^\s*(void)?\s*$/.test(text));
}

/** Of its definition, or else of its first declaration. The return value is named `ygg_returned`. */
export function signatureOf(source: string, qualified: string): Signature | undefined {
  if (!/^(\w+::)*\w+$/.test(qualified)) return undefined;
  const name = String.raw`(?:\w+::)*${qualified.split("::").at(-1)}`;
  const code = source.replace(/\/\*[^]*?\*\/|\/\/.*|^\s*#(.*\\\n)*.*|"(\\.|[^"\\\n])*"/gm, " ");
  const list = String.raw`\(((?:[^()]|\([^()]*\))*)\)`;
  const trailing = String.raw`(?:noexcept\s*)?(?:->([\w\s:<>,*&]+))?`;
  const pattern = new RegExp(String.raw`(?:^|[;{}])([\w\s:<>,*&]*[\s*&])${name}\s*${list}\s*${trailing}[{;]`, "g");
  const found = [...code.matchAll(pattern)].filter(([, type]) => /\w/.test(type) && !/\b(return|else)\b/.test(type));
  const match = found.find(([all]) => all.endsWith("{")) ?? found.at(0);
  return match && {
    returns: parameterOf(`${(match[3] ?? match[1]).replace(/\b(static|inline|extern)\b/g, "")} ygg_returned`),
    parameters: splitAtCommas(match[2]).map(parameterOf),
    body: code.slice(match.index + match[0].length).split("\n}")[0],
  };
}
