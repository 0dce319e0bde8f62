# beamtwin run examples/yggdrasil/holder.yml examples/yggdrasil/beamline.yaml
#
# The same model in a beamline. A table plays the furnace's programme, the holder drifts out of the beam, and another
# table records what the diode sees. The wires convert °C to K, and µm to mm.
devices:
  furnace: { type: file-input, path: temperatures.txt, columns: [temperature], time_column: time }
  holder: { inputs: { temperature: furnace.temperature } }
  transmission:
    type: formula
    expression: exp(-(drift / 0.5)**2)
    inputs: { drift: holder.drift }
    input_units: { drift: mm }
  record:
    type: file-output
    path: transmission.txt
    inputs: { transmission: transmission }
