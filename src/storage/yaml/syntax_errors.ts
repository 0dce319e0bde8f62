import type { YAMLError } from "npm:yaml@2.9.1";
import type { Place, Problem } from "../../spec/mod.ts";

const INDENTATION = "Keys of one mapping must start in the same column, and each needs a colon and a space after it.";

const HINTS: Partial<Record<YAMLError["code"], string>> = {
  BAD_INDENT: "Check the indentation, and that each [ and { above is closed.",
  BLOCK_AS_IMPLICIT_KEY: `${INDENTATION} Put a value that holds ": " in quotes.`,
  MULTILINE_IMPLICIT_KEY: INDENTATION,
  MISSING_CHAR: "Check the colons, commas, brackets and quotes on this line and the one above.",
  BAD_DQ_ESCAPE: "Put text with backslashes in single quotes.",
  BAD_SCALAR_START: "Put the value in quotes.",
};

/** Lines that other tools leave in a file. The parser may complain far from them. */
const FOREIGN_LINES = [
  [/^```/, "this is a Markdown fence, not YAML", "Remove the lines that start with ```."],
  [/^<{7} /, "a merge conflict starts here", "Keep one side, and remove the markers."],
] as const;

/** The parser's complaint in the user's terms. */
export function explainSyntaxError({ code, message }: YAMLError, at: Place, lines: readonly string[]): Problem {
  for (const [mark, message, hint] of FOREIGN_LINES) {
    const index = lines.findIndex((line) => mark.test(line));
    if (index < 0) continue;
    return { severity: "error", at: { ...at, line: index + 1, column: 1, text: lines[index] }, message, hint };
  }
  const near = lines.slice(Math.max(0, at.line! - 2), at.line! + 1);
  if (code === "TAB_AS_INDENT" || near.some((line) => /^ *\t\s*[^\s#]/.test(line))) {
    return { severity: "error", at, message: "YAML cannot be indented with tabs", hint: "Replace them with spaces." };
  }
  if (code === "RESOURCE_EXHAUSTION") return { severity: "error", at, message: "values are nested too deeply" };
  const hint = near.some((line) => /[\u00a0\u2018\u2019\u201c\u201d]/.test(line))
    ? "There are curly quotes or no-break spaces here, as a word processor leaves them. Type them again."
    : HINTS[code] ?? "Check the indentation and the punctuation here.";
  return {
    severity: "error",
    at,
    message: `this is not valid YAML: ${message[0].toLowerCase()}${message.slice(1)}`,
    hint,
  };
}
