export { allocate } from "./allocate.ts";
export { describeShortfall, drawAllocation } from "./draw.ts";
export { askForCpus, findHosts, isHere } from "./hosts.ts";
