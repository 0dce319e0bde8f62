export { planScan, type ScanPlan } from "./plan.ts";
export type { ScanPreview } from "./preview.ts";
export { Scan, type ScanOptions } from "./scan.ts";
export { scanSchema, toScanSpec, writeScan } from "./scan_schema.ts";
