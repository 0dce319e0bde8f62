import type { Benchmark } from "./benchmark.ts";
import { checkpoints } from "./checkpoints.ts";
import { epics } from "./epics.ts";
import { frames } from "./frames.ts";
import { kafka } from "./kafka.ts";
import { kernel } from "./kernel.ts";
import { loading } from "./loading.ts";
import { memory } from "./memory.ts";
import { exchange, pair, planner } from "./muscle.ts";
import { redis } from "./redis.ts";
import { scaling } from "./scaling.ts";
import { frameScan, grid } from "./scans.ts";
import { soak } from "./soak.ts";
import { startup } from "./startup.ts";
import { tcp } from "./tcp.ts";
import { yggdrasil } from "./yggdrasil.ts";

export const benchmarks: Benchmark[] = [
  kernel,
  scaling,
  frames,
  frameScan,
  grid,
  checkpoints,
  loading,
  memory,
  startup,
  tcp,
  epics,
  planner,
  pair,
  exchange,
  yggdrasil,
  redis,
  kafka,
  soak,
];
