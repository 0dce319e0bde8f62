/** For text in fixed columns, where a tab is an editor's way of writing the blanks. */
export function withoutTabs(line: string): string {
  return line.includes("\t")
    ? line.split("\t").reduce((left, next) => left.padEnd((left.length | 7) + 1) + next)
    : line;
}
