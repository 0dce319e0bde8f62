/** External programs. Whatever runs or plans them is loaded only when it is needed. */

export { checkModel, completeModel } from "./workflow/check_model.ts";
export { settingsForYaml, spellFloat, yamlText } from "./workflow/yaml_text.ts";

export type { JobArray, LaunchRequest, TaskExit } from "./launch/mod.ts";
export const loadLauncher = (): Promise<typeof import("./launch/mod.ts")> => import("./launch/mod.ts");
export const loadPlanner = (): Promise<typeof import("./planner/mod.ts")> => import("./planner/mod.ts");
export { findResumeFile } from "./find_resume_file.ts";
export { Abandoned, Programs } from "./programs.ts";
