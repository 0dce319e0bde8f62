import { checkAgainst, type Problems, type Sourced, sourced, sourcedMap, suggest, z } from "../../spec/mod.ts";

/** A number as Python's `float()` takes it, since YAML 1.1 leaves `1e9` as text and the peers then convert it. */
export const pythonFloat = z.preprocess((value) => {
  const text = typeof value === "string" ? value.trim().replace(/(?<=\d)_(?=\d)/g, "") : "";
  if (typeof value === "boolean") return Number(value);
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : value;
}, z.number());

/** The keys of one entry in a peer's file, on their way to becoming a device's parameters. */
export class PeerKeys {
  readonly #owner: string;
  readonly #entry: Sourced;
  readonly #problems: Problems;
  readonly #known = new Set<string>();
  /** A value was refused, and reported. */
  faulty = false;

  constructor(owner: string, entry: Sourced, problems: Problems) {
    this.#owner = owner;
    this.#entry = entry;
    this.#problems = problems;
  }

  /** The value as written, if the key is there. */
  raw(key: string): Sourced | undefined {
    this.#known.add(key);
    return this.#entry.parts?.get(key);
  }

  /** The value through `schema`, at the key's place. Undefined if it is absent with no default, or refused. */
  take<Schema extends z.ZodType>(key: string, schema: Schema): (Sourced & { value: z.output<Schema> }) | undefined {
    const part = this.raw(key);
    const direct = schema.safeParse(part?.value);
    if (!direct.success) {
      this.faulty = true;
      const alone = sourcedMap([[key, part]], this.#entry.keyAt ?? this.#entry.at);
      checkAgainst(z.object({ [key]: schema }), alone, this.#owner, this.#problems);
    }
    if (direct.data === undefined) return undefined;
    const kept = part && direct.data === part.value ? part : sourced(direct.data, part?.at ?? this.#entry.at);
    return { ...kept, keyAt: part?.keyAt, value: direct.data };
  }

  /** Keys that the peer accepts, and that have no effect there either. */
  accept(...keys: string[]): void {
    for (const key of keys) this.#known.add(key);
  }

  warn(key: string, message: string, hint?: string): void {
    const part = this.raw(key);
    this.#problems.warn(part?.keyAt ?? part?.at ?? this.#entry.at, message, hint);
  }

  error(key: string, message: string, hint?: string): void {
    this.faulty = true;
    this.#problems.error(this.raw(key)?.at ?? this.#entry.at, message, hint);
  }

  /** Reports the keys that nobody asked for. */
  reportRest(severity: "error" | "warn"): void {
    for (const [key, { keyAt }] of this.#entry.parts ?? []) {
      if (this.#known.has(key)) continue;
      const message = `${this.#owner} has no key "${key}"${severity === "warn" ? ", so it has no effect" : ""}`;
      this.#problems[severity](keyAt, message, suggest(key, this.#known, "Known keys", { most: 40 }));
    }
  }
}

/** A device's parameters from values that a file gave, and fixed ones, which stand at `entry`'s place. */
export function paramsOf(
  entry: Sourced,
  given: Readonly<Record<string, Sourced | undefined>>,
  fixed: Readonly<Record<string, unknown>> = {},
): Sourced {
  const at = entry.keyAt ?? entry.at;
  return sourcedMap([...sourced(fixed, at).parts!, ...Object.entries(given)], at);
}
