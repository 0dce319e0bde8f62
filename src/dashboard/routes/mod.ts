import type { Route } from "../route.ts";
import { checkpointRoutes } from "./checkpoints.ts";
import { clockRoutes } from "./clock.ts";
import { deviceRoutes } from "./devices.ts";
import { eventRoutes } from "./events.ts";
import { faultRoutes } from "./faults.ts";
import { frameRoutes } from "./frames.ts";
import { metricRoutes } from "./metrics.ts";
import { withOpenApi } from "./openapi.ts";
import { scanRoutes } from "./scans.ts";
import { signalRoutes } from "./signals.ts";
import { statusRoutes } from "./status.ts";

/** The whole API. A new subject is a file of routes and a line here. */
export const ROUTES: readonly Route[] = withOpenApi([
  ...statusRoutes,
  ...clockRoutes,
  ...deviceRoutes,
  ...signalRoutes,
  ...frameRoutes,
  ...scanRoutes,
  ...faultRoutes,
  ...checkpointRoutes,
  ...eventRoutes,
  ...metricRoutes,
]);
