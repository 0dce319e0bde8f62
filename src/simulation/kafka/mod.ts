export type { Scheduler } from "./scheduler.ts";

// Each loads on first use, since most runs need none.

export const loadScheduler = (): Promise<typeof import("./scheduler.ts")> => import("./scheduler.ts");
export const loadComponents = (): Promise<typeof import("./components.ts")> => import("./components.ts");
export const loadDocumentPublisher = (): Promise<typeof import("./documents.ts")> => import("./documents.ts");
