/** Evaluates a statement on a message. The expression language does the arithmetic; types and units are followed here. */

import { conversionBetween, evaluate, type Expression, parseStatement, parseUnit, writeUnit } from "../../spec/mod.ts";
import {
  asType,
  bytesOf,
  type Datum,
  describeDatum,
  dtypeOf,
  integer,
  inUnits,
  isInteger,
  isText,
  jsonText,
  type Message,
  namedFields,
  NdArray,
  numberIn,
  Scalar,
  textOf,
  unitsIn,
} from "../../storage/mod.ts";
import { unwrapped } from "./shape.ts";
import { unitProduct } from "./unit_product.ts";

const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));
const COMPARISONS = words("equal not_equal less less_equal greater greater_equal");
const TESTS = words("logical_not logical_and logical_or isnan isinf isfinite");
/** Their arguments have one unit, and so has the result. */
const ALIKE = words(
  "add subtract negative abs mod fmod maximum minimum clip hypot floor ceil round sum mean median std norm max min " +
    "nan_to_num float32",
);
const WHOLE = words(
  "add subtract multiply negative abs mod floor_divide power square maximum minimum sum prod max min",
);
const COUNTS = words("trunc argmax argmin sign");
const POWERS: Readonly<Record<string, number>> = { sqrt: 1 / 2, cbrt: 1 / 3, square: 2, var: 2 };

const numbersOf = (datum: Datum): Datum => Array.isArray(datum) ? NdArray.of(datum) : datum;
const itemsOf = (datum: Datum): Datum[] =>
  datum instanceof NdArray ? datum.flat() : Array.isArray(datum) ? datum : [datum];

/** An array or a list is true only if all its items are. */
export function isTrue(datum: Datum): boolean {
  if (datum instanceof NdArray || Array.isArray(datum)) return itemsOf(datum).every(isTrue);
  return datum instanceof Map
    ? datum.size > 0
    : isText(datum)
    ? datum.length > 0
    : datum !== null && numberIn(datum) !== 0;
}

function bare(datum: Datum): Datum {
  if (datum instanceof NdArray) return datum.with({ units: "" });
  if (!(datum instanceof Scalar)) return Array.isArray(datum) ? datum.map(bare) : datum;
  return datum.dtype === "float64" ? Number(datum.value) : new Scalar(datum.dtype, datum.value, "", datum.imaginary);
}

/** The arguments in the units that the function needs them in, and the units of its result. */
function withUnits(name: string, args: Datum[]): [Datum[], string] {
  const [first, second = ""] = args.map(unitsIn);
  const common = args.map(unitsIn).find(Boolean);
  if (!common || TESTS.has(name) || COUNTS.has(name) || name === "float" && !(args[0] instanceof NdArray)) {
    return [args, ""];
  }
  if (name === "multiply" || name === "divide" || name === "floor_divide") {
    const { units, rightIn } = unitProduct(first, second, name === "multiply" ? 1 : -1);
    return [[args[0], inUnits(args[1], rightIn)], units];
  }
  if (name in POWERS || name === "power") return [args, writeUnit(`(${first})**${POWERS[name] ?? numberIn(args[1])}`)];
  if (name === "round" || name === "float") return [args, first];
  if (ALIKE.has(name) || COMPARISONS.has(name)) {
    return [args.map((arg) => inUnits(arg, common)), ALIKE.has(name) ? common : ""];
  }
  const plain = ["rad", "%"].find((units) => conversionBetween(common, units));
  if (!plain) throw new Error(`${name} takes a plain number, not one in ${common}`);
  return [args.map((arg) => inUnits(arg, plain === "rad" ? plain : "1")), ""];
}

function arithmetic(name: string, given: Datum[]): Datum {
  const [args, units] = withUnits(name, given.map(numbersOf));
  const values = args.map((arg) => arg instanceof NdArray ? arg.flat().map(numberIn) : numberIn(arg));
  const call: Expression = { kind: "call", name, args: values.map((_, at) => ({ kind: "name", name: `${at}` })) };
  const result = evaluate(call, (at) => values[Number(at)]);
  const isWhole = COUNTS.has(name) || WHOLE.has(name) && args.every((arg) => isInteger(dtypeOf(arg)!));
  const typed = (value: number): Datum => {
    if (COMPARISONS.has(name) || TESTS.has(name)) return value !== 0;
    return inUnits(isWhole && Number.isInteger(value) ? integer(value) : value, units);
  };
  if (typeof result === "number") return typed(result);
  const { shape } = args.find((arg) => arg instanceof NdArray)!;
  return NdArray.of(Array.from(result, typed)).with({ shape });
}

function apply(name: string, args: Datum[]): Datum {
  const [first, second] = args;
  if (name === "list") return args;
  if (name === "tuple") return itemsOf(first);
  if (name === "get_data") return bare(first);
  if (name === "bool" || name === "all") return isTrue(first);
  if (name === "any") return itemsOf(first).some(isTrue);
  if (name === "int32") return asType(arithmetic("trunc", args), name);
  if (name === "str") return isText(first) ? textOf(first) : `${jsonText(first)} ${unitsIn(first)}`.trimEnd();
  if (name === "bytes") return asType(first, name);
  if (name === "len") {
    return integer(first instanceof Map ? first.size : isText(first) ? first.length : itemsOf(first).length);
  }
  if (name === "add_units") {
    if (isText(second) && parseUnit(textOf(second))) return inUnits(first, textOf(second));
    throw new Error(`${describeDatum(second)} is not a unit`);
  }
  if (
    isText(first) && (name === "float" || name === "trunc") && textOf(first).trim() !== "" && !isNaN(+textOf(first))
  ) {
    return arithmetic(name, [Number(textOf(first))]);
  }
  if (!isText(first) || !isText(second)) return arithmetic(name, args);
  const [left, right] = [textOf(first), textOf(second)];
  if (name === "add") return typeof first === "string" ? left + right : bytesOf(left + right);
  return arithmetic(name, COMPARISONS.has(name) ? [Number(left > right), Number(left < right)] : args);
}

/** The part of a message that these keys lead to. A field can also be had by its name. */
export function partOf(message: Message, path: readonly (string | number)[]): Datum {
  return path.reduce((whole: Datum, key, depth) => {
    const named = whole instanceof Map ? whole : depth === 0 ? namedFields(message) : undefined;
    const items = whole instanceof NdArray ? whole.items() : Array.isArray(whole) ? whole : [...named?.values() ?? []];
    const part = typeof key === "number" ? items.at(key) : named?.get(key);
    if (part === undefined) throw new Error(`${describeDatum(whole)} has no item ${JSON.stringify(key)}`);
    return part;
  }, message.value);
}

export function compileStatement(source: string): (message: Message) => Datum {
  const { tree, names } = parseStatement(source);
  const valueOf = (node: Expression, message: Message): Datum => {
    if (node.kind === "number") {
      return Number.isSafeInteger(node.value) && !/\d\.|\de/i.test(source) ? integer(node.value) : node.value;
    }
    if (node.kind === "name") {
      const meaning = names.get(node.name)!;
      if ("text" in meaning) return meaning.text;
      return meaning.path.length > 0 ? partOf(message, meaning.path) : unwrapped(message.value);
    }
    if (node.name === "where") {
      const test = valueOf(node.args[0], message);
      if (!(test instanceof NdArray)) return valueOf(node.args[isTrue(test) ? 1 : 2], message);
      const [[yes, no], units] = withUnits("add", node.args.slice(1).map((arg) => valueOf(arg, message)));
      return inUnits(arithmetic("where", [test, yes, no].map(bare)), units);
    }
    return apply(node.name, node.args.map((arg) => valueOf(arg, message)));
  };
  return (message) => valueOf(tree, message);
}
