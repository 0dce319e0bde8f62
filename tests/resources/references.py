"""Sample files from openpyxl and h5py, and reference values from Cantera."""

import contextlib
import datetime
import io
import json
import sys
from pathlib import Path


def write_samples(folder):
    import h5py
    import numpy as np
    import openpyxl

    book = openpyxl.Workbook()
    sheet = book.active
    sheet["B1"] = "A title"
    rows = [
        ["x", "R&D <note>", "day", "typed"],
        ["mm"],
        [1.234, "é", datetime.date(2024, 2, 29), "1,5"],
        [],
        [-2e-7, None, datetime.datetime(2024, 3, 1, 12, 30), "2,25"],
    ]
    for number, row in enumerate(rows, 3):
        for column, value in enumerate(row, 2):
            sheet.cell(number, column, value)
    second = book.create_sheet("Second & last")
    for row in [["a", "b"], [1, 2]]:
        second.append(row)
    book.create_sheet("Elapsed").append([datetime.timedelta(hours=30, seconds=5)])
    book.create_sheet("Formula").append(["=1+1"])
    book.create_sheet("Notes", 0).append(["Exported today"])
    book.save(folder / "book.XLSX")

    with h5py.File(folder / "data.h5", "w") as file:
        file.create_dataset("image", data=[[1, 2, 3], [4, 5, 6]], compression="lzf")
        file["records"] = np.array([(1.5, 2), (3.5, 4)], [("x", "f8"), ("n", "i8")])
        file["group/y"] = [10.0, np.nan]
        file["group/z"] = np.array([1, 2], ">i2")
        file["group"].attrs.update(axes="z", signal="y")
        file.attrs["default"] = "group"
        file.create_dataset("huge", (2**20, 2**20), "f4", chunks=(64, 64))


def solution(folder, **files):
    import cantera
    from cantera import ck2yaml

    out = str(folder / "mechanism.yaml")
    with contextlib.redirect_stdout(io.StringIO()):
        ck2yaml.convert(**files, out_name=out, quiet=True, permissive=True)
    return cantera.Solution(out, transport_model=None)


def thermodynamics(folder, mechanism, thermo, gas, states):
    cell = solution(folder, input_file=mechanism, thermo_file=thermo or None)
    values = []
    for temperature, pressure in json.loads(states):
        cell.TPX = temperature, pressure, json.loads(gas)
        molar = [cell.cp_mole, cell.enthalpy_mole, cell.entropy_mole]
        values.append([v / 1000 for v in molar] + list(cell.equilibrium_constants))
    sides = [[one.reactants, one.products, one.reversible] for one in cell.reactions()]
    print(json.dumps({"values": values, "reactions": sides}))


job = {"samples": write_samples, "thermodynamics": thermodynamics}[sys.argv[1]]
job(Path(sys.argv[2]), *sys.argv[3:])
