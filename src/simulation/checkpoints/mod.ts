export { Checkpointer } from "./checkpointer.ts";
export { findOrigin, findRun, setAside } from "./find_checkpoint.ts";
export { Journal } from "./journal.ts";
export { Player, surveyJournal } from "./player.ts";
export { branch, numberScansAs, resumeInPlace, traceLength } from "./resume.ts";
export { eventsFor, reconcile } from "./what_if.ts";
