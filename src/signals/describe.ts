import { type DeviceType, portsOf, type SignalDeclaration } from "../kernel/mod.ts";
import type { DataType } from "../numeric/mod.ts";
import {
  asWritten,
  checkAgainst,
  type ComponentSpec,
  InputError,
  metaOf,
  type Place,
  Problems,
  refusal,
  sourced,
  type Thresholds,
  unwrap,
  z,
} from "../spec/mod.ts";

/** What is known of a signal from its component's type and parameters alone, before anything runs. */
export interface SignalDescription {
  /** `DEVICE.SIGNAL`. */
  readonly address: string;
  readonly name: string;
  /** Declared as a signal, as a parameter that can be changed, or as an output. */
  readonly origin: "signal" | "setting" | "output";
  readonly schema: z.ZodType;
  readonly description?: string;
  readonly units?: string;
  /** Decimal places to show. */
  readonly precision?: number;
  readonly writable: boolean;
  /** It would be writable if its component were not read-only. */
  readonly locked: boolean;
  readonly limits?: readonly [low: number, high: number];
  readonly alarms?: Thresholds;
  readonly dtype?: DataType;
  readonly declaration: SignalDeclaration;
}

/** A read-only detector can still be exposed, and a read-only record still hears from its links. */
const NEVER_LOCKED = ["exposure", "acquire", "remote_link"];

function setting(type: DeviceType, owner: string, name: string): SignalDeclaration {
  const schema = type.params.shape[name] as z.ZodType;
  const { checks = [] } = type.params.def;
  const converts = unwrap(schema).type === "pipe";
  return {
    schema,
    read: ({ params }) => converts ? asWritten(schema, params[name]) : params[name],
    write(device: { params: Record<string, unknown> }, value): void {
      const params = { ...device.params, [name]: value };
      if (checks.length > 0) {
        const problems = new Problems();
        checkAgainst(
          z.unknown().check(...checks as z.core.$ZodCheck<unknown>[]),
          sourced(params),
          owner,
          problems,
        );
        if (problems.errors.length > 0) throw new InputError(problems.errors);
      }
      device.params = params;
    },
  };
}

/** A component's signals: those that it declares, then its other outputs, then its settings. */
export function signalsOf(type: DeviceType, spec: ComponentSpec): Map<string, SignalDescription> {
  const signals = new Map<string, SignalDescription>();
  const units = type.units?.(spec.params) ?? {};
  const add = (name: string, origin: SignalDescription["origin"], declaration: SignalDeclaration): void => {
    if (signals.has(name)) return;
    const meta = metaOf(declaration.schema);
    const takesWrites = declaration.writable === true || declaration.write !== undefined;
    const locked = takesWrites && spec.readOnly === true && name !== type.trigger && !NEVER_LOCKED.includes(name);
    signals.set(name, {
      address: `${spec.name}.${name}`,
      name,
      origin,
      schema: declaration.schema,
      description: declaration.description ?? meta.description,
      units: Object.hasOwn(units, name) && units[name] ? units[name] : meta.units,
      precision: [type.main, type.move].includes(name) ? spec.params.precision as number | undefined : undefined,
      writable: takesWrites && !locked,
      locked,
      limits: declaration.limits?.(spec.params),
      alarms: spec.alarms?.[name],
      dtype: declaration.dtype?.(spec.params),
      declaration,
    });
  };

  for (const [name, declaration] of Object.entries(type.signals ?? {})) add(name, "signal", declaration);
  for (const [name, { schema, key }] of portsOf(type, "outputs", spec)) {
    add(name, "output", { schema, read: ({ outputs }) => outputs[key] });
  }
  for (const name of type.settings ?? []) add(name, "setting", setting(type, spec.name, name));
  return signals;
}

export function isIntegerSchema(schema: z.ZodType): boolean {
  return /int/.test((unwrap(schema) as z.ZodNumber).format ?? "");
}

/** Whether the signal takes only `true`, and does something with it. */
export function isCommand({ schema }: SignalDescription): boolean {
  return schema instanceof z.ZodLiteral && schema.values.has(true);
}

export const limitsSchema: z.ZodType<[number, number], [number, number]> = z.tuple([z.number(), z.number()]).refine(
  ([low, high]) => low <= high,
  "must be [low, high], in that order",
);

/** Throws an InputError if the value is outside the limits. It names the value as it was `given`. */
export function checkLimits(
  { address, limits, units }: Pick<SignalDescription, "address" | "limits" | "units">,
  value: unknown,
  given: unknown = value,
  at?: Place,
): void {
  if (!limits || limits[0] <= Number(value) && Number(value) <= limits[1]) return;
  const unit = units ? ` ${units}` : "";
  throw refusal(at, `${address} cannot go to ${given}${unit}: its limits are ${limits.join(" to ")}${unit}`);
}

/** The value as the device takes it. Throws an InputError if the signal cannot take it. */
export function checkWrite(signal: SignalDescription, given: unknown, at?: Place): unknown {
  const { address, schema, writable, locked } = signal;
  if (!writable) {
    throw refusal(at, locked ? `${address} cannot be written: the device is read-only` : `${address} is read-only`);
  }
  const parsed = schema.safeParse(given);
  if (parsed.success && given !== undefined) {
    checkLimits(signal, parsed.data, given, at);
    return parsed.data;
  }
  const problems = new Problems();
  checkAgainst(schema.nonoptional(), sourced(given ?? null, at), address, problems);
  if (problems.errors.length === 0) problems.error(at, `${address} needs a value`);
  throw new InputError(problems.errors);
}
