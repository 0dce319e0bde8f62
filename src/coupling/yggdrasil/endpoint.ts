/** The channels of one process, as its requests use them. */

import type { Channel } from "../../spec/mod.ts";
import type { Task } from "./activity.ts";
import type { Queue, Sink, Stamped } from "./queue.ts";
import type { Request, Service } from "./rpc.ts";

export interface Inlet {
  readonly options: Channel;
  /** The next message, null at the end, or undefined once a time-out in milliseconds has passed. */
  take(task: Task, thread: object, timeout?: number): Promise<Stamped | null | undefined>;
  /** A further message that is there already, if the process may be given it before it asks. */
  ahead?(): Stamped | undefined;
}

export interface Outlet {
  readonly options: Channel;
  put(message: Stamped, task: Task, thread: object): void | Promise<void>;
  end(): void;
  readonly isClosed: boolean;
}

export function inletOf(queue: Queue, options: Channel, isShared: boolean): Inlet {
  return {
    options,
    take: (task, _, timeout) => queue.take(task, timeout),
    ahead: isShared ? undefined : () => queue.poll(),
  };
}

export function outletOf(sink: Sink, options: Channel): Outlet {
  let isEnded = false;
  return {
    options,
    put: (message, task) => isEnded ? undefined : sink.put(message, task),
    end(): void {
      if (!isEnded) sink.end();
      isEnded = true;
    },
    get isClosed(): boolean {
      return isEnded || sink.isClosed;
    },
  };
}

/** What each thread has under way, oldest first. */
class ByThread<Item> extends Map<object, Item[]> {
  of(thread: object): Item[] {
    if (!this.has(thread)) this.set(thread, []);
    return this.get(thread)!;
  }
}

/** Answers come in the order of the requests, whichever of the server's processes gave them. */
export function clientEnds(service: Service, client: string): [Inlet, Outlet] {
  const awaited = new ByThread<Queue>();
  let isEnded = false;
  service.clients++;
  return [{
    options: {},
    async take(task, thread, timeout): Promise<Stamped | null | undefined> {
      const [reply] = awaited.of(thread);
      if (!reply) throw new Error(`it waits for an answer from ${service.name}, but has asked nothing`);
      const answer = await reply.take(task, timeout);
      if (answer !== undefined) awaited.of(thread).shift();
      return answer;
    },
  }, {
    options: {},
    put(message, task, thread): void | Promise<void> {
      const request = service.request(message, message.stamp, client);
      awaited.of(thread).push(request.reply);
      return service.requests.put(request, task)?.then(() => void (service.requests.isClosed && request.reply.end()));
    },
    end(): void {
      if (!isEnded) service.clientEnded(client);
      isEnded = true;
    },
    get isClosed(): boolean {
      return service.requests.isClosed;
    },
  }];
}

/**
 * What a server sends answers the oldest request that it has taken. `through` puts a channel's steps before a sink, and
 * `onEnd` is told how many it has answered.
 */
export function serverEnds(
  service: Service,
  options: { request: Channel; reply: Channel },
  through: (channel: Channel, sink: Sink) => Sink,
  onEnd: (answered: number) => void,
): [Inlet, Outlet] {
  const taken = new ByThread<Request>();
  let [isEnded, answered] = [false, 0];
  service.servers++;
  const stepped = async (channel: Channel, message: Stamped, task: Task): Promise<Stamped> => {
    const results: Stamped[] = [];
    await through(channel, { put: (result) => void results.push(result), end() {}, isClosed: false }).put(
      message,
      task,
    );
    if (results.length !== 1) {
      throw new Error(`its filters and transforms made ${results.length} messages of one call's`);
    }
    return results[0];
  };
  return [{
    options: options.request,
    async take(task, thread, timeout): Promise<Stamped | null | undefined> {
      const request = await service.requests.take(task, timeout);
      if (request) taken.of(thread).push(request);
      return request && options.request.steps ? await stepped(options.request, request, task) : request;
    },
  }, {
    options: options.reply,
    async put(message, task, thread): Promise<void> {
      const request = taken.of(thread).shift() ?? taken.values().find(({ length }) => length > 0)?.shift();
      if (!request) throw new Error("it sent an answer, but has no request to answer");
      answered++;
      request.reply!.push(options.reply.steps ? await stepped(options.reply, message, task) : message);
    },
    end(): void {
      if (isEnded) return;
      isEnded = true;
      service.serverEnded([...taken.values()].flat());
      onEnd(answered);
    },
    isClosed: false,
  }];
}
