import { type Message, packClosing, packMessage } from "./messages.ts";

/** Past this, messages that have been fetched are forgotten, and only a snapshot of the program allows a resume. */
const MOST_KEPT_BYTES = 64 * 2 ** 20;
/** Messages that a program may fall behind by. */
const MOST_BACKLOG = 64;

/** Plain data, for checkpoints. A resumed program is sent again all that came after its snapshot, or after its start. */
export interface FeedState {
  /** The number of the first of `messages`. */
  first: number;
  messages: Uint8Array[];
  bytes: number;
  closed: boolean;
}

/** The devices' end of a conduit to one instance, which fetches each message when it is ready for it. */
export class Feed {
  readonly #state: FeedState;
  readonly #ends: readonly [sender: string, receiver: string];
  /** The number of the message that it gets next. */
  #cursor: number;
  #isOver = false;
  #onMessage?: () => void;
  #onRoom?: () => void;

  constructor(sender: string, receiver: string, state: FeedState, received: number) {
    this.#ends = [sender, receiver];
    this.#state = state;
    this.#cursor = received;
  }

  get sent(): number {
    return this.#state.first + this.#state.messages.length;
  }

  /** The instance has asked for a message that is not there. */
  get isAwaited(): boolean {
    return this.#onMessage !== undefined;
  }

  /** Gives a promise if the instance is too far behind for more. */
  send(message: Omit<Message, "number">): Promise<void> | undefined {
    const state = this.#state;
    const bytes = packMessage(...this.#ends, { ...message, number: this.sent });
    state.messages.push(bytes);
    state.bytes += bytes.length;
    if (state.bytes > MOST_KEPT_BYTES) this.forget(this.#cursor);
    this.#wake();
    return this.sent - this.#cursor > MOST_BACKLOG ? new Promise((resolve) => this.#onRoom = resolve) : undefined;
  }

  /** A run's end does not go into the state, since a resumed run goes on from there. */
  close(forGood: boolean): void {
    this.#state.closed ||= forGood;
    this.#isOver = true;
    this.#wake();
  }

  async fetch(hasMilestones: boolean): Promise<Uint8Array> {
    while (this.#cursor >= this.sent) {
      if (this.#state.closed || this.#isOver) return packClosing(...this.#ends, this.#cursor, hasMilestones);
      await new Promise<void>((resolve) => this.#onMessage = resolve);
    }
    const message = this.#state.messages[this.#cursor++ - this.#state.first];
    if (this.sent - this.#cursor <= MOST_BACKLOG) this.#onRoom?.();
    return message;
  }

  /** Drops the messages before this number. */
  forget(number: number): void {
    const state = this.#state;
    for (const { length } of state.messages.splice(0, number - state.first)) {
      state.bytes -= length;
      state.first++;
    }
  }

  #wake(): void {
    this.#onMessage?.();
    this.#onMessage = undefined;
  }
}
