import type { JsonLinesParams } from "../devices/mod.ts";
import type { Device } from "../kernel/mod.ts";
import { isFrame } from "../signals/mod.ts";
import { formatDuration, isMapping, NS_PER_SECOND, suggest, timerDelay } from "../spec/mod.ts";
import { pixelsOf } from "../storage/mod.ts";
import { prepareLaunch } from "./launch/mod.ts";
import type { Instance, Roster } from "./launch/roster.ts";
import type { Runner, RunnerContext } from "./programs.ts";

const MOST_CHARACTERS = 2 ** 28;
const ANSWER_KEYS = ["outputs", "state", "wake_in"];
/** Wall milliseconds for a program to end once its input has. */
const TO_LEAVE = 2000;

function plain(_key: string, value: unknown): unknown {
  if (isFrame(value) && !Array.isArray((value as { data?: unknown }).data)) {
    return { shape: value.shape, dtype: value.dtype, data: Array.from(pixelsOf(value)) };
  }
  return ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
}

function parseAnswer(line: string): Record<string, unknown> {
  let answer: unknown;
  try {
    answer = JSON.parse(line);
  } catch {
    // It is told below, like any other line that is no answer.
  }
  if (!isMapping(answer)) {
    const hint = /^\s*\{.*[:,[]\s*-?(nan|inf|infinity)\s*[,\]}]/i.test(line)
      ? "JSON has no NaN or infinity."
      : "Anything else belongs on stderr.";
    throw new Error(`its answer is not a JSON object: ${line.slice(0, 200)}\n${hint}`);
  }
  const odd = Object.keys(answer).find((key) => !ANSWER_KEYS.includes(key));
  if (odd !== undefined) throw new Error(`its answer has the key "${odd}". ${suggest(odd, ANSWER_KEYS, "Known keys")}`);
  return answer;
}

/** One program, which answers each line with a line. */
class Conversation {
  readonly #roster: Roster;
  readonly #instance: Instance;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: ReadableStreamDefaultReader<string>;
  #unread = "";

  constructor(name: string, params: JsonLinesParams, roster: Roster) {
    this.#roster = roster;
    const instance = this.#instance = roster.enrol(name);
    instance.unfinished = "left before the run was over";
    const request = prepareLaunch(params, roster.folderOf(instance), { PYTHONUNBUFFERED: "1" });
    const { child } = roster.launch(instance, { ...request, piped: true });
    this.#input = child.stdin.getWriter();
    this.#output = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  }

  /** `timeout` is in nanoseconds of wall time; 0 for none. */
  async ask(request: string, timeout: number): Promise<string> {
    // It would be taken for the answer to this request, and each answer after it would be one late.
    const surplus = this.#unread.trim().slice(0, 200).split("\n")[0];
    if (surplus) throw new Error(`it wrote more than one line for a request: ${surplus}`);
    // A program that has gone is told of by its exit.
    this.#input.write(new TextEncoder().encode(`${request}\n`)).catch(() => {});
    const late = Promise.withResolvers<never>();
    const giveUp = (): void =>
      late.reject(
        new Error(`it did not answer in ${formatDuration(timeout)}. Does it flush its output after each line?`),
      );
    const timer = timeout > 0 ? setTimeout(giveUp, timerDelay(timeout)) : undefined;
    try {
      return await Promise.race([this.#readLine(), late.promise]);
    } finally {
      clearTimeout(timer);
    }
  }

  end(): void {
    this.#instance.unfinished = undefined;
    this.#input.close().catch(() => {});
    this.#roster.dismiss(this.#instance, TO_LEAVE);
  }

  async #readLine(): Promise<string> {
    for (let latest = this.#unread; !latest.includes("\n");) {
      const { value, done } = await this.#output.read();
      if (done) {
        await new Promise((resolve) => setTimeout(resolve, TO_LEAVE));
        throw new Error("it closed its output");
      }
      this.#unread += latest = value;
      if (this.#unread.length > MOST_CHARACTERS) throw new Error("its answer is above the limit of 256 MiB");
    }
    const end = this.#unread.indexOf("\n");
    const line = this.#unread.slice(0, end);
    this.#unread = this.#unread.slice(end + 1);
    if (this.#instance.state === "starting") this.#instance.state = "running";
    return line.trim() === "" ? this.#readLine() : line;
  }
}

/** Runs the components of the type `json-lines`. What they remember comes back to them, so checkpoints hold it. */
export class JsonLines implements Runner {
  readonly #conversations = new Map<string, Conversation>();

  constructor({ spec, roster }: RunnerContext) {
    for (const { name, type, params, unavailable } of spec.components.values()) {
      if (type !== "json-lines" || unavailable) continue;
      this.#conversations.set(name, new Conversation(name, params as JsonLinesParams, roster));
    }
  }

  async update(name: string, { params, state, inputs, outputs, time, wakeIn }: Device): Promise<void> {
    const { outputs: names, params: given, timeout } = params as JsonLinesParams;
    const request = { time: time / NS_PER_SECOND, inputs: { ...inputs }, params: given, state: state.kept };
    const answer = parseAnswer(await this.#conversations.get(name)!.ask(JSON.stringify(request, plain), timeout));
    const { outputs: sent = {}, wake_in: delay = null } = answer;
    if (!isMapping(sent)) throw new Error('"outputs" in its answer must be an object');
    for (const [port, value] of Object.entries(sent)) {
      if (!names.includes(port)) throw new Error(`it sent on "${port}". ${suggest(port, names, "Its outputs")}`);
      outputs[port] = value;
    }
    if ("state" in answer) state.kept = answer.state;
    if (typeof delay === "number") wakeIn(delay * NS_PER_SECOND);
    else if (delay !== null) throw new Error('"wake_in" in its answer must be a number of seconds');
  }

  finish(): void {
    for (const conversation of this.#conversations.values()) conversation.end();
  }
}
