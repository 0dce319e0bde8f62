# beamtwin run examples/coupling/json_lines.yaml --until 10min
devices:
  heater: { type: source, value: 5 }
  block:
    type: json-lines
    executable: python3
    args: block.py
    params: { capacity: 20 }
    inputs: { power: heater }
    outputs: [kelvin]
