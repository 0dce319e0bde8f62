import { Redis } from "npm:ioredis@6.2.0";
import { describeFailure, RunError } from "../../spec/mod.ts";
import type { RedisAddress } from "./address.ts";

/** Wall milliseconds between tries to connect again. */
export const RETRY = 250;
/** Wall milliseconds without an answer after which the server counts as gone. */
const PATIENCE = 5000;

/** The reason, and on a further line how to mend it. `connected` is set once any TLS handshake has been made. */
function explain(failure: unknown, tls: boolean, connected: boolean): string {
  const reason = describeFailure(failure) || String(Object(failure).code);
  const silent = `it does not answer within ${PATIENCE / 1000} s`;
  const hungUp = /EPIPE|ECONNRESET|Connection is closed|disconnected/.test(reason);
  if (/^(NOAUTH|WRONGPASS)/.test(reason)) {
    return `${reason}\n  A password stands after a colon: redis://:PASSWORD@HOST.`;
  }
  if (/^Socket timeout/.test(reason)) return silent;
  if (!tls) {
    return hungUp ? `it hangs up on a connection without TLS\n  If that port has TLS, write rediss://.` : reason;
  }
  if (/self-signed|unable to (verify|get)/.test(reason)) {
    return `${reason}\n  Name the certificate of its authority with ?ssl_ca_certs=FILE.`;
  }
  if (/unsupported protocol|key values mismatch/i.test(reason)) {
    return `${reason}\n  Check that ssl_keyfile is the key of ssl_certfile.`;
  }
  if (connected && (hungUp || /alert/i.test(reason))) {
    return "it hangs up after the TLS handshake\n  If it wants a certificate, add ?ssl_certfile=FILE&ssl_keyfile=FILE.";
  }
  const noTls = hungUp || /ETIMEDOUT|wrong version|corrupt message/i.test(reason);
  return noTls ? "it does not answer the TLS handshake\n  If that port has no TLS, write redis://." : reason;
}

/**
 * A connection that comes back by itself. While it is down a command fails at once, and none is ever sent twice, so
 * nothing piles up. Throws a RunError if the first try fails.
 */
export async function connect({ shown, options }: RedisAddress): Promise<Redis> {
  let [failure, connected, wasUp]: [unknown, boolean, boolean] = [undefined, false, false];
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
  redis.on("connect", () => {
    connected = true;
    // The library hears only a socket's first error. A TLS socket has further ones, which would end the process.
    redis.stream.on("error", () => {});
  });
  await redis.connect().catch((thrown) => failure ??= thrown);
  if (failure === undefined) {
    wasUp = true;
    return redis;
  }
  if (redis.status !== "end") redis.disconnect();
  const reason = explain(failure, options.tls !== undefined, connected);
  throw new RunError(`cannot use Redis at ${shown}: ${reason}`, { cause: failure });
}
