/** A fault in a file's content, from code that does not know the file's name. */
export class LineError extends Error {
  readonly line: number;
  readonly column?: number;
  /** How to mend it. */
  readonly hint?: string;

  constructor(line: number, message: string, { column, hint }: { column?: number; hint?: string } = {}) {
    super(message);
    [this.line, this.column, this.hint] = [line, column, hint];
  }
}
