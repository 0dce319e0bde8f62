import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Mechanism } from "../../src/config/resources/chemkin/mechanism.ts";
import { load } from "../../src/mod.ts";
import { parseEquation } from "../../src/spec/mod.ts";
import { checkoutPath } from "../support/checkout.ts";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { loadFiles, read, refusal, resourceAt } from "./read.ts";

const inCorpus = (name: string): string => corpusPath(`chemkin/cantera/${name}`);
const THERMO = Deno.readTextFileSync(checkoutPath("examples/data/no2.ckt"));

function definition(database: string[], gas?: string, surface?: string): object {
  return { name: "m", loader: "chemical-model", options: { species_database: database, reactions: { gas, surface } } };
}

function modelOf(database: string[], gas: string, surface?: string): Promise<Mechanism> {
  const resources = [definition(database.map(inCorpus), inCorpus(gas), surface && inCorpus(surface))];
  return read({ "m.json": JSON.stringify({ resources }) }, { name: "m" });
}

const counted = <Item>(items: Item[], test: (item: Item) => unknown): number => items.filter(test).length;

testWith({ corpus: true }, "GRI-Mech has the counts that ck2yaml gives, with its fall-off parameters", async () => {
  const { elements, species, reactions } = await modelOf(["gri30_thermo.dat", "gri30_tran.dat"], "gri30.inp");
  assert.deepEqual([elements.length, species.length, reactions.length], [5, 53, 325]);
  const kinds = Object.groupBy(
    reactions,
    ({ troe, falloff, third_body }) => troe ? "troe" : falloff ? "lindemann" : third_body ? "third" : "plain",
  );
  assert.deepEqual([kinds.plain, kinds.third, kinds.troe, kinds.lindemann].map((some) => some!.length), [
    275,
    21,
    26,
    3,
  ]);
  assert.deepEqual([counted(reactions, (one) => !one.reversible), counted(reactions, (one) => one.duplicate)], [16, 6]);
  const { rate, low, troe, efficiencies } = reactions.find(({ equation }) => equation === "H+CH3(+M)<=>CH4(+M)")!;
  assert.deepEqual([rate, low], [{ A: 13.9e15, b: -0.534, E: 536 }, { A: 2.62e33, b: -4.76, E: 2440 }]);
  assert.deepEqual([troe, efficiencies!.AR], [[0.783, 74, 2941, 6964], 0.7]);
  assert.equal(species.find(({ name }) => name === "AR")!.transport!.well_depth, 136.5);
  assert.equal((await resourceAt<Mechanism>(inCorpus("gri30_thermo.dat"), { loader: "ckt" })).species.length, 53);
  assert.equal((await resourceAt<unknown[]>(inCorpus("gri30_tran.dat"), { loader: "moldata" })).length, 110);
});

testWith({ corpus: true }, "surface mechanisms keep their coverage terms and site occupancies", async () => {
  const sets = [[[], "surface1", 11], [["surface2-thermo.dat"], "surface2", 0]] as const;
  for (const [database, stem, gasReactions] of sets) {
    const { sites, species, reactions } = await modelOf([...database], `${stem}-gas.inp`, `${stem}.inp`);
    const inPhase = (items: { phase?: string }[]): number[] =>
      ["gas", "surface"].map((wanted) => counted(items, ({ phase }) => phase === wanted));
    assert.deepEqual([inPhase(species), inPhase(reactions)], [[8, 6], [gasReactions, 15]]);
    assert.deepEqual([counted(reactions, (one) => one.sticking), counted(reactions, (one) => one.coverage)], [5, 2]);
    assert.deepEqual([sites[0].density, species.find(({ name }) => name === "O2_Pt")!.sites], [2.72e-9, 3]);
    const { coverage, units } = reactions[gasReactions + 1];
    assert.deepEqual(coverage, [{ species: "H_Pt", eta: 0, mu: 0, epsilon: -6000 }, {
      species: "OH_Pt",
      eta: 0,
      mu: 1,
      epsilon: -3000,
    }]);
    assert.equal(units.energy, "J/mol");
  }
});

testWith(
  { corpus: true },
  "mechanisms with their own thermo have their counts, and their pressure dependence",
  async () => {
    for (
      const [file, ...counts] of [["h2o2.inp", 9, 28], ["pdep-test.inp", 21, 7], ["species-names.inp", 10, 13]] as const
    ) {
      const { species, reactions } = await modelOf([], file);
      assert.deepEqual([species.length, reactions.length], counts);
    }
    const { reactions } = await modelOf([], "pdep-test.inp");
    assert.deepEqual((reactions[2].plog as unknown[])[4], { pressure: 100, A: -7.41e30, b: -5.54, E: 12.108 });
    assert.deepEqual([reactions[2].units.energy, reactions[3].units.quantity], ["kcal/mol", "molecules"]);
    assert.deepEqual((reactions[5].chebyshev as number[][]).map(({ length }) => length), [4, 4, 4, 4, 4, 4]);
  },
);

testWith({ corpus: true }, "thermodynamic data merged over surface reactions adds to their species", async () => {
  const layers = ["surface2.inp", "surface2-thermo.dat"].map((name) => ({ $resource: inCorpus(name) }));
  const { species, reactions } = await read<Mechanism>({
    "m.json": JSON.stringify({ $merge: { source: layers[0], with: layers[1] } }),
  });
  const { sites, composition } = species.find(({ name }) => name === "O2_Pt")!;
  assert.deepEqual([species.length, reactions.length, sites, composition], [14, 15, 3, { O: 2, Pt: 3 }]);
});

testWith({ corpus: true, python: "cantera" }, "equations and a gas cell's values equal Cantera's", async () => {
  const sets = [["gri30.inp", "gri30_thermo.dat", { CH4: 1, O2: 2, N2: 7.52 }], ["species-names.inp", "", {
    "plus+": 1,
  }]] as const;
  const states = [[300, 101325], [1000, 5e3], [1500, 2e6], [2900, 101325]];
  for (const [file, thermo, gas] of sets) {
    using folder = scratch();
    const args = [
      "thermodynamics",
      folder.path,
      inCorpus(file),
      thermo && inCorpus(thermo),
      JSON.stringify(gas),
      JSON.stringify(states),
    ];
    const cantera = JSON.parse(await runPython("cantera", new URL("references.py", import.meta.url), args));
    const { reactions } = await modelOf(thermo ? [thermo] : [], file);
    const net = (sides: Record<string, number>[]): object =>
      Object.fromEntries(
        Object.keys({ ...sides[0], ...sides[1] }).map((name) => [name, (sides[1][name] ?? 0) - (sides[0][name] ?? 0)])
          .filter(([, change]) => change),
      );
    // Cantera takes a species that stands on both sides for a third body.
    assert.deepEqual(
      reactions.map((one) => [net([one.reactants, one.products]), one.reversible]),
      cantera.reactions.map((one: Record<string, number>[]) => [net(one), one[2]]),
    );

    const cell = (reaction: string) => ({
      type: "gas-cell",
      model: { $resource: "m" },
      gas,
      reaction,
      inputs: { temperature: "oven" },
    });
    const devices = {
      oven: { type: "source", value: 300 },
      ...Object.fromEntries(reactions.map((one, at) => [`c${at}`, cell(one.equation)])),
    };
    await using twin = await load({
      resources: [definition(thermo ? [inCorpus(thermo)] : [], inCorpus(file))],
      devices,
    });
    for (const [at, [temperature, pressure]] of states.entries()) {
      await twin.set("oven", temperature);
      await twin.set("c0.pressure", pressure);
      const names = [
        "c0.heat_capacity",
        "c0.enthalpy",
        "c0.entropy",
        ...reactions.map((_, at) => `c${at}.equilibrium_constant`),
      ];
      for (const [index, name] of names.entries()) {
        const [ours, theirs] = [twin.read(name), cantera.values[at][index]];
        assert.ok(Math.abs(ours / theirs - 1) < 1e-10, `${name} at ${temperature} K: ${ours}, not ${theirs}`);
      }
    }
  }
});

Deno.test("a chemical model names each reaction that does not balance, and the element", async () => {
  const files = (reactions: string) => ({
    "m.json": JSON.stringify({ resources: [definition(["./thermdata"], "./gas.mech")] }),
    "thermdata": THERMO,
    "gas.mech": `REACTIONS\n${reactions}END\n`,
  });
  const message = await refusal(read(files("N2O4 = NO2 1 0 0\nN2O4 = 2NO2 1 0 0\n3NO2 => N2O4 1 0 0\n")));
  assert.match(
    message,
    /^gas.mech:2:1: reaction 1, N2O4 = NO2, does not balance: N is 2 on the left and 1 on the right; O is 4/,
  );
  assert.match(message, /^gas.mech:4:1: reaction 3, 3NO2 => N2O4, does not balance: N is 3/m);
  assert.doesNotMatch(message, /reaction 2/);
  assert.match(
    await refusal(read(files("N2O4 = 2NO3 1 0 0\n"))),
    /^gas.mech:2:1: there is no thermodynamic data for NO3/,
  );
  const onSites = `SITE/S/ SDEN/1E-9/ NO2 N2O4/3/ END\nREACTIONS\nN2O4 = 2NO2 1 0 0\n`;
  assert.match(
    await refusal(read({ ...files(""), "gas.mech": onSites })),
    /the number of sites of S is 3 on the left and 2 on the right/,
  );
});

Deno.test("Chemkin text reads the same however it is spelled", async () => {
  const clean = await read<Mechanism>({
    "a.cki":
      "ELEMENTS\nN O\nEND\nSPECIES\nNO2 N2O4\nEND\nREACTIONS\nN2O4(+M)=2NO2(+M) 1000 0.5 5\nLOW/1 2 3/\nNO2/2/\nEND\n",
  });
  const spellings = [
    "elem n o end spec NO2 N2O4 end\nreac\nN2O4(+M)=2NO2(+M)\t1.0D+03 .5 5. ! note\n low / 1 2 3 / NO2 / 2. /",
    "ELEM N O\r\nSPEC NO2\r\n\r\nN2O4\r\nREACTIONS CAL/MOLE MOLES\r\nN2O4(+M)=2NO2(+M) 1.0E 03 0.5 5\r\nNO2/2/ LOW/1 2 3/ END\r\n",
  ];
  for (const text of spellings) assert.deepEqual(await read({ "a.CKR": text }), clean);
  const thermo = await read({ "a.ckt": THERMO });
  const resaved = [
    THERMO.replace(/^(THERMO|END| +250).*\n/gm, ""),
    THERMO.replaceAll("E+", "D+"),
    THERMO.replaceAll("E+", "E "),
    THERMO.replace(/^ /gm, ""),
    THERMO.replace(/ +\d$/gm, ""),
  ];
  for (const text of resaved) assert.deepEqual(await read({ "a.ckt": text }), thermo);
});

Deno.test("faults in Chemkin text are named at their lines", async () => {
  const cases: [string, RegExp][] = [
    ["SPEC A B END\nREAC\nA = C 1 0 0", /:3:1: A = C uses C, which SPECIES does not declare/],
    ["A = B 1,5 0 0", /:1:1: a reaction ends with the three numbers/],
    ["A(+M) = B(+M) 1 0 0", /needs LOW or HIGH/],
    ["A = B 1 0 0\nTROE/1 2/", /:2:1: TROE takes 3 or 4 numbers/],
    ["A = B 1 0 0\nSTIKC", /:2:1: "STIKC" is neither[^]*Did you mean "STICK"/],
    ["REACTIONS BTU\nA = B 1 0 0", /"BTU" is not a unit/],
    ["SURFACE MECHANISM OF H2\n* note\nH2 +PT(s) > H(s) 1 0 0", /DETCHEM's own mechanism format/],
  ];
  for (const [text, message] of cases) assert.match(await refusal(read({ "a.cki": text })), message);
  assert.match(
    await refusal(read({ "a.ckt": THERMO.replace(/.*4\nEND/, "END") })),
    /:8:1: this thermo record has fewer than four lines/,
  );
  assert.match(await refusal(read({ "a.moldata": "AR 0 136.5 3.33\n" })), /:1:1: .* a name and six numbers/);
});

Deno.test("any equation among awkward names reads back", async () => {
  const names = ["H2", "2-C4H8", "CH2(S)", "_Pt_", "H3O+", "E", "C=C", "1,3-C4H6"];
  const side = fc.dictionary(fc.constantFrom(...names), fc.constantFrom(1, 2, 0.5, 12), {
    minKeys: 1,
    noNullPrototype: true,
  });
  await fc.assert(
    fc.asyncProperty(
      side,
      side,
      fc.constantFrom("=", "=>", "<=>"),
      fc.constantFrom("", " "),
      (reactants, products, arrow, gap) => {
        const text = [reactants, products].map((one) =>
          Object.entries(one).map(([name, count]) => `${count === 1 ? "" : count}${gap}${name}`).join(`${gap}+${gap}`)
        ).join(arrow);
        return Promise.resolve(
          assert.deepEqual(parseEquation(text, new Set(names)), { reactants, products, reversible: arrow !== "=>" }),
        );
      },
    ),
    { seed: 9, numRuns: 300 },
  );
});

Deno.test("a gas cell refuses a species or a reaction that its model does not have", async () => {
  const cell = (keys: string) =>
    refusal(loadFiles({ "a.yaml": `devices: { c: { type: gas-cell, model: ./a.ckt, ${keys} } }`, "a.ckt": THERMO }));
  assert.match(await cell("gas: N204"), /c.gas: .* no thermodynamic data for a gas "N204".*Did you mean "N2O4"/);
  assert.match(await cell("gas: NO2, reaction: N2O4 = NO2"), /c.reaction: it does not balance: N is 2/);
});

Deno.test("a reaction's line that ends in & goes on in the next", async () => {
  const text = "ELEM H O END\nSPEC H2 O2 H2O END\nREAC\n2H2 + O2 => & ! long\n 2H2O 1D3 &\n 0 5\nEND\n";
  const { reactions } = await read<Mechanism>({ "a.cki": text });
  assert.deepEqual(reactions.map(({ products, rate }) => [products, rate]), [[{ H2O: 2 }, { A: 1000, b: 0, E: 5 }]]);
});
