import type { Status } from "../../../signals/mod.ts";
import type { Axis } from "./axis.ts";
import { field, type Live } from "./live_fields.ts";

/** VMAX, in velocities, where no file gives it. Clients refuse to fly a motor that has none. */
const HEADROOM = 10;

/** A motor record's speeds, and the resolution by which they are also counted in revolutions. */
export function speedFields(axis: Axis): Record<string, Live> {
  const [velocity, acceleration] = [axis.signals.get("velocity")!, axis.signals.get("acceleration_time")!];
  const now = (): number => velocity.read() as number;
  const roomy = HEADROOM * now();
  const number = (name: string): number => axis.record.number(name);
  const unit = (of: (length: string) => string): Live => ({
    properties: () => ({ units: of(axis.record.get("EGU") as string), precision: number("PREC") }),
  });
  const speed = unit((length) => `${length}/s`);
  const putVelocity = (wanted: number): Status => {
    const clamped = Math.min(Math.max(wanted, number("VBAS")), number("VMAX") || Infinity);
    // One that stays impossible is refused under the value that the client gave.
    return velocity.write(clamped > 0 ? clamped : Math.min(wanted, clamped));
  };
  const revolution = (): number => number("MRES") * number("SREV");
  const putStep = (step: number): void => {
    if (!step || !Number.isFinite(step)) throw new Error("a step cannot be 0");
    axis.record.set("MRES", step);
  };
  return {
    VELO: field(() => now(), putVelocity, speed),
    VMAX: field(() => number("VMAX") || Math.max(roomy, now()), (most) => {
      axis.record.set("VMAX", Math.max(0, most));
      return putVelocity(now());
    }, speed),
    JVEL: speed,
    ACCL: field(
      () => acceleration.read() as number,
      (time) => acceleration.write(time),
      unit(() => "s"),
    ),
    S: field(
      () => now() / Math.abs(revolution()),
      (turns) => putVelocity(turns * Math.abs(revolution())),
    ),
    MRES: field(() => number("MRES"), putStep),
    UREV: field(revolution, (length) => putStep(length / number("SREV"))),
  };
}
