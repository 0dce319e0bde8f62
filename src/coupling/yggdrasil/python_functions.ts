import type { Message } from "../../storage/mod.ts";
import { describeExit, type Launched } from "../launch/mod.ts";
import { type Framed, framed, FrameReader, messageIn, writeFrame } from "./framing.ts";

interface Process {
  readonly launched: Launched;
  readonly input: WritableStreamDefaultWriter<Uint8Array>;
  readonly output: ReadableStreamBYOBReader;
}

/** Calls the users' Python functions in one process, which starts at the first call. */
export class PythonFunctions {
  readonly #launch: () => Launched;
  readonly #frames = new FrameReader();
  #process: Process | undefined;
  #last: Promise<unknown> = Promise.resolve();

  constructor(launch: () => Launched) {
    this.#launch = launch;
  }

  /** `name` is `FILE.py:NAME` or `MODULE:NAME`. A filter is tried again without units; an aggregate is given a series. */
  call(name: string, args: readonly Message[], role: "plain" | "filter" | "aggregate" = "plain"): Promise<Message> {
    const result = this.#last.then(() => this.#exchange([name, role, args.map(framed)]));
    this.#last = result.catch(() => {});
    return result;
  }

  async #exchange(request: Framed): Promise<Message> {
    if (!this.#process) {
      const launched = this.#launch();
      const { stdin, stdout } = launched.child;
      this.#process = { launched, input: stdin.getWriter(), output: stdout.getReader({ mode: "byob" }) };
    }
    const { launched, input, output } = this.#process;
    // If it has died, the read below tells why.
    await input.write(writeFrame(request)).catch(() => {});
    while (true) {
      const reply = this.#frames.next();
      if (reply !== undefined) return messageIn(reply);
      const { room } = this.#frames;
      const { value, done } = await output.read(new Uint8Array(Math.min(room.length, 1 << 16)));
      if (done) throw new Error(`Python ${describeExit(await launched.exited, launched.log)}`);
      room.set(value);
      this.#frames.fill(value.length);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#process?.input.close(), this.#process?.output.cancel()]);
  }
}
