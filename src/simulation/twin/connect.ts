import { InputError, isMapping, type Problem } from "../../spec/mod.ts";
import type { SignalHandle } from "./signal_handle.ts";

/** Addresses, in mappings and lists nested to any depth. */
export type Addresses = string | readonly Addresses[] | { readonly [key: string]: Addresses };

export type Connected<Tree> = Tree extends string ? SignalHandle
  : { readonly [Key in keyof Tree]: Connected<Tree[Key]> };

/** The same tree with a handle for each address. Throws one InputError that shows every failure in its place. */
export function connect<const Tree extends Addresses>(
  tree: Tree,
  handleOf: (address: string) => SignalHandle,
): Connected<Tree> {
  const problems: Problem[] = [];
  const lines: string[] = [];
  const walk = (node: Addresses, path: readonly string[]): unknown => {
    if (typeof node !== "string") {
      const entries = Object.entries(node).map(([key, part]) => {
        const heading = lines.push(`${"  ".repeat(path.length + 1)}${key}:`);
        const before = problems.length;
        const connected = walk(part, [...path, key]);
        if (problems.length === before) lines.length = heading - 1;
        return [key, connected] as const;
      });
      return isMapping(node) ? Object.fromEntries(entries) : entries.map(([, connected]) => connected);
    }
    try {
      return handleOf(node);
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      const [problem] = thrown.problems;
      problems.push({ ...problem, at: { file: path.join(".") } });
      lines.push(`${lines.pop() ?? " "} ${problem.message}. ${problem.hint ?? ""}`.trimEnd());
      return undefined;
    }
  };
  const connected = walk(tree, []);
  if (problems.length === 0) return connected as Connected<Tree>;
  throw Object.assign(new InputError(problems), { message: ["not connected:", ...lines].join("\n") });
}
