import { type Candidate, LONGEST, longest, mayGrow, type Request, whole } from "./matching.ts";

/** Wall milliseconds to wait for more: after what could be a whole command, and in the middle of one. */
const [SHORT_WAIT, LONG_WAIT] = [300, 1500];

const BLANKS = /^[ \t\r\n\v\f]+/;
const LINE_END = /[\r\n]/;

function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && " \t\r\n\v\f".includes(text[end - 1])) end--;
  return text.slice(0, end);
}

/**
 * Cuts what one client sends into commands, however it arrives: joined, split, or with no line ends. Text here has one
 * character for each byte. A command ends at a line end, or where no pattern could go on, or after a pause.
 */
export class Framer<Command extends Candidate> {
  /** Wall milliseconds after which, if nothing more has come, `next(true)` has something to settle. */
  patience: number | undefined;
  readonly #texts: readonly Command[];
  readonly #binaries: readonly Command[];
  readonly #terminator: string | undefined;
  #buffer = "";
  /** Where in the buffer one read ended and the next began. */
  #seams: number[] = [];
  #found: Request<Command>[] = [];
  /** The client has shown that it sends no line ends, so a whole command is not held for more. */
  #bare = false;
  /** The line end of the last command may still come. */
  #unended = false;
  /** The rest of a line that was too long is being thrown away. */
  #skipping = false;

  constructor(commands: readonly Command[], terminator?: string) {
    this.#texts = commands.filter(({ binary }) => !binary);
    this.#binaries = commands.filter(({ binary }) => binary);
    this.#terminator = terminator;
  }

  push(bytes: string): void {
    if (this.#buffer !== "" && !this.#skipping) this.#seams.push(this.#buffer.length);
    this.#buffer += bytes;
  }

  /** The next command, if there is one yet. `paused` says that the client has stopped sending. */
  next(paused = false): Request<Command> | undefined {
    this.patience = undefined;
    if (this.#found.length > 0) return this.#found.pop();
    if (this.#skipping && !this.#skip(paused)) return undefined;
    if (this.#terminator !== undefined) return this.#terminated(this.#terminator, paused);
    while (this.#buffer !== "") {
      const binary = this.#binaries.length > 0 ? this.#binary(paused) : undefined;
      if (binary || this.patience) return binary;
      if (this.#texts.length === 0) return this.#take(this.#buffer.length);
      const blanks = BLANKS.exec(this.#buffer)?.[0];
      if (blanks === undefined) return this.#text(paused);
      const endsLine = blanks.includes("\n");
      const isEmptyLine = endsLine && !this.#unended && blanks.length === this.#buffer.length;
      const request = this.#take(blanks.length);
      this.#unended = !endsLine;
      if (LINE_END.test(blanks)) this.#bare = false;
      if (isEmptyLine) return request;
    }
    return undefined;
  }

  #take(length: number, request?: Request<Command>): Request<Command> {
    request ??= { bytes: this.#buffer.slice(0, Math.min(length, LONGEST)) };
    this.#buffer = this.#buffer.slice(length);
    if (this.#seams.length > 0) this.#seams = this.#seams.map((seam) => seam - length).filter((seam) => seam > 0);
    this.#unended = true;
    return request;
  }

  #wait(patience: number): undefined {
    this.patience = patience;
  }

  #overflow(): Request<Command> {
    this.#skipping = true;
    return this.#take(this.#buffer.length);
  }

  #skip(paused: boolean): boolean {
    const terminator = this.#terminator;
    const end = terminator === undefined ? this.#buffer.search(LINE_END) : this.#buffer.indexOf(terminator);
    // A terminator may itself be split.
    if (end < 0) this.#buffer = paused || !terminator ? "" : this.#buffer.slice(-terminator.length);
    else this.#take(end + (terminator?.length ?? 0));
    this.#skipping = end < 0 && !paused;
    if (this.#skipping) this.#wait(LONG_WAIT);
    return !this.#skipping;
  }

  #terminated(terminator: string, paused: boolean): Request<Command> | undefined {
    const first = this.#buffer.indexOf(terminator);
    if (first < 0) return this.#buffer.length > LONGEST ? this.#overflow() : undefined;
    const line = this.#buffer.slice(0, first);
    let request = whole(this.#binaries, line) ?? whole(this.#texts, trimEnd(line.replace(BLANKS, "")));
    let end = first;
    // A binary command may hold the terminator's bytes as data.
    while (!request && mayGrow(this.#binaries, this.#buffer.slice(0, end))) {
      end = this.#buffer.indexOf(terminator, end + 1);
      if (end < 0 && !paused && this.#buffer.length <= LONGEST) return this.#wait(LONG_WAIT);
      if (end < 0) break;
      request = whole(this.#binaries, this.#buffer.slice(0, end));
    }
    return this.#take((request ? end : first) + terminator.length, request);
  }

  #binary(paused: boolean): Request<Command> | undefined {
    const request = longest(this.#binaries, this.#buffer, 0);
    const isAll = request?.bytes.length === this.#buffer.length;
    if (mayGrow(this.#binaries, this.#buffer) && !(isAll && this.#bare)) {
      if (!paused) return this.#wait(isAll ? SHORT_WAIT : LONG_WAIT);
      this.#bare = true;
    }
    return request && this.#take(request.bytes.length, request);
  }

  #text(paused: boolean): Request<Command> | undefined {
    const end = this.#buffer.search(LINE_END);
    const line = end < 0 ? this.#buffer : this.#buffer.slice(0, end);
    const open = end < 0 && !paused;
    if (end < 0 && paused) this.#bare = true;
    const exact = whole(this.#texts, trimEnd(line));
    if (open && !(exact && this.#bare) && mayGrow(this.#texts, line)) return this.#wait(exact ? SHORT_WAIT : LONG_WAIT);
    if (exact) return this.#take(line.length, exact);
    if (this.#splitJoined(line, open)) return this.#found.pop();
    if (end >= 0) return this.#take(end);
    if (line.length > LONGEST) return this.#overflow();
    return this.#bare ? this.#splitAtSeam(line) : this.#wait(SHORT_WAIT);
  }

  /** Without line ends, an unknown command and its neighbour can be told apart only by how they were sent. */
  #splitAtSeam(line: string): Request<Command> {
    const between = (from: number, to?: number) => whole(this.#texts, trimEnd(line.slice(from, to)));
    const seams = this.#seams;
    const seam = seams.findLast((seam) => between(0, seam)) ??
      seams.find((seam, index) => between(seam, seams[index + 1]));
    return seam === undefined ? this.#take(line.length) : this.#take(seam, between(0, seam));
  }

  /** Takes commands that follow each other with no line end between, if the line holds nothing else. */
  #splitJoined(line: string, open: boolean): boolean {
    const requests: Request<Command>[] = [];
    let [last, at] = [0, 0];
    for (let request; (request = longest(this.#texts, line, at));) {
      requests.push(request);
      [last, at] = [at, at + request.bytes.length];
      while (line[at] === " " || line[at] === "\t") at++;
    }
    if (open && mayGrow(this.#texts, line.slice(last))) {
      requests.pop();
      at = last;
    } else if (at < line.length && !(open && mayGrow(this.#texts, line.slice(at)))) return false;
    if (requests.length === 0) return false;
    this.#take(at);
    this.#found = requests.reverse();
    return true;
  }
}
