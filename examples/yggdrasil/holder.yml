# A yggdrasil integration. Alone it reads one table and writes another.
models:
  - name: holder
    language: python
    args: ./expansion.py
    function: expansion
    inputs:
      name: temperature
      units: K
      default_file: { name: ./temperatures.txt, filetype: table, transform: { index: temperature } }
    outputs:
      name: drift
      units: um
      default_file: { name: ./drift.txt, filetype: table, field_names: drift }
