import { defineDevice, type Ports } from "../kernel/mod.ts";
import { nasa7 } from "../numeric/mod.ts";
import { changesOf, imbalanceOf, parseEquation, suggest, z } from "../spec/mod.ts";

/** J/(mol K), exact since 2019. */
const R = 8.31446261815324;
/** Pa; that of Chemkin's polynomials. */
const REFERENCE_PRESSURE = 101_325;

const coefficients = z.array(z.number()).length(7);
const species = z.object({
  name: z.string(),
  phase: z.string().optional(),
  composition: z.record(z.string(), z.number()).optional(),
  thermo: z.object({ t_low: z.number(), t_mid: z.number(), t_high: z.number(), low: coefficients, high: coefficients })
    .optional(),
});

const params = z.object({
  model: z.object({ species: z.array(species) }, {
    error: "must be thermodynamic data: a resource of the loader ckt, cki or chemical-model",
  })
    .describe("A chemical model, or thermodynamic data alone."),
  gas: z.union([z.string(), z.record(z.string(), z.number().min(0))], {
    error: "must be a species, or a mapping of species to amounts",
  })
    .describe("A species, or several with their amounts of substance, which need not add up to 1."),
  reaction: z.string().optional().describe("An equation among the model's gases, such as `CO + H2O = CO2 + H2`."),
  temperature: z.number().positive().default(298.15).describe("Unless the input of that name is wired."),
  pressure: z.number().positive().default(REFERENCE_PRESSURE).describe("It bears on the entropy."),
});

type Params = z.output<typeof params>;
type Thermo = NonNullable<z.output<typeof species>["thermo"]>;
/** Species' data, each with its mole fraction or its count in the reaction. */
type Weighted = readonly (readonly [Thermo, number])[];

/** What the parameters choose from the model. Each fault goes to `fault`. */
function contentsOf(
  { model, gas, reaction }: Params,
  fault: (key: string, message: string) => void,
): { mixture: Weighted; changes: Weighted } {
  const gases = new Map(
    model.species.filter(({ phase = "gas", thermo }) => thermo && phase === "gas").map((one) => [one.name, one]),
  );
  const withData = (key: string, weights: readonly (readonly [string, number])[]): Weighted =>
    weights.flatMap(([name, weight]) => {
      if (gases.has(name)) return [[gases.get(name)!.thermo!, weight] as const];
      fault(key, `the model has no thermodynamic data for a gas "${name}". ${suggest(name, gases.keys(), "It has")}`);
      return [];
    });
  const amounts = Object.entries(typeof gas === "string" ? { [gas]: 1 } : gas);
  const total = amounts.reduce((sum, [, amount]) => sum + amount, 0);
  if (total === 0) fault("gas", "there must be some of at least one species");
  const mixture = withData("gas", amounts.map(([name, amount]) => [name, amount / total])).filter(([, share]) =>
    share > 0
  );
  if (reaction === undefined) return { mixture, changes: [] };

  const equation = parseEquation(reaction, gases);
  if (!equation) fault("reaction", 'this is not an equation, such as "2 H2 + O2 = 2 H2O"');
  const counts = equation ? changesOf(equation) : [];
  const changes = withData("reaction", counts);
  const excess = equation && changes.length === counts.length
    ? imbalanceOf(equation, (name) => gases.get(name)!.composition ?? {})
    : [];
  if (excess.length > 0) fault("reaction", `it does not balance: ${excess.join("; ")}`);
  return { mixture, changes };
}

const contents = new WeakMap<Params, ReturnType<typeof contentsOf>>();

/** The weighted sums of cp/R, h/RT and s/R. */
function summed(parts: Weighted, kelvin: number): number[] {
  const sums = [0, 0, 0];
  for (const [{ t_mid, low, high }, weight] of parts) {
    nasa7(kelvin <= t_mid ? low : high, kelvin).forEach((value, index) => sums[index] += weight * value);
  }
  return sums;
}

const OF_THE_GAS: Ports = {
  heat_capacity: z.number().describe("At constant pressure."),
  enthalpy: z.number().describe("That of formation included."),
  entropy: z.number().describe("That of mixing included."),
};
const WITH_REACTION: Ports = { ...OF_THE_GAS, equilibrium_constant: z.number(), kp: z.number() };

export const gasCell = defineDevice({
  type: "gas-cell",
  description: "An ideal gas of fixed composition. With a reaction it also has the outputs `equilibrium_constant`, " +
    "for concentrations in kmol/m³, and `kp`, for pressures in atm.",
  params: params.check(({ value, issues }) => {
    contentsOf(value, (key, message) => issues.push({ code: "custom", input: value, path: [key], message }));
  }),
  settings: ["temperature", "pressure"],
  inputs: { temperature: z.number().optional().describe("In kelvin.") },
  outputs: ({ reaction }) => reaction === undefined ? OF_THE_GAS : WITH_REACTION,
  state: () => ({ extrapolated: false }),
  signals: {
    extrapolated: {
      schema: z.boolean(),
      description: "The temperature is outside the range of a species' data.",
      alarm: ({ state }) => state.extrapolated ? "minor" : undefined,
    },
  },
  units: () => ({ temperature: "K", pressure: "Pa", heat_capacity: "J/mol/K", enthalpy: "J/mol", entropy: "J/mol/K" }),
  main: "heat_capacity",
  readings: ({ reaction }) => Object.keys(reaction === undefined ? OF_THE_GAS : WITH_REACTION).slice(1),
  update({ params, state, inputs, outputs }): void {
    const kelvin = inputs.temperature ?? params.temperature;
    if (!(kelvin > 0)) throw new Error(`its temperature is ${kelvin} K, and must be above 0`);
    if (!contents.has(params)) contents.set(params, contentsOf(params, () => {}));
    const { mixture, changes } = contents.get(params)!;
    state.extrapolated = [...mixture, ...changes].some(([{ t_low, t_high }]) => kelvin < t_low || kelvin > t_high);

    const [cp, h, s] = summed(mixture, kelvin);
    const dilution = mixture.reduce(
      (sum, [, share]) => sum + share * Math.log(share * params.pressure / REFERENCE_PRESSURE),
      0,
    );
    outputs.heat_capacity = R * cp;
    outputs.enthalpy = R * kelvin * h;
    outputs.entropy = R * (s - dilution);
    if (params.reaction === undefined) return;
    const [, heat, disorder] = summed(changes, kelvin);
    const gained = changes.reduce((sum, [, count]) => sum + count, 0);
    const kp = outputs.kp = Math.exp(disorder - heat);
    outputs.equilibrium_constant = kp * (REFERENCE_PRESSURE / (1000 * R * kelvin)) ** gained;
  },
});
