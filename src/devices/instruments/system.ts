import { defineDevice } from "../../kernel/mod.ts";

/** Systems are flattened as files are read. One is left as a device only if it has to carry listeners. */
export const system = defineDevice({
  type: "system",
  description: "Holds `devices` under names of their own, and offers the outputs that `expose` names.",
  update(): void {},
});
