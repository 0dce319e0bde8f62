import { all } from "./all.ts";
import { cases } from "./cases.ts";
import { checkpoints } from "./checkpoints.ts";
import { components } from "./components.ts";
import { devices } from "./devices.ts";
import { init } from "./init.ts";
import { model } from "./model.ts";
import { plan } from "./plan.ts";
import { pvs } from "./pvs.ts";
import { recover } from "./recover.ts";
import { replay } from "./replay.ts";
import { resource } from "./resource.ts";
import { run } from "./run.ts";
import { scan } from "./scan.ts";
import { scheduler } from "./scheduler.ts";
import { schema } from "./schema.ts";
import { show } from "./show.ts";
import { validate } from "./validate.ts";
import type { Verb } from "./verb.ts";

/** In the order of the help. */
export const VERBS: readonly Verb[] = [
  run,
  scan,
  cases,
  replay,
  recover,
  validate,
  show,
  resource,
  plan,
  checkpoints,
  pvs,
  init,
  devices,
  schema,
  model,
  all,
  scheduler,
  components,
];
