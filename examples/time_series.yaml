# A table is a source's time series: the ring's current decays, and is topped up.
devices:
  ring: { type: source, series: ./data/ring_current.csv, period: 1 s }
  diode: { type: monitor, noise: none, inputs: { flux: ring } }
scans:
  - { count: 45, exposure: 2 s, read: [diode] }
