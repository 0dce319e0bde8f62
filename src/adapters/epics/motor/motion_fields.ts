import type { Axis } from "./axis.ts";
import { action, field, type Live } from "./live_fields.ts";
import type { Button } from "./moves.ts";

/** The bits of MSTA, from 0, under their names in the motor record's manual. */
const Bit = {
  DIRECTION: 0,
  DONE: 1,
  PLUS_LS: 2,
  HOME: 7,
  PROBLEM: 9,
  MOVING: 10,
  COMM_ERR: 12,
  MINUS_LS: 13,
  HOMED: 14,
};

/** The fields that start and stop a motor record's motion, and tell how it stands. */
export function motionFields(axis: Axis): Record<string, Live> {
  const { coordinates, moves } = axis;
  const atHome = (): boolean => axis.position === (axis.signals.get("home")!.component.spec.params.home_position ?? 0);
  const button = (name: Button): Live =>
    field(() => moves.button === name, (down) => {
      if (!down) return moves.button === name && name.startsWith("JOG") ? moves.stop() : undefined;
      return axis.press(name);
    });
  const raw = (): number => axis.read("limit_switch");
  const states = (): Record<number, boolean> => ({
    [Bit.DIRECTION]: axis.heading > 0,
    [Bit.DONE]: !moves.moving,
    [Bit.PLUS_LS]: raw() > 0,
    [Bit.HOME]: atHome(),
    [Bit.PROBLEM]: axis.refused || moves.moving && axis.read<string>("fault") === "stall",
    [Bit.MOVING]: moves.moving,
    [Bit.COMM_ERR]: axis.refused,
    [Bit.MINUS_LS]: raw() < 0,
    [Bit.HOMED]: axis.homed,
  });
  return {
    DMOV: field(() => !moves.busy, undefined, { pulses: true }),
    MOVN: field(() => moves.moving, undefined, { pulses: true }),
    TDIR: field(() => axis.heading * coordinates.sign > 0),
    CDIR: field(() => axis.heading > 0),
    HLS: field(() => axis.limitSwitch > 0),
    LLS: field(() => axis.limitSwitch < 0),
    RHLS: field(() => raw() > 0),
    RLLS: field(() => raw() < 0),
    ATHM: field(atHome),
    MSTA: field(() => Object.entries(states()).reduce((word, [bit, on]) => word | Number(on) << Number(bit), 0)),
    STOP: action(() => moves.stop()),
    SYNC: action(() => {}),
    SPMG: field(() => moves.mode, (mode) => moves.setMode(mode)),
    JOGF: button("JOGF"),
    JOGR: button("JOGR"),
    HOMF: button("HOMF"),
    HOMR: button("HOMR"),
  };
}
