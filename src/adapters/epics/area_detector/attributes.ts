import type { DataType } from "../../../numeric/mod.ts";
import { NS_PER_SECOND } from "../../../spec/mod.ts";
import type { Pv } from "../pv.ts";
import type { NdArray, Port } from "./port.ts";

/** A number that is stored with each frame. */
export interface Attribute {
  readonly name: string;
  readonly dtype: DataType;
  read(array: NdArray): number;
}

const BUILT_IN: readonly Attribute[] = [
  { name: "NDArrayUniqueId", dtype: "int32", read: ({ id }) => id },
  { name: "NDArrayTimeStamp", dtype: "float64", read: ({ stamp }) => stamp },
  { name: "NDArrayEpicsTSSec", dtype: "uint32", read: ({ stamp }) => stamp },
  { name: "NDArrayEpicsTSnSec", dtype: "uint32", read: ({ stamp }) => stamp % 1 * NS_PER_SECOND },
];

const TYPES = new Map<string, DataType>(Object.entries(
  {
    INT: "int32",
    DOUBLE: "float64",
    DBR_SHORT: "int16",
    DBR_ENUM: "int16",
    DBR_INT: "int32",
    DBR_LONG: "int32",
    DBR_FLOAT: "float32",
    DBR_DOUBLE: "float64",
    DBR_NATIVE: "float64",
  } as const,
));

/** The PVs of the parameters whose names are not those of their PVs in capitals. */
const PARAMETERS = new Map(
  Object.entries({
    ACQ_TIME: "AcquireTime",
    ACQ_PERIOD: "AcquirePeriod",
    NIMAGES: "NumImages",
    NIMAGES_COUNTER: "NumImagesCounter",
  }),
);

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

/** The keys of each `<Attribute …>`. */
function elementsIn(xml: string): Map<string, string>[] {
  return Array.from(
    xml.replace(/<!--.*?-->/gs, "").matchAll(/<Attribute\s((?:"[^"]*"|'[^']*'|[^>"'])*)>/g),
    ([, keys]) =>
      new Map(Array.from(keys.matchAll(/(\w+)\s*=\s*(["'])(.*?)\2/gs), ([, key, , value]) => [
        key,
        value.replace(/&(\w+);/g, (all, name) => ENTITIES.get(name) ?? all),
      ])),
  );
}

/** ADCore's own attributes, and those of the XML in each port's NDAttributesFile. Throws for one that cannot be stored. */
export function attributesOf(ports: Iterable<Port>, find: (name: string) => Pv | undefined): Attribute[] {
  const given = [...ports].flatMap((port) =>
    elementsIn(port.get("NDAttributesFile") as string).map((keys): Attribute => {
      const [name, source, kind] = [keys.get("name") ?? "", keys.get("source") ?? "", keys.get("type") ?? "EPICS_PV"];
      const type = kind === "EPICS_PV" ? keys.get("dbrtype") ?? "DBR_NATIVE" : keys.get("datatype") ?? "INT";
      const dtype = TYPES.get(type);
      if (!/^\w[^/]*$/.test(name)) throw new Error(`"${name}" cannot name an attribute`);
      if (!dtype) throw new Error(`the attribute ${name} is of type ${type}, and only numbers are stored`);
      if (kind === "CONST") return { name, dtype, read: () => Number(source) };
      if (kind === "EPICS_PV") return { name, dtype, read: () => Number(find(source)?.reading.value) };
      const spelled = `${PARAMETERS.get(source) ?? source.replaceAll("_", "")}_RBV`.toUpperCase();
      const pv = port.pvs.keys().find((pv) => pv.toUpperCase() === spelled);
      if (!pv) throw new Error(`the attribute ${name} reads ${source}, which ${port.name} does not have`);
      return { name, dtype, read: () => Number(port.get(pv.slice(0, -4))) };
    })
  );
  return [...new Map([...BUILT_IN, ...given].map((one) => [one.name, one])).values()];
}
