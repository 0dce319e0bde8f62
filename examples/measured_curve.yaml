# A table is a monitor's measured curve.
devices:
  energy: { type: motor, units: eV, velocity: 100 }
  absorption: { type: monitor, noise: none, curve: ./data/absorption_edge.csv, inputs: { x: energy } }
scans:
  - { axes: { energy: { from: 7080, to: 7200, points: 61 } }, read: [absorption] }
