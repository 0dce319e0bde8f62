export { allocate } from "./allocate.ts";
export { describeShortfall, drawAllocation } from "./draw.ts";
export { findHosts } from "./hosts.ts";
