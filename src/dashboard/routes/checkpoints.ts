import { describeFailure, z } from "../../spec/mod.ts";
import { Refusal, type Route } from "../route.ts";

export const checkpointRoutes: readonly Route[] = [{
  method: "POST",
  path: "/api/checkpoints",
  name: "takeCheckpoint",
  summary: "Take a checkpoint now",
  answer: () => z.object({ file: z.string().describe("Its path, for --resume.") }),
  async handle({ observer: { simulation } }): Promise<unknown> {
    if (!simulation.requestCheckpoint) throw new Refusal(409, "this run takes no checkpoints");
    try {
      return { file: await simulation.requestCheckpoint() };
    } catch (thrown) {
      throw new Refusal(409, describeFailure(thrown));
    }
  },
}];
