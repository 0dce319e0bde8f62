/** The interface modules that models import, by their paths in the cache. */

import { UNIT_TABLE } from "../../spec/mod.ts";
import cHeader from "./interface/c/YggInterface.h" with { type: "text" };
import cppHeader from "./interface/c/YggInterface.hpp" with { type: "text" };
import cArguments from "./interface/c/ygg_arguments.c" with { type: "text" };
import cArgumentsHeader from "./interface/c/ygg_arguments.h" with { type: "text" };
import cChannel from "./interface/c/ygg_channel.c" with { type: "text" };
import cppDocuments from "./interface/c/ygg_documents.hpp" with { type: "text" };
import cDtype from "./interface/c/ygg_dtype.c" with { type: "text" };
import cFraming from "./interface/c/ygg_framing.c" with { type: "text" };
import cGeneric from "./interface/c/ygg_generic.c" with { type: "text" };
import cGenericHeader from "./interface/c/ygg_generic.h" with { type: "text" };
import cNamed from "./interface/c/ygg_named.c" with { type: "text" };
import cNamedHeader from "./interface/c/ygg_named.h" with { type: "text" };
import cppQuantities from "./interface/c/ygg_quantities.hpp" with { type: "text" };
import cValue from "./interface/c/ygg_value.c" with { type: "text" };
import cValueHeader from "./interface/c/ygg_value.h" with { type: "text" };
import cppValues from "./interface/c/ygg_values.hpp" with { type: "text" };
import fortran from "./interface/fortran/fygg.F90" with { type: "text" };
import fortranArguments from "./interface/fortran/ygg_arguments.F90" with { type: "text" };
import fortranAssign from "./interface/fortran/ygg_assign.F90" with { type: "text" };
import fortranCFunctions from "./interface/fortran/ygg_c_functions.F90" with { type: "text" };
import fortranChannels from "./interface/fortran/ygg_channels.F90" with { type: "text" };
import fortranDtypes from "./interface/fortran/ygg_dtypes.F90" with { type: "text" };
import fortranFunctions from "./interface/fortran/ygg_functions.F90" with { type: "text" };
import fortranGeneric from "./interface/fortran/ygg_generic.F90" with { type: "text" };
import fortranMessages from "./interface/fortran/ygg_messages.F90" with { type: "text" };
import pyArrays from "./interface/python/yggdrasil/_arrays.py" with { type: "text" };
import pyChannels from "./interface/python/yggdrasil/_channels.py" with { type: "text" };
import pyDependencies from "./interface/python/yggdrasil/_dependencies.py" with { type: "text" };
import pyFraming from "./interface/python/yggdrasil/_framing.py" with { type: "text" };
import pyFunctions from "./interface/python/yggdrasil/_functions.py" with { type: "text" };
import pyMeshes from "./interface/python/yggdrasil/_meshes.py" with { type: "text" };
import pyUnitText from "./interface/python/yggdrasil/_unit_text.py" with { type: "text" };
import pyPackage from "./interface/python/yggdrasil/__init__.py" with { type: "text" };
import pyInterface from "./interface/python/yggdrasil/interface/YggInterface.py" with { type: "text" };
import pyTools from "./interface/python/yggdrasil/tools.py" with { type: "text" };
import pyUnits from "./interface/python/yggdrasil/units.py" with { type: "text" };
import rChannels from "./interface/r/channels.R" with { type: "text" };
import rFraming from "./interface/r/framing.R" with { type: "text" };

const everything = "from yggdrasil.interface.YggInterface import *\n";
const unitTable = JSON.stringify(UNIT_TABLE).replace(/"(prefixes|prefixed|plain)":/g, "\n$1 = ").replace(
  /^\{|,?\}$|,(?=\n)/g,
  "",
);

/** C's preprocessor has no loops, so YGG_COUNT and YGG_EACH have a case for each number of arguments. */
function eachMacros(most: number): string {
  const counts = Array.from({ length: most }, (_, at) => at + 1);
  return [
    `YGG_PICK(${counts.map((count) => `_${count}`)}, count, ...) count`,
    `YGG_COUNT(...) YGG_PICK(__VA_ARGS__, ${counts.toReversed()}, 0)`,
    "YGG_EACH_1(F, x) F(x)",
    ...counts.slice(1).map((count) => `YGG_EACH_${count}(F, x, ...) F(x), YGG_EACH_${count - 1}(F, __VA_ARGS__)`),
    "YGG_JOIN(a, b) a##b",
    "YGG_EACH_OF(count) YGG_JOIN(YGG_EACH_, count)",
    "YGG_EACH(F, ...) YGG_EACH_OF(YGG_COUNT(__VA_ARGS__))(F, __VA_ARGS__)",
  ].map((macro) => `#define ${macro}\n`).join("");
}

/** A header of RapidJSON's name. One that is installed serves a model that does not use the interface. */
const rapidjsonHeader = (name: string): [string, string] => [
  `c/rapidjson/${name}.h`,
  `#if !defined(YGG_DOCUMENTS_HPP) && __has_include_next(<rapidjson/${name}.h>)
#include_next <rapidjson/${name}.h>
#else
#include "../ygg_documents.hpp"
#endif
`,
];

export const INTERFACE_FILES: Readonly<Record<string, string>> = {
  "python/yggdrasil/__init__.py": pyPackage,
  "python/yggdrasil/_arrays.py": pyArrays,
  "python/yggdrasil/_channels.py": pyChannels,
  "python/yggdrasil/_dependencies.py": pyDependencies,
  "python/yggdrasil/_framing.py": pyFraming,
  "python/yggdrasil/_functions.py": pyFunctions,
  "python/yggdrasil/_meshes.py": pyMeshes,
  "python/yggdrasil/_unit_table.py": `${unitTable}\n`,
  "python/yggdrasil/_unit_text.py": pyUnitText,
  "python/yggdrasil/tools.py": pyTools,
  "python/yggdrasil/units.py": pyUnits,
  "python/yggdrasil/interface/__init__.py": everything,
  "python/yggdrasil/interface/YggInterface.py": pyInterface,
  "python/yggdrasil/interface/CisInterface.py": everything,
  "python/yggdrasil/languages/Python/YggInterface.py": everything,
  "python/yggdrasil/languages/Python/CisInterface.py": everything,
  "python/yggdrasil/serialize/PlySerialize.py": "from yggdrasil._meshes import PlyDict\n",
  "python/yggdrasil/serialize/ObjSerialize.py": "from yggdrasil._meshes import ObjDict\n",
  "python/yggdrasil/rapidjson/geometry.py": "from yggdrasil._meshes import ObjDict as ObjWavefront, PlyDict as Ply\n",
  "python/yggdrasil/rapidjson/__init__.py": "from yggdrasil import units\nfrom yggdrasil.rapidjson import geometry\n",
  "python/cis_interface/__init__.py": "import yggdrasil\n__path__ = yggdrasil.__path__\n",
  "c/YggInterface.h": cHeader,
  "c/YggInterface.hpp": cppHeader,
  "c/CisInterface.h": '#include "YggInterface.h"\n',
  "c/tools.h": '#include "YggInterface.h"\n',
  "c/CisInterface.hpp": '#include "YggInterface.hpp"\n',
  "c/ygg_arguments.h": cArgumentsHeader,
  "c/ygg_each.h": eachMacros(100),
  "c/ygg_documents.hpp": cppDocuments,
  "c/ygg_generic.h": cGenericHeader,
  "c/ygg_named.h": cNamedHeader,
  "c/ygg_quantities.hpp": cppQuantities,
  "c/ygg_value.h": cValueHeader,
  "c/ygg_values.hpp": cppValues,
  ...Object.fromEntries(["document", "units", "ply", "obj"].map(rapidjsonHeader)),
  // One object, so that it can stand anywhere among a linker's arguments.
  "c/ygg.c": [cValue, cFraming, cDtype, cChannel, cArguments, cGeneric, cNamed].join("\n"),
  "fortran/fygg.F90": fortran,
  "fortran/ygg_arguments.F90": fortranArguments,
  "fortran/ygg_assign.F90": fortranAssign,
  "fortran/ygg_c_functions.F90": fortranCFunctions,
  "fortran/ygg_channels.F90": fortranChannels,
  "fortran/ygg_dtypes.F90": fortranDtypes,
  "fortran/ygg_functions.F90": fortranFunctions,
  "fortran/ygg_generic.F90": fortranGeneric,
  "fortran/ygg_messages.F90": fortranMessages,
  "r/yggdrasil/DESCRIPTION": "Package: yggdrasil\nVersion: 1.10.2\nTitle: yggdrasil's interface\nLicense: Apache-2.0\n",
  "r/yggdrasil/NAMESPACE": 'exportPattern("^([Yy]gg|[Cc]is|%|fprintf|print_encoded)")\nS3method(print, ygg_bytes)\n',
  "r/yggdrasil/R/channels.R": rChannels,
  "r/yggdrasil/R/framing.R": rFraming,
};
