export { writeReadings } from "./readings.ts";
export { labelOf, runCases } from "./run_cases.ts";
export { summaryColumns, summaryJson } from "./summary.ts";
