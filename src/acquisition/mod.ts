export { Crossing } from "./crossing.ts";
export { type DetectorWriter, Hdf5Writer } from "./detector_writer.ts";
export { planScan, readingsOf, type ScanPlan } from "./plan.ts";
export type { ScanPreview } from "./preview.ts";
export { Scan } from "./scan.ts";
export { scanSchema, toScanSpec, writeScan } from "./scan_schema.ts";
export { Staging } from "./staging.ts";
export { StandardDetector, type TriggerInfo } from "./standard_detector.ts";
export { perform, within } from "./waits.ts";
