# A table is a scan's positions: close together at the edge, and further apart beyond it.
devices:
  energy: { type: motor, units: eV, velocity: 100 }
  absorption: { type: monitor, noise: none, curve: ./data/absorption_edge.csv, inputs: { x: energy } }
scans:
  - { axes: { energy: ./data/energies.csv }, read: [absorption] }
