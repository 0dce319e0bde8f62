/** External programs. Whatever runs or plans them is loaded only when it is needed. */

export { checkModel, completeModel } from "./workflow/check_model.ts";
export { settingsForYaml, spellFloat, yamlText } from "./workflow/yaml_text.ts";

export const loadPlanner = (): Promise<typeof import("./planner/mod.ts")> => import("./planner/mod.ts");
