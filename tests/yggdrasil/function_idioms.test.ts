// Function models, as people write them in each language.
import assert from "node:assert/strict";
import { testWith } from "../support/needs.ts";
import { pythonPath } from "../support/python.ts";
import { type Scratch, scratch } from "../support/scratch.ts";
import { failureOf, integrate, rowsIn } from "./integration.ts";

/** The function is called with 1.5 and then with 2.5. */
const calling = (name: string, file: string, source: string): Scratch =>
  scratch({
    [file]: source,
    "in.txt": "1.5\n2.5\n",
    "run.yml": `model: { name: m, args: ${file}, function: "${name}" }
connections:
  - { input: in.txt, output: "m:input", filetype: table }
  - { input: "m:output", output: out.txt, filetype: table }`,
  });

testWith({ programs: ["c++"] }, "a C++ function may stand in a namespace, and give its type last", async () => {
  using folder = calling(
    "plant::grow",
    "m.cpp",
    "namespace plant {\nauto grow(double x) -> double { return 2 * x; }\n}\n",
  );
  await integrate(folder);
  assert.deepEqual(rowsIn(folder.read("out.txt")), ["3", "5"]);
});

testWith({ programs: ["gfortran"] }, "a function that stops its program fails the run", async () => {
  const source =
    "real(8) function f(x)\n  real(8), intent(in) :: x\n  if (x > 2) stop 'too large'\n  f = x\nend function\n";
  using folder = calling("f", "m.f90", source);
  assert.match(await failureOf(folder), /m ended inside its function/);
  assert.deepEqual(rowsIn(folder.read("out.txt")), ["1.5"]);
});

testWith({ programs: ["Rscript"] }, "R's NA is NaN, whatever its type", async () => {
  using folder = calling("f", "m.R", "f <- function(x) if (x > 2) list(NA, NA_integer_) else list(x, x)\n");
  await integrate(folder);
  assert.deepEqual(rowsIn(folder.read("out.txt")), ["1.5\t1.5", "nan\tnan"]);
});

testWith(
  { python: "yggdrasil" },
  "Python keeps the units of a list of quantities, and of NumPy's results",
  async () => {
    const source = `import numpy
from yggdrasil.units import add_units
def f(x):
    both = add_units([add_units(x, "g"), add_units(1, "kg")], "g")
    chosen = numpy.where(both > add_units(2, "g"), both, add_units(0.004, "kg"))
    return both[1], chosen[0], numpy.dot(both[:1], both[:1]), numpy.var(both[:1])
`;
    using folder = calling("f", "m.py", source);
    await integrate(folder, { python: await pythonPath("yggdrasil") });
    assert.equal(
      folder.read("out.txt"),
      "# g\tg\tg**2\tg**2\n# %g\t%g\t%g\t%g\n1000\t4\t2.25\t0\n1000\t2.5\t6.25\t0\n",
    );
  },
);
