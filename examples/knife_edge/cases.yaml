# beamtwin cases examples/knife_edge
cases:
  - title: Narrow beam
    data: ./narrow.csv
    configuration:
      driver: ./beamline.yaml
      parameters: { diode.params.sigma: 0.5 }
  - title: Wide beam
    data: ./wide.csv
    configuration:
      driver: ./beamline.yaml
      parameters: { diode.params.sigma: 1.5 }
mixins:
  - title: Counting noise
    configuration:
      - driver: ./beamline.yaml
        parameters: { diode.noise: poisson }
