type Plain = Record<string, unknown>;

/** What a component holds itself. Checkpoints store these shapes, so a change needs a new format version. */
export interface OwnData {
  /** Those that are no longer the Spec's. */
  readonly params: Plain;
  readonly state: Plain;
  readonly draws: number;
  /** By name, for each that has ever sent: its value, and whether the latest update sent it. */
  readonly outputs: Readonly<Record<string, readonly [value: unknown, sent: boolean]>>;
}

export interface ComponentSnapshot extends OwnData {
  readonly wakeUp: number;
  readonly updatedAt: number;
  readonly interrupted: boolean;
}

export interface KernelSnapshot {
  readonly time: number;
  readonly updates: number;
  readonly steps: number;
  readonly components: ReadonlyMap<string, ComponentSnapshot>;
}
