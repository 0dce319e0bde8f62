// The calls that models make, beyond sending and receiving rows.
import assert from "node:assert/strict";
import { testWith } from "../support/needs.ts";
import { pythonPath } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { failureOf, IMPORTS, integrate, rowsIn } from "./integration.ts";

/** A model whose output comes back to it. */
const looped = (keys: string): string =>
  `model: { name: m, ${keys} }\nconnection: { input: "m:output", output: "m:input" }`;
const linesOf = (printed: string): string[] => printed.replaceAll("m | ", "").split("\n");

testWith({ programs: ["cc"] }, "C's arguments are converted by their types, and a misfit ends the run", async () => {
  const cases: [call: string, expected: RegExp][] = [
    ['yggSend(pair, 3, 2.0), yggRecv(in, &whole, &single), printf("%d %g\\n", whole, single)', /^m \| 3 2$/],
    ['yggSend(bare, items, 2), yggRecvRealloc(in, &grown, &whole), printf("%d %g\\n", whole, grown[1])', /^m \| 2 7$/],
    ["yggSend(pair, 2.5, 1), yggRecv(in, &whole, &single)", /input: argument 1: 2\.5 does not fit in an integer of 32/],
    [
      "yggSend(pair, 1.0, 300), yggRecv(in, &single, &tiny)",
      /input: argument 2: 300 does not fit in an unsigned integer/,
    ],
    ["yggSend(pair, 1.0, 0.5)", /output: argument 2: 0\.5 does not fit/],
    ["yggSend(pair, &single, 1)", /output: argument 1: a number is to be sent, but it is a pointer/],
    ["yggSend(pair, 1.0, 1), yggRecv(in, &single, whole)", /input: argument 2: it must be a pointer/],
    ['yggSend(bare, "leaf", 4), yggRecv(in, &single)', /input: argument 1: the field is text, but it is no char\*/],
    ["yggSend(bare, items, 2), yggRecv(in, &grown, &whole)", /argument 1: only the Realloc forms/],
    ["yggSend(pair, 1.0)", /output: the message has more fields than there are arguments/],
    ["yggSend(pair, 1.0, 1, 1)", /output: there are more arguments than the message has fields/],
  ];
  using folder = scratch({
    "m.c": `#include "YggInterface.h"
int main(int count, char** words) {
  comm_t *in = yggInput("input"), *bare = yggOutput("output"), *pair = yggOutputFmt("output", "%f %d");
  int whole = 0, items[] = {6, 7}; float single = 0, *grown = NULL; uint8_t tiny;
  switch (atoi(words[1])) {\n${cases.map(([call], at) => `case ${at}: ${call}; break;`).join("\n")}\n}
  return 0;
}`,
  });
  for (const [at, [call, expected]] of cases.entries()) {
    folder.write("run.yml", looped(`args: [m.c, ${at}]`));
    assert.match(await (call.includes("printf") ? integrate : failureOf)(folder), expected, call);
  }
});

testWith({ programs: ["cc"] }, "C declares datatypes in code, keeps arrays in maps, and logs by level", async () => {
  using folder = scratch({
    "run.yml": looped("args: m.c, logging_level: ERROR"),
    "m.c": `#include "YggInterface.h"
int main(void) {
  double grams, *items = NULL; size_t* shape = NULL;
  dtype_t* fields[] = {create_dtype_scalar("float", 8, "kg", false), create_dtype_1darray("int", 4, 0, "", false)};
  yggSend(yggOutputType("output", fields[0]), 2.5);
  yggRecv(yggInputType("input", create_dtype_scalar("float", 8, "g", false)), &grams);
  generic_t got = init_generic(), map = init_generic_map();
  short counts[] = {1, 2, 3, 4, 5, 6};
  yggSend(yggOutputType("output", create_dtype_json_array(2, fields, false)), 1, counts, 2);
  yggRecv(yggGenericInput("input"), &got);
  display_generic(got);
  generic_map_set_ndarray_int16(map, "grid", counts, 2, (size_t[]){2, 3}, "m");
  size_t ndim = generic_map_get_ndarray_double(map, "grid", &items, &shape);
  ygglog_info("unseen");
  ygglog_error("%g %zu %zu %g", grams, ndim, shape[1], items[5]);
  ygg_free(yggOutput("output"));
  return yggRecv(yggInput("input"), &grams) != -2;
}`,
  });
  assert.deepEqual(linesOf(await integrate(folder)), ["[1 kg, [1, 2]]", "ERROR: 2500 2 3 6"]);
});

testWith({ programs: ["cc"] }, "C reaches generic values by the names of their types", async () => {
  const refused: [call: string, expected: RegExp][] = [
    ['generic_map_get_item(got, "count", "object")', /an item is not of the type "object"/],
    ['generic_map_get_item(got, "count", "real")', /there is no type "real"/],
    ['generic_map_get_scalar(got, "mass", "int", 3)', /there is no subtype "int" of 3 bytes/],
    ['generic_map_get_scalar(got, "mass", "int", 4)', /2\.5 does not fit in an integer/],
    ['generic_map_get_1darray(got, "names", "bytes", 2, &names)', /texts of 3 bytes do not fit in 2/],
    ['generic_map_set_item(got, "mass", "scalar", &mass)', /a "scalar" needs a subtype/],
  ];
  using folder = scratch({
    "run.yml": looped("args: [m.c, none]"),
    "m.c": `#include "YggInterface.h"
int main(int argc, char** words) {
  generic_t map = init_generic_map(), list = init_generic_array(), got = init_generic();
  int count = 7; float mass = 2.5; uint16_t grid[] = {1, 2, 3, 4, 5, 60000};
  void *items = NULL, *names = NULL; size_t* shape = NULL;
  generic_array_set_item(list, 0, "string", "leaf");
  generic_array_set_null(list, 1, NULL);
  generic_array_set_scalar(list, 2, "stems", "bytes", 4, "");
  generic_map_set_item(map, "list", "array", list.obj);
  generic_map_set_item(map, "count", "integer", &count);
  generic_map_set_scalar(map, "mass", &mass, "float", 4, "kg");
  generic_map_set_1darray(map, "names", "oakelm", "bytes", 3, 2, "");
  generic_map_set_ndarray(map, "grid", grid, "uint", 2, 2, (size_t[]){2, 3}, "m");
  yggSend(yggComm("output", "send", _default_comm, create_dtype_any(true)), map);
  yggRecv(yggComm("input", "recv", _default_comm, create_dtype_any(true)), &got);
  switch (words[1][0] - '0') {\n${refused.map(([call], at) => `case ${at}: ${call}; break;`).join("\n")}\n}
  ++*(int*)generic_map_get_item(got, "count", "integer");
  display_generic(got);
  double* wide = generic_map_get_item(got, "mass", "number");
  long double* wider = generic_map_get_scalar(got, "mass", "float", sizeof *wider);
  generic_t inner = {generic_map_get_item(got, "list", "array")};
  printf("%g %Lg %s\\n", *wide, *wider, (char*)generic_array_get_item(inner, 0, "string"));
  size_t ndim = generic_map_get_ndarray(got, "grid", "float", 8, &items, &shape);
  printf("%zu %zu %g %d\\n", ndim, shape[1], ((double*)items)[5], generic_map_get_item_nbytes(got, "grid", "ndarray"));
  size_t length = generic_map_get_1darray(got, "names", "bytes", 4, &names);
  printf("%zu %s\\n", length, (char*)names + 4);
  return free_generic(&got);
}`,
  });
  assert.deepEqual(linesOf(await integrate(folder)), [
    '{"list": ["leaf", null, "stem"], "count": 8, "mass": 2.5 kg, "names": ["oak", "elm"], "grid": [1, 2, 3, 4, 5, 60000] m}',
    "2.5 2.5 leaf",
    "2 3 60000 12",
    "2 elm",
  ]);
  for (const [at, [call, expected]] of refused.entries()) {
    folder.write("run.yml", looped(`args: [m.c, ${at}]`));
    assert.match(await failureOf(folder), expected, call);
  }
});

testWith({ programs: ["c++"] }, "C++ passes whole variables, and its calls are checked as C's are", async () => {
  using folder = scratch({
    "run.yml": looped("args: m.cpp"),
    "m.cpp": `#include "YggInterface.hpp"
int main() {
  YggInput in(yggInput("input")); YggOutput out("output");
  std::vector<double> items = {9}; rapidjson::units::Quantity<double> mass; float single;
  out.sendVar(std::vector<int>{1, 2}), in.recvVar(items);
  out.sendVar(rapidjson::units::Quantity<double>(2, "kg")), in.recvVar(mass);
  out.send(1, 3), in.recv(1, &single);
  std::cout << items.size() << " " << items[1] << " " << mass.as("g") << " " << single << std::endl;
  out.send(2, 1.5, 2.5), in.recv(1, &single);
}`,
  });
  assert.match(await failureOf(folder), /input: the message has more fields than there are arguments/);
  assert.equal(folder.read("out/instances/m/stdout.txt"), "2 2 2000 g 3\n");
});

testWith({ programs: ["gfortran"] }, "Fortran needs no intent, and has datatypes, lists and logs", async () => {
  using folder = scratch({
    "in.txt": "2\t3\n",
    "run.yml": `models: [{ name: f, args: f.f90, function: area }, { name: m, args: m.f90 }]
connections: [{ input: in.txt, output: "f:input", filetype: table }, { input: "f:output", output: "m:input" }]`,
    "f.f90": "function area(w, h) result(a)\n  real(8) :: w, h, a\n  if (w == h) stop 1\n  a = w * h\nend function\n",
    "m.f90": `program main
  use fygg
  real(8), target :: area
  integer(8), pointer :: whole
  character(:), pointer :: word
  type(ygggeneric) :: list
  if (.not. ygg_recv_var(ygg_input_type("input", create_dtype_scalar("float", 8, "m**2", .false.)), yggarg(area))) stop 1
  list = init_generic_array()
  call generic_array_set(list, 1, area)
  call generic_array_set(list, 2, "leaf")
  call generic_array_get(list, 1, whole)
  call generic_array_get(list, 2, word)
  call ygglog_debug("unseen")
  call ygglog_info(word)
  print "(I0,1X,I0)", whole, generic_array_get_size(list)
end program`,
  });
  assert.deepEqual(linesOf(await integrate(folder)), ["INFO: leaf", "6 2"]);
});

testWith({ programs: ["gfortran"] }, "Fortran has unsigned integers, and assigns arrays to holders", async () => {
  using folder = scratch({
    "run.yml": looped("args: m.f90"),
    "m.f90": `program main
  use fygg
  type(ygguint1), target :: tiny
  type(ygguint2), target :: pair(2)
  type(ygguint4) :: wide
  type(ygguint8), pointer :: longs(:)
  type(unsigned2_1d), target :: counts
  type(unsigned4_nd) :: grid
  type(real8_1d), target :: holder
  type(yggchar_r), target :: letters
  type(ygggeneric) :: map
  integer, target :: whole
  integer(2), allocatable :: shorts(:)
  real(8), target :: items(3) = [1, 2, 3]
  real(8), allocatable :: copy(:)
  character(:), allocatable :: word
  tiny = 200
  call pass(yggarg(tiny), yggarg(whole))
  pair = [ygguint(3_2), ygguint(4_2)]
  call pass(yggarg(pair), yggarg(counts))
  call yggassign(counts, shorts)
  print "(*(I0,:,1X))", whole, shorts
  map = init_generic_map()
  pair(2) = 65535
  call generic_map_set(map, "tiny", tiny)
  call generic_map_set(map, "pair", pair, "m")
  call generic_map_get(map, "tiny", wide)
  call generic_map_get(map, "pair", longs)
  call generic_map_get(map, "pair", grid)
  print "(*(I0,:,1X))", wide%x, longs%x, grid%shape, grid%x
  call yggassign(items, holder)
  items(2) = 5
  call pass(yggarg(holder), yggarg(holder))
  call yggassign(holder, copy)
  print "(*(I0,:,1X))", nint(copy)
  call yggassign(items(::2), holder)
  call pass(yggarg(holder), yggarg(holder))
  call pass(yggarg("leaf"), yggarg(letters))
  call yggassign(letters, word)
  print "(A,*(1X,I0))", word, nint(holder%x)
  if (command_argument_count() == 1) call pass(yggarg(-1), yggarg(tiny))
  if (command_argument_count() == 2) tiny = 256
  if (command_argument_count() == 3) wide = ygguint(-1)
contains
  subroutine pass(from, to)
    type(yggptr), intent(in) :: from, to
    if (.not. ygg_send_var(ygg_output("output"), from)) stop 1
    if (.not. ygg_recv_var_realloc(ygg_input("input"), to)) stop 1
  end subroutine
end program`,
  });
  assert.deepEqual(linesOf(await integrate(folder)), ["200 3 4", "200 3 65535 2 3 65535", "1 5 3", "leaf 1 3"]);
  for (const [at, expected] of [/-1 does not fit in an unsigned/, /does not fit in its/, /be negative/].entries()) {
    folder.write("run.yml", looped(`args: [m.f90${", x".repeat(at + 1)}]`));
    assert.match(await failureOf(folder), expected);
  }
});

testWith(
  { python: "yggdrasil" },
  "Python's meshes merge, and anything with trimesh's parts is sent as one",
  async () => {
    using folder = scratch({
      "run.yml": looped("args: m.py"),
      "m.py": `${IMPORTS}import numpy as np
from types import SimpleNamespace
from yggdrasil.serialize.PlySerialize import PlyDict
YggOutput("output").send(SimpleNamespace(vertices=np.array([[0, 0, 0], [2, 0, 0], [0, 3, 0]]), faces=np.array([[0, 1, 2]]), visual=None))
mesh = YggInput("input").recv()[1]
both = mesh.merge(PlyDict.from_mesh(mesh.mesh))
both.add_colors("vertex", [[1, 2, 3]] * 6)
print(mesh.nvert, both.areas, both["face"][1], both.bounds[1].tolist())
print(both.as_array_dict()["face"].tolist(), type(both).from_array_dict(both.as_array_dict()) == both)`,
    });
    assert.deepEqual(linesOf(await integrate(folder, { python: await pythonPath("yggdrasil") })), [
      "3 [3.0, 3.0] {'vertex_index': [3, 4, 5]} [2.0, 3.0, 0.0]",
      "[[1, 2, 3], [4, 5, 6]] True",
    ]);
  },
);

const python = { programs: ["python3"] };

testWith(
  python,
  "Python computes in yggdrasil's spellings of units, and in those that only a device knows",
  async () => {
    using folder = scratch({
      "run.yml": "model: { name: m, args: m.py, function: f, inputs: flux }",
      "beam.yaml": "devices:\n  ring: { type: source, value: 4, units: ph/s }\n  m: { inputs: { flux: ring } }",
      "m.py": `from yggdrasil.units import add_units as q
def f(flux):
    print(flux / 2, flux * q(0.5, "hrs").to("s"), q(1e7, "ergs cm^-2 s^-1").to("W/cm**2"), q(9, "ΔdegF").to("K"), sep="; ")`,
    });
    assert.equal(
      await integrate(folder, { files: ["run.yml", "beam.yaml"] }),
      "m | 2.0 ph/s; 7200.0; 1.0 W*(cm**-2); 5.0 K",
    );
  },
);

testWith(
  python,
  "None passes to models and JSON but not to a table, and onexit counts messages",
  async () => {
    using folder = scratch({
      "in.txt": "1\n2\n",
      "run.yml": `model: { name: m, args: m.py, function: f }
connections:
  - { input: in.txt, output: "m:input", filetype: table }
  - { input: "m:output", output: out.txt, filetype: table, onexit: printStatus }`,
      "m.py": "def f(x): return x",
    });
    assert.equal(await integrate(folder), "m:output has ended; messages: 2");
    folder.write("m.py", "def f(x): x + 1");
    assert.match(await failureOf(folder), /^m gave nothing for .*out\.txt, where a table file needs a value/);
    assert.deepEqual(rowsIn(folder.read("out.txt")), []);
    folder.write("m.py", `${IMPORTS}def f(x): pass\ndef g(x): return YggRpcClient("s_m").call(x)[1]`);
    folder.write(
      "run.yml",
      `models:
  - { name: s, args: m.py, function: f, is_server: true, inputs: { name: x, onexit: printStatus } }
  - { name: m, args: m.py, function: g, client_of: s, inputs: { name: x, default_value: null } }
connection: { input: "m:output", output: out.json, filetype: json }`,
    );
    assert.equal(await integrate(folder), "s has ended; messages: 1");
    assert.equal(folder.read("out.json"), "null");
  },
);

testWith(python, "models that wait for each other are found at once, although devices feed them", async () => {
  using folder = scratch({
    "run.yml": `models:
  - { name: a, args: [m.py, knob, other], inputs: [knob, other], outputs: own }
  - { name: b, args: [m.py, other], inputs: other, outputs: own }
  - { name: idle, args: [m.py, knob, knob], inputs: knob }
connections: [{ input: "a:own", output: "b:other", transform: iterate }, { input: "b:own", output: "a:other" }]`,
    "beam.yaml": `devices:
  knob: { type: source, value: 1 }
  a: { inputs: { knob: knob } }
  idle: { inputs: { knob: knob } }`,
    "m.py": `${IMPORTS}import sys\nfor name in sys.argv[1:]: YggInput(name).recv()`,
  });
  const [first, ...waits] = (await failureOf(folder, { files: ["run.yml", "beam.yaml"] })).split("\n");
  assert.equal(first, "deadlock: these models wait for each other, and for no device");
  assert.deepEqual(waits.sort(), ["  a waits for a:other", "  b waits for b:other", "Stopped: a, b, idle."]);
});

testWith(
  { programs: ["gfortran", "make", "cmake"] },
  "make and CMake build Fortran without being told so",
  async () => {
    for (const language of ["make", "cmake"]) {
      using folder = scratch({
        "run.yml": `model: { name: m, language: ${language}, args: leaf, inputs: { name: x, default_value: 7 } }`,
        "Makefile": "leaf: m.f90\n\t$(FC) $(FFLAGS) m.f90 -o leaf $(LDFLAGS)\n",
        "CMakeLists.txt": "cmake_minimum_required(VERSION 3.10)\nproject(leaf Fortran)\nadd_executable(leaf m.f90)\n",
        "m.f90": `program main
  use fygg
  type(yggcomm) :: input
  integer, target :: count
  WITH_GLOBAL_SCOPE(input = ygg_input("x"))
  if (ygg_recv_var(input, yggarg(count))) print "(I0)", count
end program`,
      });
      assert.equal(await integrate(folder), "m | 7", language);
    }
  },
);

testWith({ programs: ["c++"] }, "a model finds the headers that yggdrasil's would bring", async () => {
  using folder = scratch({
    "run.yml": "model: { name: m, args: m.cpp }",
    "m.cpp": `#include "YggInterface.hpp"
#include "rapidjson/document.h"
int main() { std::stringstream text; assert(time(NULL) && isalpha('a') && INT_MAX && rapidjson::Document().IsNull()); }`,
  });
  assert.equal(await integrate(folder), "");
});

testWith(
  { programs: ["python3", "Rscript"] },
  "R names its fields, and Python converts, as a channel is opened",
  async () => {
    using folder = scratch({
      "run.yml":
        `models: [{ name: r, args: r.R }, { name: m, args: m.py }]\nconnection: { from: "r:output", to: "m:input" }`,
      "r.R":
        `library(yggdrasil)\nYggInterface("YggOutput", "output", field_names = c("a", "b"), field_units = c("", "g"))$send(1, 2)`,
      "m.py": `${IMPORTS}print(YggInput("input", recv_converter="map").recv()[1])`,
    });
    assert.equal(await integrate(folder), "m | {'a': 1.0, 'b': Quantity(2.0, 'g')}");
  },
);
