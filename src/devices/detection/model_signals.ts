import type { SignalDeclaration } from "../../kernel/mod.ts";
import { z } from "../../spec/mod.ts";

type Values = Record<string, unknown>;

interface ModelChoice {
  readonly model?: string;
  readonly params: Values;
  /** In place of the family's own defaults. */
  readonly default_params?: Values;
}

/** The models that one kind of detector offers. */
export interface ModelFamily {
  readonly names: () => readonly string[];
  /** What is wrong with the choice, each with its path from the device's parameters. */
  faults(choice: ModelChoice): { path: PropertyKey[]; message: string }[];
  /** With defaults and derived values. */
  fullParams(choice: ModelChoice): Values;
}

/** For the `check` of a detector's parameters. */
export function checkModel(family: ModelFamily): (payload: z.core.ParsePayload<ModelChoice>) => void {
  return ({ value, issues }) => {
    for (const fault of family.faults(value)) issues.push({ code: "custom", input: value, ...fault });
  };
}

/** Signals to list a detector's models, select one and change its parameters, while it runs. */
export function modelSignals(family: ModelFamily): Record<string, SignalDeclaration<{ params: ModelChoice }>> {
  const choose = (device: { params: ModelChoice }, choice: ModelChoice): void => {
    const faults = family.faults(choice);
    const aside = Object.keys(choice.params).some((key) => key.startsWith("noise"))
      ? '. The noise has signals of its own: "noise" and "noise_width"'
      : "";
    if (faults.length > 0) throw new Error(faults.map(({ message }) => message).join("; ") + aside);
    device.params = { ...device.params, ...choice };
  };
  return {
    models: { schema: z.array(z.string()), description: "The models to choose from.", read: family.names },
    model: {
      schema: z.string().meta({ choicesFrom: "models" }),
      description: "The model in use. Selecting one resets its parameters.",
      read: ({ params }) => params.model ?? null,
      write: (device, model: string) => choose(device, { model, params: {} }),
    },
    params: {
      schema: z.record(z.string(), z.unknown()),
      description: "The model's parameters, derived ones included. A write changes only those that it names.",
      read: ({ params }) => family.fullParams(params),
      write: (device, given: Values) =>
        choose(device, { model: device.params.model, params: { ...device.params.params, ...given } }),
    },
  };
}
