# A table is a lookup device: an undulator's energy and flux follow from its gap.
resources:
  - { name: calibration, input: ./data/undulator.txt, loader: fwc, schema: { primaryKey: gap } }
devices:
  gap: { type: motor, units: mm, velocity: 10 }
  undulator: { type: lookup, table: { $resource: calibration }, inputs: { x: gap } }
scans:
  - { axes: { gap: { from: 5, to: 12, points: 29 } }, read: [undulator.energy, undulator.flux] }
