import {
  type Alias,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseAllDocuments,
  type Scalar,
  type YAMLMap,
} from "npm:yaml@2.9.1";
import {
  InputError,
  isMapping,
  type Place,
  type Problems,
  refusal,
  type Sourced,
  sourced,
  sourcedMap,
} from "../../spec/mod.ts";
import { type ScalarRules, yaml12 } from "./scalars.ts";
import { explainSyntaxError } from "./syntax_errors.ts";

const MOST_DEPTH = 400;
const MOST_ALIASED_VALUES = 2_000_000;

export interface YamlRules {
  readonly scalars: ScalarRules;
  /** A peer that lets the last of two equal keys win gets a warning. "keep" leaves it to the dialect. */
  readonly repeatedKey: "error" | "warn" | "keep";
  /** Tags that the dialect acts on; they are left on the value. */
  readonly tags?: readonly string[];
}

const FALSE_INDENT = /^[\p{Zs}\u200b]/u;
const CORE_TAG = "tag:yaml.org,2002:";
const PLAIN_TAGS = /^(map|seq|set|omap|str|int|float|bool|null|python\/(tuple|list|dict|str|int|float|bool|none))$/;

/** A parsed file whose scalars are still text, since how they read depends on the dialect. */
export class YamlFile {
  readonly #file: string;
  readonly #lines: string[];
  readonly #counter = new LineCounter();
  readonly #root: Node | null;

  /** Throws an InputError if the text is not YAML. */
  constructor(file: string, text: string) {
    this.#file = file;
    this.#lines = text.split("\n");
    const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, lineCounter: this.#counter } as const;
    const documents = parseAllDocuments(text, options);
    // What follows a syntax error is mostly its echo.
    const [error] = documents.flatMap(({ errors }) => errors).sort((a, b) => a.pos[0] - b.pos[0]);
    if (error) throw new InputError([explainSyntaxError(error, this.#place(error.pos[0]), this.#lines)]);
    const filled = documents.filter(({ contents }) => contents && !(isScalar(contents) && contents.value === ""));
    if (filled.length > 1) {
      const message = "a second YAML document starts here, and a file holds one";
      throw refusal(this.#place(filled[1].range[0]), message, 'Remove the "---".');
    }
    this.#root = filled[0]?.contents ?? null;
  }

  /** Throws an InputError past a limit; lesser faults go to `problems`. */
  read(rules: YamlRules, problems: Problems): Sourced {
    const anchors = new Map<string, { value: Sourced; size: number }>();
    let values = 0;
    let aliased = 0;

    const follow = (alias: Alias, at: Place): Sourced => {
      const anchor = anchors.get(alias.source);
      if (!anchor) {
        throw refusal(
          at,
          `*${alias.source} refers to no anchor that ends above it`,
          "Put text that starts with * in quotes.",
        );
      }
      values += anchor.size;
      if ((aliased += anchor.size) > MOST_ALIASED_VALUES) {
        throw refusal(at, `aliases expand to more than ${MOST_ALIASED_VALUES} values`);
      }
      return anchor.value;
    };

    const mapping = (node: YAMLMap<Node, Node | null>, at: Place, depth: number): Sourced => {
      const parts = new Map<string, Sourced>();
      const inherited: [string, Sourced][] = [];
      for (const pair of node.items) {
        const key = convert(pair.key, at, depth);
        const name = key.spelling ?? "";
        // YAML takes these for the start of the key, which then stands at another level than it seems to.
        if (FALSE_INDENT.test(name) && isScalar(pair.key) && pair.key.type === "PLAIN") {
          const hint = "Web pages and word processors leave them. Replace them with plain spaces.";
          throw refusal(key.at!, "this line is indented with no-break or other special spaces", hint);
        }
        const part = { ...convert(pair.value, key.at!, depth), keyAt: key.at };
        if (key.parts) {
          problems.error(key.at, "a key must be text", "Put it in quotes.");
        } else if (name === "<<" && isScalar(pair.key) && pair.key.type === "PLAIN") {
          for (const base of Array.isArray(part.value) ? part.parts!.values() : [part]) {
            if (isMapping(base.value)) base.parts!.forEach((value, key) => inherited.push([key, value]));
            else problems.error(key.at, '"<<" takes a mapping, or a list of them');
          }
        } else if (rules.repeatedKey === "keep") {
          parts.set(name, { ...part, repeats: parts.get(name) });
        } else {
          if (parts.has(name)) {
            const message = `"${name}" is given twice, first on line ${parts.get(name)!.keyAt?.line}`;
            problems[rules.repeatedKey](
              key.at,
              message,
              rules.repeatedKey === "warn" ? "The last one counts." : "Remove or rename one.",
            );
          }
          parts.set(name, part);
        }
      }
      for (const [name, part] of inherited) if (!parts.has(name)) parts.set(name, part);
      return sourcedMap(parts, at);
    };

    const convert = (node: Node | null, near: Place, depth: number): Sourced => {
      if (!node) return { value: null, at: near };
      const at = this.#place(node.range![0]);
      if (depth > MOST_DEPTH) throw refusal(at, `values are nested more than ${MOST_DEPTH} deep`);
      if (isAlias(node)) return follow(node, at);
      const before = values++;
      const core = node.tag?.startsWith(CORE_TAG) ? node.tag.slice(CORE_TAG.length) : undefined;
      let result: Sourced;
      if (isMap(node)) {
        result = mapping(node as YAMLMap<Node, Node | null>, at, depth + 1);
        if (core === "set") result = sourced([...result.parts!.keys()], at);
      } else if (isSeq(node)) {
        const items = node.items.map((item) => convert(item as Node, at, depth + 1));
        result = {
          value: items.map(({ value }) => value),
          at,
          parts: new Map(items.map((item, index) => [String(index), item])),
        };
      } else {
        result = scalar(node, core, rules.scalars, at);
      }
      if (node.tag && rules.tags?.includes(node.tag)) {
        result = { ...result, tag: node.tag };
      } else if (node.tag && node.tag !== "!" && !PLAIN_TAGS.test(core ?? "")) {
        problems.error(
          at,
          `the tag ${core ? `!!${core}` : node.tag} is not supported`,
          "A file holds plain data, and never runs code.",
        );
      }
      if (node.anchor) anchors.set(node.anchor, { value: result, size: values - before });
      return result;
    };

    return convert(this.#root, { file: this.#file, line: 1, column: 1 }, 0);
  }

  #place(offset: number): Place {
    const { line, col } = this.#counter.linePos(offset);
    return { file: this.#file, line, column: col, text: this.#lines[line - 1] };
  }
}

function scalar(node: Scalar, tag: string | undefined, rules: ScalarRules, at: Place): Sourced {
  const source = node.source ?? String(node.value);
  // Dialects that tell ints from floats go by the spelling.
  const spelling = tag?.endsWith("float") && /^[-+]?\d+$/.test(source) ? `${source}.0` : source;
  const isText = tag ? tag.endsWith("str") : node.type !== "PLAIN" || node.tag === "!";
  if (isText) return { value: spelling, at, spelling };
  const value = rules(spelling);
  return { value: tag && typeof value === "string" ? yaml12(spelling) : value, at, spelling };
}
