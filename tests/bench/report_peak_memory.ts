// Preloaded into a process, this prints the most memory that was ever resident in it.
import process from "node:process";

addEventListener("unload", () => {
  // On Linux, maxRSS starts from the parent's peak; VmHWM does not.
  const kibibytes = Deno.build.os === "linux"
    ? /VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))?.[1]
    : process.resourceUsage().maxRSS;
  console.error(`peak KiB ${kibibytes}`);
});
