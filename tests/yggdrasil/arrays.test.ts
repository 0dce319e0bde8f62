// Python's arrays with units, as model code uses them.
import assert from "node:assert/strict";
import { testWith } from "../support/needs.ts";
import { pythonPath } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { IMPORTS, integrate } from "./integration.ts";

testWith({ python: "yggdrasil" }, "an array with units is NumPy's, which is imported only for it", async () => {
  const cases: [code: string, printed: string][] = [
    ["print(isinstance(x, np.ndarray), isinstance(x, units.QuantityArray))", "True True"],
    ["print(x.mean(), x.reshape(2, 2).sum(axis=0), x[::-1].argsort())", "2.5 m [4. 6.] m [3 2 1 0]"],
    ['x[x > q(250, "cm")] = q(50, "cm"); x[:2] = [q(1, "km"), 7]; print(x.tolist())', "[1000.0, 7.0, 0.5, 0.5]"],
    ['part = x[:2]; part += q(50, "cm"); print(x)', "[1.5 2.5 3.  4. ] m"],
    ['same = x; x *= q(2, "s"); print(same)', "[2. 4. 6. 8.] m*s"],
    ['whole = q([1, 2], "m"); whole /= 2; print(whole)', "[0.5 1. ] m"],
    ['bare = np.ones(2); q(bare, "m")[0] = x.to("m")[0] = 5; print(bare, x[0])', "[1. 1.] 1.0 m"],
    ['print(np.add(x, x, out=q(np.zeros(4), "cm"), where=x != 2))', "[200.   0. 600. 800.] cm"],
    ['print(x.clip(max=q(200, "cm")), [str(item) for item in x[:1]])', "[1. 2. 2. 2.] m ['1.0 m']"],
    ['np.savetxt(sys.stdout, x.reshape(1, 4), fmt="%g")', "1 2 3 4"],
    ['table = pd.DataFrame({"a": x}); table["b"] = x; print((table.a + table.b + 1).tolist())', "[3.0, 5.0, 7.0, 9.0]"],
    ["print(np.ma.masked_less(x, 2).sum(), np.ma.masked_invalid(x).max() + 1)", "9.0 5.0"],
    ["print(pickle.loads(pickle.dumps(x[1::2])))", "[2. 4.] m"],
  ];
  using folder = scratch({
    "run.yml": 'model: { name: m, args: m.py }\nconnection: { input: "m:output", output: "m:input" }',
    "m.py": `${IMPORTS}import pickle, sys
q, source, target = units.add_units, YggInput("input"), YggOutput("output")
target.send(q(2.0, "m"))
print(source.recv()[1].to("cm"), "numpy" in sys.modules)
import numpy as np, pandas as pd
${cases.map(([code]) => `target.send(q([1.0, 2, 3, 4], "m")); x = source.recv()[1]\n${code}`).join("\n")}`,
  });
  const printed = await integrate(folder, { python: await pythonPath("yggdrasil") });
  assert.deepEqual(printed.replaceAll("m | ", "").split("\n"), ["200.0 cm False", ...cases.map(([, line]) => line)]);
});
