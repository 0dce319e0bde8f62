import { describeFailure, formatDuration, RunError, type Spec } from "../spec/mod.ts";
import { Agenda } from "./agenda.ts";
import { compileWiring } from "./compile_wiring.ts";
import { Component } from "./component.ts";
import type { DeviceType } from "./device.ts";
import type { PortTable } from "./port_table.ts";
import { RankSet } from "./rank_set.ts";
import type { ComponentSnapshot } from "./snapshot.ts";
import { Turn } from "./turn.ts";

/** What went wrong in a device's own code, with its name and the virtual time. */
export function deviceFailure(name: string, time: number, cause: unknown): RunError {
  return new RunError(`${name} failed at ${formatDuration(time)}: ${describeFailure(cause)}`, { cause });
}

/** All that a system's components hold, by rank and by port number. Nothing outside this folder sees them. */
export class Tables {
  readonly components: readonly Component[];
  /** The outputs of rank r are the ports from `firstPort[r]` up to `firstPort[r + 1]`. */
  readonly firstPort: Int32Array;
  readonly updatedAt: Float64Array;
  readonly ports: PortTable;
  readonly agenda: Agenda;
  readonly turn: Turn;
  /** Still to update in this tick. */
  readonly due: RankSet;
  /** To update in a further tick at this time; at first, all. */
  readonly interrupted: RankSet;

  constructor(spec: Spec, types: ReadonlyMap<string, DeviceType>) {
    const wiring = compileWiring(spec, types);
    const { placements, table } = wiring;
    const count = placements.length;
    this.ports = table;
    this.firstPort = wiring.firstOutput;
    this.agenda = new Agenda(count);
    this.updatedAt = new Float64Array(count);
    this.due = new RankSet(count);
    this.interrupted = new RankSet(count);
    const turn = this.turn = new Turn(wiring, this.agenda, spec.seed);
    this.components = placements.map((placement) => new Component(placement, table, turn));
    for (const { name, type, rank } of this.components) {
      turn.rank = rank;
      try {
        turn.allStates.push(type.state?.(turn.params, turn.random) ?? {});
      } catch (cause) {
        throw deviceFailure(name, 0, cause);
      }
      this.interrupted.add(rank);
    }
  }

  /** It shares the device's data. */
  snapshot(rank: number): ComponentSnapshot {
    return {
      ...this.components[rank].snapshot(),
      wakeUp: this.agenda.dueOf(rank),
      updatedAt: this.updatedAt[rank],
      interrupted: this.interrupted.has(rank),
    };
  }

  /** `forceAgain` holds the outputs that were held. The updates that it asks for had been made by then. */
  restore(snapshots: ReadonlyMap<string, ComponentSnapshot>, forceAgain: () => void): void {
    for (const component of this.components) component.restore(snapshots.get(component.name)!);
    forceAgain();
    while (this.interrupted.size > 0) this.interrupted.takeLowest();
    for (const { name, rank } of this.components) {
      const { wakeUp, updatedAt, interrupted } = snapshots.get(name)!;
      this.agenda.set(rank, wakeUp);
      this.updatedAt[rank] = updatedAt;
      if (interrupted) this.interrupted.add(rank);
    }
  }
}
