/** One way to start any external program: `launcher.launch(prepareLaunch(program, folder))`. */

export { describeExit, lastLines, type Launched, Launcher, type LaunchRequest } from "./launcher.ts";
export { JobArray, type TaskExit } from "./job_array.ts";
export { nameStamp } from "./run_folder.ts";
export { prepareLaunch, shellWord } from "./start_script.ts";
