import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { testWith } from "../support/needs.ts";
import { runProcess } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";
import { failureOf, IMPORTS, integrate, rowsIn } from "./integration.ts";

const TABLE = "# name\tcount\tsize\n# %s\t%d\t%f\none\t1\t0.5\nthree\t3\t1.5\n";
const FORMAT = String.raw`"%s\t%d\t%f\n"`;

const C_DOUBLER = `#include "YggInterface.h"
#include "factor.h"
int main(void) {
  yggInput_t in = yggAsciiTableInput("input");
  yggOutput_t out = yggAsciiTableOutput("output", ${FORMAT});
  char name[16]; size_t length = sizeof name; int count; double size;
  for (; yggRecv(in, name, &length, &count, &size) >= 0; length = sizeof name) yggSend(out, name, length, count, FACTOR * size);
  return 0;
}`;

const between = (model: string): string => `
models: [{ name: m, ${model} }]
connections: [{ input: in.txt, output: "m:input", filetype: table }, { input: "m:output", output: out.txt, filetype: table }]`;

testWith(
  { programs: ["python3", "cc", "c++", "Rscript", "gfortran"] },
  "one pipeline mixes Python, C, C++, R and Fortran",
  async () => {
    const names = ["p.py", "c.c", "x.cpp", "r.R", "f.f90"];
    using folder = scratch({
      "in.txt": TABLE,
      "run.yml": `models:\n${names.map((file) => `  - { name: ${file[0]}, args: ${file} }`).join("\n")}
connections:
  - { input: in.txt, output: "p:input", filetype: table }
${names.slice(1).map((file, at) => `  - { input: "${names[at][0]}:output", output: "${file[0]}:input" }`).join("\n")}
  - { input: "f:output", output: out.txt, filetype: table }`,
      "p.py": `${IMPORTS}source, target = YggInput("input"), YggOutput("output")
while (got := source.recv())[0]:
    name, count, size = got[1]
    target.send(name.upper(), count + 1, size)`,
      "c.c": C_DOUBLER,
      "factor.h": "#define FACTOR 2\n",
      "x.cpp": `#include "YggInterface.hpp"
int main() {
  YggInput in("input"); YggOutput out("output", ${FORMAT});
  char* name = NULL; size_t length = 0; int count; double size;
  while (in.recvRealloc(4, &name, &length, &count, &size) >= 0) out.send(4, name, length, 10 * count, size);
}`,
      "r.R": `library(yggdrasil)
source <- YggInterface("YggInput", "input"); target <- YggInterface("YggOutput", "output")
repeat {
  c(flag, row) %<-% source$recv()
  if (!flag) break
  target$send(paste0(row[[1]], "!"), -row[[2]], row[[3]] + 0.25)
}`,
      "f.f90": `program main
  use fygg
  type(yggcomm) :: source, sink
  character(len=16), target :: name
  integer, target :: count
  real(8), target :: size
  source = ygg_input("input")
  sink = ygg_ascii_table_output("output", ${FORMAT})
  do while (ygg_recv_var(source, [yggarg(name), yggarg(count), yggarg(size)]))
    size = size * size
    if (.not. ygg_send_var(sink, [yggarg(name), yggarg(count), yggarg(size)])) stop 1
  end do
end program`,
    });
    await integrate(folder);
    assert.equal(folder.read("out.txt"), "# %s\t%d\t%f\nONE!\t-20\t1.562500\nTHREE!\t-40\t10.562500\n");
  },
);

testWith({ programs: ["cc"] }, "a build is used again until a header changes", async () => {
  using folder = scratch({
    "in.txt": TABLE,
    "run.yml": between("language: c, args: m.c"),
    "m.c": C_DOUBLER,
    "factor.h": "#define FACTOR 2\n",
  });
  const builds = async (): Promise<boolean> => {
    if (existsSync(folder.join("out"))) Deno.removeSync(folder.join("out"), { recursive: true });
    await integrate(folder);
    return existsSync(folder.join("out/instances/m.build"));
  };
  assert.deepEqual([await builds(), await builds()], [true, false]);
  folder.write("factor.h", "#define FACTOR 4\n");
  assert.equal(await builds(), true);
  assert.deepEqual(rowsIn(folder.read("out.txt")), ["one\t1\t2.000000", "three\t3\t6.000000"]);
  assert.deepEqual(rowsIn(folder.read("out.txt.~2~")), ["one\t1\t1.000000", "three\t3\t3.000000"]);
});

testWith(
  { programs: ["cc", "make", "cmake"] },
  "make and CMake find the interface through their usual variables",
  async () => {
    for (const language of ["make", "cmake"]) {
      using folder = scratch({
        "in.txt": TABLE,
        "run.yml": between(
          `language: ${language}, args: src/m.c, target: m, builddir: ${language === "make" ? "src" : "build"}`,
        ),
        "src/m.c": C_DOUBLER,
        "src/factor.h": "#define FACTOR 2\n",
        "src/Makefile": "m: m.c\n\t$(CC) $(CFLAGS) $(LDFLAGS) -o m m.c\n",
        "src/CMakeLists.txt": "cmake_minimum_required(VERSION 3.10)\nproject(m C)\nadd_executable(m m.c)\n",
      });
      await integrate(folder);
      assert.deepEqual(rowsIn(folder.read("out.txt")), ["one\t1\t1.000000", "three\t3\t3.000000"], language);
    }
  },
);

testWith(
  { programs: ["cc", "c++"] },
  "C and C++ functions are called by their signatures, and C++ has documents",
  async () => {
    using folder = scratch({
      "in.json": '[true, 2.0, {"step": 0.5}]',
      "run.yml": `
models:
  - { name: c, args: f.c, function: ramp }
  - { name: x, args: f.cpp, function: summary }
  - { name: d, args: d.cpp }
connections:
  - { input: in.json, output: "c:input", filetype: json }
  - { input: "c:output", output: "x:input" }
  - { input: "x:output", output: "d:input" }
  - { input: "d:output", output: out.txt, filetype: map }`,
      "f.c": `/* int ramp(void); */
int ramp(bool up, float start, generic_t options, char** label, uint64_t* length_label, double** items, size_t* items_length) {
  *items = malloc((*items_length = 3) * sizeof **items);
  for (int i = 0; i < 3; i++) (*items)[i] = start + (up ? i : -i) * generic_map_get_double(options, "step");
  *label = memcpy(malloc(2), "up", *length_label = 2);
  return 0;
}`,
      "f.cpp": `int summary(const std::string& label, std::vector<double> items, std::map<std::string, double>& sums) {
  for (double item : items) sums[label] += item;
  return 0;
}`,
      "d.cpp": `#include "YggInterface.hpp"
int main() {
  YggGenericInput in("input"); YggGenericOutput out("output");
  rapidjson::Document sums;
  in.recv(1, &sums);
  typedef rapidjson::units::Quantity<double> Quantity;
  sums.AddMember("grams", (Quantity(sums["up"].GetDouble(), "g") + Quantity(1, "kg")).value(), sums.GetAllocator());
  return out.send(1, &sums);
}`,
    });
    await integrate(folder);
    assert.equal(folder.read("out.txt"), "grams\t1007.5\nup\t7.5\n");
  },
);

testWith({ programs: ["cc"] }, "a model that does not compile ends the run with the compiler's words", async () => {
  using folder = scratch({
    "run.yml": "model: { name: broken, args: m.c }",
    "m.c": "int main(void) { return missing; }",
  });
  assert.match(await failureOf(folder), /^broken\.build ended with exit code 1[^]*m\.c:1[^]*missing/);
});

testWith({ programs: ["cc"] }, "a row is received into one generic value, but not into one number", async () => {
  const receiving = (declaration: string): Record<string, string> => ({
    "in.txt": "1.5\t2.5\n",
    "run.yml": between("args: m.c"),
    "m.c": `#include "YggInterface.h"\nint main(void) { ${declaration}; return yggRecv(yggInput("input"), &x) < 0; }`,
  });
  using generic = scratch(receiving("generic_t x = init_generic()"));
  assert.equal(await integrate(generic), "");
  using number = scratch(receiving("double x = 0"));
  assert.match(await failureOf(number), /input: the message has more fields than there are arguments/);
});

testWith({ programs: ["cc", "Rscript"] }, "a C client calls an R function that is a server", async () => {
  using folder = scratch({
    "run.yml": `models:
  - { name: server, language: R, args: s.R, function: hypotenuse, is_server: true }
  - { name: client, args: c.c, client_of: server }`,
    "s.R": "hypotenuse <- function(a, b) sqrt(a^2 + b^2)",
    "c.c": `#include "YggInterface.h"
int main(void) {
  double c;
  if (rpcCall(yggRpcClient("server_client", "%d %d", "%f"), 3, 4, &c) < 0) return 1;
  printf("c is %g\\n", c);
  return 0;
}`,
  });
  assert.equal(await integrate(folder), "client | c is 5");
});

testWith({ programs: ["gfortran"] }, "a Fortran subroutine is called by its declarations", async () => {
  using folder = scratch({
    "in.txt": TABLE,
    "run.yml": between("args: m.f90, function: grow"),
    "m.f90": `subroutine grow(name, count, size, label, &
    total) ! Its results come last.
  character(len=*), intent(in) :: name
  integer, intent(in) :: count
  real(8), intent(in) :: size
  character(len=12), intent(out) :: label
  real :: total
  label = name // "s"
  total = count * size
end subroutine
`,
  });
  await integrate(folder);
  assert.deepEqual(rowsIn(folder.read("out.txt")), ["ones\t0.5", "threes\t4.5"]);
});

testWith({ programs: ["python3"] }, "a Python model that the run cuts off says so without a traceback", async () => {
  using folder = scratch({
    "run.yml": "model: { name: m, args: m.py }",
    // Deaf to the signal, so that it always meets the closed connection.
    "m.py": `${IMPORTS}import signal\nsignal.signal(signal.SIGTERM, signal.SIG_IGN)\nYggInput("missing")`,
  });
  assert.match(await failureOf(folder), /it opened the input "missing"/);
  assert.equal(folder.read("out/instances/m/stderr.txt"), "beamtwin has ended the run\n");
});

testWith(
  { programs: ["cc", "make"] },
  "a model that also runs alone is built as coupled, over a build made by hand",
  async () => {
    using folder = scratch({
      "run.yml": "model: { name: m, language: make, args: m.c, compiler: make, compiler_flags: [WORD=leaf] }",
      "m.c": '#include <stdio.h>\nint main(void) {\n#ifdef WITH_YGGDRASIL\nputs("coupled");\n#endif\n}',
      "Makefile": "m: m.c\n\techo $(WORD) >> builds\n\t$(CC) $(CFLAGS) $(LDFLAGS) -o m m.c\n",
    });
    await runProcess("make", ["WORD=alone"], { cwd: folder.path });
    assert.deepEqual([await integrate(folder), await integrate(folder)], ["m | coupled", "m | coupled"]);
    assert.equal(folder.read("builds"), "alone\nleaf\n");
  },
);
