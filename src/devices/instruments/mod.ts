import type { DeviceType } from "../../kernel/mod.ts";

export const INSTRUMENTS: readonly DeviceType[] = [];
