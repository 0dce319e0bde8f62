# An overlay that puts a beam between the blade and the diode of a database.
# beamtwin run examples/epics/slit.db examples/epics/beam.yaml
devices:
  beam: { type: formula, expression: "20 * (1 + tanh(x))", inputs: { x: "BL01:BLADE.position" } }
  BL01:DIODE: { inputs: { value: beam } }
