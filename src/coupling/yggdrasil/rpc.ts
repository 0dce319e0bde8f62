import type { Message } from "../../storage/mod.ts";
import { Queue, type Stamped } from "./queue.ts";

export interface Request extends Stamped {
  readonly client: string;
  /** Without it, this says that the client has ended. */
  readonly reply?: Queue;
}

/** The requests for one server, from all its clients to all its processes. */
export class Service {
  readonly requests: Queue<Request>;
  clients = 0;
  servers = 0;

  /** `followsClients` if the server wants to hear of each client's end. */
  constructor(readonly name: string, clientNames: readonly string[], readonly followsClients: boolean) {
    this.requests = new Queue(`a request to ${name}`, clientNames);
  }

  /** A request, with the queue that its answer will come in. That ends at once if the server is gone. */
  request(message: Message, stamp: number, client: string): Request & { reply: Queue } {
    const reply = new Queue(`an answer from ${this.name}`, [this.name]);
    if (this.requests.isClosed) reply.end();
    return { ...message, stamp, client, reply };
  }

  clientEnded(client: string): void {
    if (this.followsClients) this.requests.push({ value: null, stamp: 0, client });
    if (--this.clients === 0) this.requests.end();
  }

  serverEnded(unanswered: readonly Request[]): void {
    for (const { reply } of [...unanswered, ...--this.servers === 0 ? this.requests.close() : []]) reply?.end();
  }
}
