/** The numbers of the entries `STEM_NUMBER` in a folder, whatever their extensions, highest first. */
export function numbersIn(folder: string, stem: string): number[] {
  const pattern = new RegExp(`^${stem}_(\\d{1,9})(\\.|$)`, "i");
  const numbers = Array.from(Deno.readDirSync(folder), ({ name }) => Number(pattern.exec(name)?.[1]));
  return [...new Set(numbers.filter(Number.isFinite))].sort((a, b) => b - a);
}

export function highestNumber(folder: string, stem: string): number {
  return numbersIn(folder, stem)[0] ?? 0;
}

/** Creates an empty file, unless the path is taken. */
export function createIfFree(path: string): boolean {
  try {
    Deno.openSync(path, { write: true, createNew: true }).close();
    return true;
  } catch (thrown) {
    if (thrown instanceof Deno.errors.AlreadyExists) return false;
    throw thrown;
  }
}
