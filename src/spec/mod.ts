export { checked } from "./checked.ts";
export { checkAgainst } from "./check_against.ts";
export * from "./checkpoint_spec.ts";
export {
  duration,
  DURATION_PATTERN,
  formatDuration,
  NS_PER_SECOND,
  parseDuration,
  positiveDuration,
  timerDelay,
} from "./duration.ts";
export * from "./equation.ts";
export { describeFailure, InputError, refusal, RunError } from "./errors.ts";
export * from "./expression/mod.ts";
export { formatProblem, type Place, printable, type Problem, Problems } from "./problems.ts";
export * from "./program_spec.ts";
export * from "./records/mod.ts";
export { asWritten, fraction, metaOf, unwrap, z } from "./schema.ts";
export { isMapping, isNestedBeyond, merged, partsOf, type Sourced, sourced, sourcedMap } from "./sourced.ts";
export * from "./table.ts";
export * from "./spec.ts";
export { digitsOf, floatText } from "./number_text.ts";
export { type Conversion, conversionBetween, convert, parseUnit, UNIT_TABLE, writeUnit } from "./units.ts";
export * from "./workflow_spec.ts";
export * from "./stream_spec.ts";
export { VERSION } from "./version.ts";
export { listNames, nearest, suggest } from "./suggest.ts";
