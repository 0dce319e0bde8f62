import type { Benchmark } from "./benchmark.ts";
import { kernel } from "./kernel.ts";
import { memory } from "./memory.ts";
import { scaling } from "./scaling.ts";
import { startup } from "./startup.ts";

export const benchmarks: Benchmark[] = [kernel, scaling, memory, startup];
