export { declarationFaults, portFaults } from "./check_declaration.ts";
export type { Component } from "./component.ts";
export { defineDevice, type Device, type DeviceType, type Ports, type SignalDeclaration } from "./device.ts";
export { Kernel } from "./kernel.ts";
export { type PortDescription, portsOf, unitsOf, type ValueKind } from "./ports.ts";
export type { Random } from "./random.ts";
export { sameValue } from "./same_value.ts";
export { type Loop, updateOrder } from "./update_order.ts";
export type { KernelSnapshot } from "./snapshot.ts";
export { deviceFailure } from "./tables.ts";

export type { Answer, Remote, Request } from "./split/messages.ts";
export const loadSplit = (): Promise<typeof import("./split/mod.ts")> => import("./split/mod.ts");
