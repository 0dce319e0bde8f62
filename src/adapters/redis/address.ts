import type { RedisOptions } from "npm:ioredis@6.2.0";
import { describeFailure, InputError } from "../../spec/mod.ts";

const HINT = "Give redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], or rediss://… for TLS.";
const DEFAULT_PORT = 6379;

/** redis-py's names, so that one URL serves BEC too. */
const TLS_FILES = new Map([["ssl_ca_certs", "ca"], ["ssl_certfile", "cert"], ["ssl_keyfile", "key"]]);

export interface RedisAddress {
  /** Without the password. */
  readonly shown: string;
  readonly options: Pick<RedisOptions, "host" | "port" | "db" | "username" | "password" | "tls">;
}

/** A lone % stands for itself, as in a password that was pasted in. */
const unescaped = (text: string): string =>
  text.replace(/(%[\da-f]{2})+/gi, (run) => new URLSearchParams(`a=${run}`).get("a")!);

function tlsFiles({ protocol, searchParams }: URL): Record<string, string> {
  return Object.fromEntries(Array.from(searchParams, ([name, path]) => {
    if (protocol !== "rediss:" || !TLS_FILES.has(name)) {
      throw new InputError(
        "the Redis URL has an option that it cannot take",
        `A rediss:// URL takes ${[...TLS_FILES.keys()].join(", ")}.`,
      );
    }
    try {
      return [TLS_FILES.get(name), Deno.readTextFileSync(path)];
    } catch (thrown) {
      throw new InputError(`cannot read ${path}, the Redis URL's ${name}: ${describeFailure(thrown)}`);
    }
  }));
}

/** Takes a URL, or BEC's `HOST:PORT`. Its errors never quote the text, which may hold a password. */
export function parseAddress(text: string, password?: string): RedisAddress {
  const url = URL.parse(text.includes("://") ? text : `redis://${text}`);
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname) || url.hash) {
    throw new InputError("that is no Redis URL", `${HINT} In a password, write / # ? as %2F %23 %3F.`);
  }
  const [port, db, files] = [Number(url.port || DEFAULT_PORT), Number(url.pathname.slice(1)), tlsFiles(url)];
  return {
    shown: `${url.protocol}//${url.hostname}:${port}${db ? `/${db}` : ""}`,
    options: {
      host: url.hostname.replace(/^\[(.*)\]$/, "$1"),
      port,
      db,
      username: unescaped(url.username) || undefined,
      password: unescaped(url.password) || password,
      tls: url.protocol === "rediss:" ? files : undefined,
    },
  };
}
