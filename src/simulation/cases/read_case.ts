import {
  checkAgainst,
  duration,
  InputError,
  isMapping,
  partsOf,
  positiveDuration,
  Problems,
  type Sourced,
  sourcedMap,
  z,
} from "../../spec/mod.ts";
import { type Driver, driverKey, readDriver } from "./driver.ts";
import type { Entry } from "./package.ts";
import { type Sweep, sweepValues } from "./sweep.ts";

const mapping = z.record(z.string(), z.unknown()).nullish();
const driver = z.unknown().refine(Boolean, "must be given");
const about = { title: z.unknown().optional(), description: z.string().nullish() };

const caseSchema = z.strictObject({
  ...about,
  data: z.unknown().optional(),
  tolerance: z.number().min(0).optional(),
  sweep: mapping,
  seeds: z.array(z.int()).min(1).optional(),
  configuration: z.strictObject({
    driver,
    parameters: mapping,
    output: z.string().min(1).optional(),
    until: duration.optional(),
    timeout: positiveDuration.optional(),
  }),
});

const layerSchema = z.strictObject({ driver: z.unknown().optional(), parameters: mapping });
const mixinSchema = z.strictObject({ ...about, configuration: z.union([z.array(z.unknown()), mapping]) });

export interface Mixin {
  readonly title: string;
  /** One without a driver is for all. */
  readonly layers: readonly { readonly driver?: string; readonly parameters?: Sourced }[];
}

export interface Case {
  readonly entry: Entry;
  readonly driver: Driver;
  /** The titles of the mixins that have something to say to its driver. */
  readonly mixins: readonly string[];
  /** Its own, then the mixins'. */
  readonly parameters: readonly Sourced[];
  readonly sweep: Sweep;
  readonly seeds?: readonly number[];
  readonly data?: Sourced;
  readonly tolerance?: number;
  readonly output?: string;
  /** Nanoseconds of virtual time, and of wall time. */
  readonly until?: number;
  readonly timeout?: number;
}

/** Throws an InputError with all that is wrong. */
export async function readMixin({ title, written, owner }: Entry): Promise<Mixin> {
  const problems = new Problems();
  const whole = await owner.resources.expand(written);
  const list = checkAgainst(mixinSchema, whole, "mixin", problems)?.configuration
    ? whole.parts!.get("configuration")!
    : { value: [] };
  const items = Array.isArray(list.value) ? [...partsOf(list).values()] : [list];
  const layers = items.filter((item) => checkAgainst(layerSchema, item, "mixin.configuration", problems)).map((
    { parts },
  ) => ({
    driver: parts!.has("driver") ? driverKey(parts!.get("driver")!, owner.drivers) : undefined,
    parameters: parts!.get("parameters"),
  }));
  if (problems.all.length > 0) throw new InputError(problems.errors);
  return { title, layers };
}

/** CaRMeN's older form has the driver beside the configuration, which is then the parameters. */
function inCurrentForm(written: Sourced): Sourced {
  const parts = new Map(written.parts);
  // It says how CaRMeN plots the case.
  parts.delete("view");
  if (parts.has("driver")) {
    const moved = ["driver", "output", "parameters", "until", "timeout"].map((key) => [key, parts.get(key)] as const);
    for (const [key] of moved) parts.delete(key);
    parts.set("configuration", sourcedMap([["parameters", parts.get("configuration")], ...moved], written.at));
  }
  return sourcedMap(parts, written.at);
}

/** Loads its data and the resources of its parameters. Throws an InputError with all that is wrong. */
export async function readCase(entry: Entry, mixins: readonly Mixin[]): Promise<Case> {
  const { resources, drivers } = entry.owner;
  const problems = new Problems();
  const written = inCurrentForm(entry.written);
  const expanded = await problems.attemptAsync(() => resources.expand(written));
  const { parts } = expanded ?? written;
  const checked = expanded && checkAgainst(caseSchema, expanded, "case", problems);
  const configuration = parts!.get("configuration")?.parts;
  const named = configuration?.get("driver");
  const driver = named?.value ? problems.attempt(() => readDriver(named, drivers, problems)) : undefined;
  const sweep = Array.from(
    isMapping(checked?.sweep) ? parts!.get("sweep")!.parts! : [],
    ([key, given]) => ({ key, values: sweepValues(key, given, problems) }),
  );
  let data = parts!.get("data");
  if (expanded && typeof data?.value === "string") {
    data = await problems.attemptAsync(() => resources.load(data!, true));
  }
  if (!checked || !driver || problems.all.length > 0) throw new InputError(problems.errors);

  const key = driverKey(named!, drivers);
  const layersOf = ({ layers }: Mixin): Mixin["layers"] => layers.filter(({ driver = key }) => driver === key);
  const parameters = [
    configuration!.get("parameters"),
    ...mixins.flatMap(layersOf).map(({ parameters }) => parameters),
  ];
  const { output, until, timeout } = checked.configuration;
  return {
    entry,
    driver,
    mixins: mixins.filter((mixin) => layersOf(mixin).length > 0).map(({ title }) => title),
    parameters: parameters.filter((layer): layer is Sourced => isMapping(layer?.value)),
    sweep,
    seeds: checked.seeds,
    data: data?.value === null ? undefined : data,
    tolerance: checked.tolerance,
    output,
    until,
    timeout,
  };
}
