# A chemical model gives a gas cell its thermodynamics: N2O4 falls apart as it warms.
resources:
  - name: nitrogen_oxides
    loader: chemical-model
    options:
      species_database: [./data/no2.ckt]
      reactions: { gas: ./data/no2.cki }
devices:
  cell:
    type: gas-cell
    model: { $resource: nitrogen_oxides }
    gas: { N2O4: 0.7, NO2: 0.3 }
    reaction: N2O4 = 2 NO2
scans:
  - { axes: { cell.temperature: { from: 270, to: 350, points: 17 } }, read: [cell.kp, cell.enthalpy] }
