# The Cryostream warms a crystal that a Python program models, and its peak moves across the camera.
# With muscle3 installed for python3: beamtwin run examples/coupling/crystal.ymmsl examples/coupling/heated_crystal.yaml
devices:
  cryo: { type: cryostream }
  crystal: { inputs: { gas: cryo.temperature } }
  camera:
    type: camera
    width: 128
    height: 32
    params: { covariance: [[16, 0], [0, 16]] }
    inputs: { x: crystal.peak }
scans:
  - { axes: { cryo: { from: 30000, to: 40000, points: 6 } }, read: [camera, crystal.kelvin], exposure: 1 s }
