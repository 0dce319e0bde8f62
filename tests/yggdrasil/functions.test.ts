// The signatures that a function model may have.
import assert from "node:assert/strict";
import { testWith } from "../support/needs.ts";
import { scratch } from "../support/scratch.ts";
import { failureOf, integrate } from "./integration.ts";

/** A source with the function `f`, the keys of its one input, what it gives, and perhaps the keys of its output. */
type Case = readonly [source: string, input: string, expected: unknown, output?: string];

const ROW = "default_value: [1.0, 2.0, 3.0], type: 1darray";
const GRID = "default_value: [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]], type: ndarray, shape: [2, 3]";

const integration = (file: string, input: string, output = ""): string =>
  `model:
  name: m
  args: ${file}
  function: f
  inputs: { name: given, ${input} }
  outputs: { name: made, default_file: { name: out.json, filetype: json }, ${output} }`;

async function assertCases(file: string, cases: readonly Case[]): Promise<void> {
  for (const [source, input, expected, output] of cases) {
    using folder = scratch({ [file]: `${source}\n`, "run.yml": integration(file, input, output) });
    await integrate(folder);
    assert.deepEqual(JSON.parse(folder.read("out.json")), expected, source);
  }
}

testWith(
  { programs: ["cc"] },
  "a C function takes and gives text, arrays of any shape and generic values",
  async () => {
    await assertCases("m.c", [
      [
        "int f(string_t x, size_t x_length, bytes_t* y) { *y = strndup(x, x_length - 1); return 0; }",
        "default_value: leaf",
        "lea",
      ],
      ["void f(double x[3], double y[2]) { y[0] = x[2], y[1] = x[0]; }", ROW, [3, 1]],
      ["void f(double x[9], int length_x, float (*y)[2]) { (*y)[1] = length_x; }", ROW, [0, 3]],
      ["double f(double x[2][3]) { return x[1][0]; }", GRID, 4],
      ["int f(double* x, double* y) { *y = x[1]; return 0; }", `${ROW}, vars: [x]`, 2],
      [
        `int f(double* x, uint64_t x_ndim, uint64_t* x_shape, double** y, uint64_t* ndim_y, uint64_t** shape_y) {
  *y = memcpy(malloc(48), x, 48), *ndim_y = x_ndim, *shape_y = malloc(16);
  (*shape_y)[0] = x_shape[1], (*shape_y)[1] = x_shape[0];
  return 0;
}`,
        `${GRID}, vars: [x, x_ndim, x_shape]`,
        [[1, 2], [3, 4], [5, 6]],
      ],
      ["double f(complex_double_t x) { return x.re + x.im; }", "default_value: 2.5", 2.5],
      [
        `void f(generic_t x, generic_t* y) {
  generic_ref_t item;
  get_generic_object_ref(x, "a", &item);
  generic_set_double(*y = init_generic_null(), generic_ref_get_double(item), "kg");
}`,
        "default_value: { a: 2 }",
        2000,
        "units: g",
      ],
    ]);
    using folder = scratch({ "m.c": "double f(double x[4]) { return x[3]; }", "run.yml": integration("m.c", ROW) });
    assert.match(await failureOf(folder), /4 items were expected, but 3 came/);
  },
);

testWith({ programs: ["c++"] }, "a C++ function has defaults, nested vectors, documents and quantities", async () => {
  await assertCases("m.cpp", [
    ["std::vector<double> f(std::vector<std::vector<double>> x, int row = 1) { return x[row]; }", GRID, [4, 5, 6]],
    [
      `void f(rapidjson::Document& x, std::string& y, size_t& y_length) {
  for (auto& item : x.FindMember("a")->value.GetArray()) y += item.GetString();
}`,
      "default_value: { a: [le, af] }, vars: [x]",
      "leaf",
    ],
    [
      `using namespace rapidjson::units;
std::string f(QuantityArray<double> rate) {
  Quantity<double> mass = (rate * Quantity<double>(0.5, "day"))[2];
  mass /= -2.0;
  return std::to_string((int)mass.value()) + mass.units().str();
}`,
      `${ROW}, units: g/hr`,
      "-18g",
    ],
  ]);
});

testWith({ programs: ["gfortran"] }, "a Fortran function has its own kinds, several axes, and any form", async () => {
  await assertCases("m.f90", [
    [
      `module constants
  real, parameter :: rate = 2
end module
function f(x) result(y)
  use constants
  use iso_fortran_env, only: real64
  integer, parameter :: two = 2
  real(real64), intent(in) :: x(:, :)
  real(real64) :: y(two)
  y = rate * shape(x)
end function
program alone
  stop 1
end program`,
      GRID,
      [4, 6],
    ],
    [
      "subroutine f(x, y)\n  type(real8_nd) :: x\n  logical :: y(2, 3)\n  y = reshape(x%x > x%shape(1), [2, 3])\nend",
      GRID,
      [[false, false, true], [true, true, true]],
    ],
    [
      `function f(x, y) result(ok)
  type(yggmap) :: x
  type(yggchar_r) :: y
  logical :: ok
  character(:), pointer :: word
  call generic_map_get(x, "a", word)
  allocate(y%x(2), source=word(1:1))
  ok = .true.
end function`,
      "default_value: { a: leaf }",
      "ll",
    ],
  ]);
  await assertCases("m.f", [[
    "      SUBROUTINE F(N, Y)\nC     Counts.\n      REAL Y(N)\n      Y = N\n     &  / 2\n      END",
    "default_value: 3",
    [1, 1, 1],
  ]]);
});

testWith({ programs: ["Rscript"] }, "an R function gives its variables as one vector", async () => {
  await assertCases("m.R", [["f <- function(x) c(x, 2 * x)", "default_value: 3.0", [3, 6], "vars: [a, b]"]]);
});

// The products are those of yggdrasil 1.10.1.
testWith(
  { programs: ["python3"] },
  "a product takes its left side's symbols, in Python and in statements",
  async () => {
    const rate = "default_value: 2.0, units: g/hr";
    const imports = "from yggdrasil.units import add_units as q\n";
    await assertCases("m.py", [
      [`${imports}def f(x): return [str(x * q(3.0, "day")), str(q(2.0, "m**2") * q(3.0, "cm"))]`, rate, [
        "144.0 g",
        "0.06 m**3",
      ]],
      [`${imports}def f(x):\n    x.units = "g/day"\n    return x.value`, rate, 48],
      ["def f(x): return x", rate, "144.0 g", `transform: "str(%x% * add_units(3.0, 'day'))"`],
      [
        "class Unyt:\n    units, unit_array, value = 'kg', None, {(): 2.0}\ndef f(x): return Unyt()",
        rate,
        2000,
        "units: g",
      ],
    ]);
  },
);
