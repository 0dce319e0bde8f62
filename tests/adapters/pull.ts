import { Buffer } from "node:buffer";
import { checkoutPath } from "../support/checkout.ts";
import { eventually } from "../support/eventually.ts";
import { RunningProcess } from "../support/process.ts";
import { pythonPath } from "../support/python.ts";

/** A client made with pyzmq. */
export class Pull extends RunningProcess {
  static async connect(port: number): Promise<Pull> {
    const pull = new Pull(await pythonPath("tickit"), [checkoutPath("tests/adapters/pull.py"), `${port}`]);
    await pull.waitFor("connected");
    return pull;
  }

  /** All messages so far, once there are at least `count`. */
  async messages(count: number): Promise<Buffer[][]> {
    await eventually(() => this.stdout.split("\n").length > count);
    const lines = this.stdout.split("\n").slice(0, -1);
    return lines.map((line) => JSON.parse(line).map((part: string) => Buffer.from(part, "base64")));
  }

  async texts(count: number): Promise<string[]> {
    return (await this.messages(count)).map((parts) => parts.join("|"));
  }
}
