import { Redis } from "npm:ioredis@6.2.0";
import { describeFailure, RunError } from "../../spec/mod.ts";
import type { RedisAddress } from "./address.ts";

/** Wall milliseconds between tries to connect again. */
export const RETRY = 250;
/** Wall milliseconds without an answer after which the server counts as gone. */
const PATIENCE = 5000;

/**
 * A connection that comes back by itself. While it is down a command fails at once, and none is ever sent twice, so
 * nothing piles up. Throws a RunError if the first try fails.
 */
export async function connect({ shown, options }: RedisAddress): Promise<Redis> {
  let [failure, wasUp]: [unknown, boolean] = [undefined, false];
  const redis = new Redis({
    ...options,
    protocol: 2,
    lazyConnect: true,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    connectTimeout: PATIENCE,
    socketTimeout: PATIENCE,
    disconnectTimeout: 0,
    retryStrategy: () => wasUp ? RETRY : null,
  });
  redis.on("error", (error) => failure ??= error);
  await redis.connect().catch((thrown) => failure ??= thrown);
  if (failure === undefined) {
    wasUp = true;
    return redis;
  }
  if (redis.status !== "end") redis.disconnect();
  const reason = describeFailure(failure) || (failure as { code?: string }).code;
  throw new RunError(`cannot use Redis at ${shown}: ${reason}`, { cause: failure });
}
