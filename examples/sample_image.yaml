# A picture is the sample: white passes the beam, and black stops it.
devices:
  x: { type: motor, units: mm, velocity: 10 }
  y: { type: motor, units: mm, velocity: 10 }
  cell: { type: sample, image: ./data/cell.png, image_width: 2, inputs: { x: x, y: y } }
scans:
  - { axes: { y: { from: -1, to: 1, points: 25 }, x: { from: -1, to: 1, points: 25 } }, read: [cell] }
