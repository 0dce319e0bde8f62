import { positiveDuration, z } from "../../spec/mod.ts";

export const METHODS = ["get", "put", "post", "patch", "delete"] as const;
const RECORD_TYPES = ["ai", "ao", "bi", "bo", "longin", "longout", "mbbi", "mbbo", "stringin", "stringout"] as const;

function build() {
  const text = z.string({ error: "must be text: a template in quotes if it starts with a brace" });
  const place = {
    host: z.string().min(1).default("127.0.0.1"),
    // Digits in a text count, since that is what "50${index}" gives.
    port: z.preprocess(
      (port) => typeof port === "string" && /^\d+$/.test(port) ? Number(port) : port,
      z.int().min(0).max(65535),
    ),
    protocol: z.string().optional(),
  };
  const action = {
    set: z.record(z.string(), z.unknown()).optional(),
    interrupt: z.boolean().optional(),
    wait: z.boolean().optional(),
  };
  const reply = {
    reply: text.optional(),
    binary: z.boolean().optional(),
    every: positiveDuration.optional(),
    times: z.union([z.int().min(0), z.string()], { error: "must be a count, or a template that gives one" }).optional(),
    skip_first: z.boolean().optional(),
  };
  const system = z.enum(["ids", "wiring", "describe", "interrupt"]).optional();
  const path = z.string().regex(/^(\/([^{}/?#]*|\{\w+\}))+$/, "must be a path: one such as /memory/{address}");
  const paths = Object.fromEntries(METHODS.map((method) => [method, path.optional()]));
  const route = z.strictObject({ ...paths, ...action, reply: z.unknown().optional() })
    .refine(
      (given) => METHODS.filter((method) => method in given).length === 1,
      `must have one method with its path: one of ${METHODS.join(", ")}`,
    )
    .transform((given) => {
      const method = METHODS.find((method) => method in given)!;
      const { set, interrupt, wait, reply } = given;
      return { method: method.toUpperCase(), path: Reflect.get(given, method) as string, set, interrupt, wait, reply };
    });
  const pvName = z.string().regex(/^[^\s"']+$/, "must be a PV's name, with no space or quote");
  const fields = z.record(z.string(), z.union([z.number(), z.string()], { error: "must be a number or text" }))
    .optional();
  return {
    tcp: z.strictObject({
      ...place,
      format: z.string().refine((format) => format.split("%b").length === 2, "must hold %b once").default("%b\r\n"),
      unknown: text.default("Request does not match any known command"),
      error: text.default("Request failed: {error}"),
      terminator: z.string().min(1).optional(),
      on_connect: z.array(z.strictObject({ ...reply, reply: text })).default([]),
      commands: z.array(z.strictObject({ match: z.string().min(1), ...action, ...reply, system })).default([]),
    }),
    http: z.strictObject({ ...place, routes: z.array(route).default([]) }),
    zmq: z.strictObject({
      ...place,
      queue: z.int().min(1).max(1_000_000).default(10_000),
      messages: z.array(z.strictObject({ on: z.string(), parts: z.array(z.unknown()).min(1) })).default([]),
    }),
    epics: z.strictObject({
      pv: pvName.optional(),
      prefix: z.union([pvName, z.literal("")]).optional(),
      aliases: z.array(pvName).optional(),
      fields,
      driver: z.enum(["sim", "aravis"]).optional(),
      suffixes: z.strictObject({ cam: pvName, hdf: pvName, image: pvName, buffer: pvName }).partial().optional(),
      ioc_name: z.string().regex(/^[^\s."'$]+$/, "must be the start of a PV's name, with no space, dot, quote or $")
        .optional(),
      db_file: z.string().optional(),
      records: z.record(
        pvName,
        z.strictObject({ type: z.enum(RECORD_TYPES), signal: z.string(), fields, wait: z.boolean().optional() }),
      ).default({}),
    }),
  };
}

let built: ReturnType<typeof build> | undefined;

/** The keys of each transport. Made on demand, since most files have no listener. */
export function listenerSchemas(): ReturnType<typeof build> {
  return built ??= build();
}
