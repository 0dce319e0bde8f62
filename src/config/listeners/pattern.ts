/** A command's regular expression, over text in which each character is one byte. */
export interface Pattern {
  /** The arguments' names: "0" for the whole, the groups' numbers, and any names that they have. */
  readonly names: readonly string[];
  /** The match of all of the text. */
  whole(text: string): RegExpExecArray | null;
  /** The match at its start. */
  prefix(text: string): RegExpExecArray | null;
  /** Whether a longer text that starts like this could match. It may err towards true. */
  mayGrow(text: string): boolean;
}

/** Above any byte, so that it can stand for "whatever comes next". */
const MORE = "\uffff";

const TOKEN =
  /\\(?:x[\da-fA-F]{2}|k<\w+>|[1-9]\d*|c[a-zA-Z]|.)|\[(?:\\.|[^\]\\])*\]|\((?:\?(?:<?[=!]|<\w+>|[\w-]*:))?|\{\d+(?:,\d*)?\}|./gsu;
const NOT_ASCII = /[^\p{ASCII}]/gu;

const asBytes = (text: string): string => String.fromCharCode(...new TextEncoder().encode(text));

/** Python's spellings, and the classes that in JavaScript would take the byte A0 of a UTF-8 character for a space. */
const RESPELLED: Readonly<Record<string, string>> = {
  "\\A": "^",
  "\\Z": "$",
  "\\s": "[\\t-\\r ]",
  "\\S": "[^\\t-\\r ]",
};

/** A token that matches the UTF-8 bytes of what it matched. */
function overBytes(token: string): string {
  const wide = token.match(NOT_ASCII);
  if (!wide) return token;
  if (token[0] !== "[") return `(?:${asBytes(wide[0])})`;
  if (/^\[\^|[^\p{ASCII}]-[^\]]|[^[]-[^\p{ASCII}]/u.test(token)) {
    throw new SyntaxError("a class can list characters beyond ASCII, but not exclude them or range over them");
  }
  return `(?:${[token.replace(NOT_ASCII, ""), ...wide.map(asBytes)].join("|")})`;
}

/** Lets the text run out at any character: each may instead be MORE, or the end that follows it. */
function unfinished(tokens: readonly string[]): string {
  let insideLookaround = 0;
  return tokens.map((token) => {
    // What looks around, or back at a group, cannot be judged before the text is whole.
    if (insideLookaround > 0 || /^\(\?<?[=!]$/.test(token)) {
      insideLookaround += token === ")" ? -1 : /^\([^)]*$/.test(token) ? 1 : 0;
      return insideLookaround === 0 ? "(?:)" : "";
    }
    if (/^\\([1-9]|k<)/.test(token)) return "(?:[^]*)";
    if (/^(\\[bB]|[$^])$/.test(token)) return "";
    return /^(\([^)]*|[)|*+?]|\{\d.*)$/.test(token) ? token : `(?:${token}|${MORE}|$)`;
  }).join("");
}

/** Throws a SyntaxError that says what is wrong. Python's `(?P<name>…)` and a leading `(?i)` are understood. */
export function compilePattern(written: string, binary = false): Pattern {
  const flags = written.startsWith("(?i)") ? "si" : "s";
  const plain = written.replace(/^\(\?i\)/, "").replaceAll("(?P<", "(?<").replace(
    /\\\\|\\u([\da-fA-F]{4})/g,
    (all, code) => parseInt(code, 16) > 127 ? String.fromCharCode(parseInt(code, 16)) : all,
  );
  try {
    new RegExp(plain);
  } catch (thrown) {
    throw new SyntaxError((thrown as Error).message.replace(/^.*: /s, "").toLowerCase());
  }
  if (binary && /[\u0100-\uffff]/.test(plain)) throw new SyntaxError("it has a character that is more than one byte");
  const tokens = (plain.match(TOKEN) ?? []).map((token) => RESPELLED[token] ?? (binary ? token : overBytes(token)));
  const source = tokens.join("");
  const whole = new RegExp(`^(?:${source})$`, flags);
  const prefix = new RegExp(`^(?:${source})`, flags);
  const partial = new RegExp(`^(?:${unfinished(tokens)})$`, flags);
  const empty = new RegExp(`${source}|`).exec("")!;
  return {
    names: [...empty.keys()].map(String).concat(Object.keys(empty.groups ?? {})),
    whole: (text) => whole.exec(text),
    prefix: (text) => prefix.exec(text),
    mayGrow: (text) => partial.test(text + MORE),
  };
}
