"""Writes data files with the usual Python libraries, or checks beamtwin's copies of them with the same."""

import sys

import numpy as np
import pandas as pd
import yaml
from PIL import Image
from scipy.io import loadmat, netcdf_file, savemat

grey = np.arange(35, dtype="uint8").reshape(5, 7) * 7
colour = np.stack([grey, 255 - grey, grey // 2], axis=2)
images = {
    f"{name}.{kind}": pixels
    for kind in ("png", "bmp", "gif", "tiff")
    for name, pixels in (("grey", grey), ("colour", colour))
}
images |= {
    "deep.png": grey.astype("uint16") * 200,
    "deep.tiff": grey.astype("uint16") * 200,
    "real.tiff": grey / np.float32(3),
}
table = pd.DataFrame({"name": ["a\tb", 'say "é"'], "count": [1, 2], "size": [0.5, np.nan], "ok": [True, False]})
cube = np.arange(24.0).reshape(2, 3, 4)
document = {"text": ["yes", "n", "1.5", "a: b", "é", ""], "tiny": 1e-7, "rows": [[1, 2.0], [], {"k": None}], "y": True}


def write() -> None:
    for name, pixels in images.items():
        Image.fromarray(pixels).save(name)
    Image.fromarray(np.full((8, 8, 3), 90, "uint8")).save("flat.jpeg")
    table.to_csv("table.pandas", sep="\t", index=False)
    table.to_excel("table.excel.xlsx", index=False)
    variables = {"cube": cube, "n": np.int16([1, -2]), "z": 1 + 2j, "text": "héllo", "s": {"inner": 3.0}}
    savemat("all.mat", variables, do_compression=True)
    with netcdf_file("all.netcdf", "w") as file:
        for name, size in (("t", None), ("y", 3), ("x", 4)):
            file.createDimension(name, size)
        file.createVariable("cube", "d", ("t", "y", "x"))[:] = cube
        file.createVariable("n", "h", ("t",))[:] = [1, -2]
        file.variables["cube"].units = "kg"
    with open("all.yaml", "w") as file:
        yaml.safe_dump(document, file)


def check() -> None:
    for name, pixels in images.items():
        image = Image.open(f"copy/{name}")
        if image.mode == "P":
            image = image.convert("L" if pixels.ndim == 2 else "RGB")
        np.testing.assert_array_equal(np.array(image), pixels, name)
    np.testing.assert_allclose(np.array(Image.open("copy/flat.jpeg")), 90, atol=2)
    assert open("copy/table.pandas").read() == open("table.pandas").read()
    pd.testing.assert_frame_equal(pd.read_excel("copy/table.excel.xlsx"), table)
    np.testing.assert_equal(
        *(
            {k: v for k, v in loadmat(p, simplify_cells=True).items() if k[0] != "_"}
            for p in ("copy/all.mat", "all.mat")
        )
    )
    with netcdf_file("copy/all.netcdf", mmap=False) as file:
        np.testing.assert_equal([file.variables[name][:] for name in ("cube", "n")], [cube, [1, -2]])
        assert file.variables["cube"].units == b"kg"
    assert repr(yaml.safe_load(open("copy/all.yaml"))) == repr(yaml.safe_load(open("all.yaml")))


{"write": write, "check": check}[sys.argv[1]]()
