"""Writes images, workbooks, MATLAB and netCDF files with the usual libraries, and prints what those read from them."""

import datetime
import json
import struct

import numpy as np
import openpyxl
import pandas as pd
import scipy.sparse
from PIL import Image
from scipy.io import netcdf_file, savemat

HEIGHT, WIDTH = 5, 11
random = np.random.default_rng(1)
grey = random.integers(0, 256, (HEIGHT, WIDTH), "uint8")
colour = random.integers(0, 256, (HEIGHT, WIDTH, 3), "uint8")


def plain_tiff(name, pieces, order, tags):
    """In the layouts that Pillow reads but does not write."""
    body = b"".join(piece.astype(piece.dtype.newbyteorder(order)).tobytes() for piece in pieces)
    size, dtype = pieces[0].nbytes, pieces[0].dtype
    offsets, lengths = (324, 325) if 322 in tags else (273, 279)
    tags = {256: [WIDTH], 257: [HEIGHT], 258: [8 * dtype.itemsize], 262: [1], 339: [" uif".index(dtype.kind)]} | tags
    tags |= {offsets: [8 + size * index for index in range(len(pieces))], lengths: [size] * len(pieces)}
    entries = b""
    for tag, values in sorted(tags.items()):
        packed = struct.pack(order + "H" * len(values), *values)
        if len(packed) > 4:
            body, packed = body + packed, struct.pack(order + "I", 8 + len(body))
        entries += struct.pack(order + "HHI", tag, 3, len(values)) + packed.ljust(4, b"\0")
    start = (b"II" if order == "<" else b"MM") + struct.pack(order + "HI", 42, 8 + len(body))
    with open(name, "wb") as file:
        file.write(start + body + struct.pack(order + "H", len(tags)) + entries + bytes(4))
    return name


def images():
    palette, mask = Image.fromarray(colour).quantize(7), Image.fromarray(grey > 99)
    counts, real = Image.fromarray(grey.astype("int32") * 70_000 - 5), Image.fromarray(grey / np.float32(3))
    saved = {
        "palette.png": (palette, {}),
        "palette.bmp": (palette, {}),
        "palette.tiff": (palette, {"compression": "packbits"}),
        "mask.png": (mask, {}),
        "mask.bmp": (mask, {}),
        "mask.tiff": (mask, {"compression": "group4"}),
        "opaque.bmp": (Image.fromarray(colour).convert("RGBA"), {}),
        "grey.jpeg": (Image.new("L", (8, 8), 90), {}),
        "strips.tiff": (Image.fromarray(colour), {"compression": "tiff_lzw", "strip_size": 66}),
        "counts.tiff": (counts, {"compression": "tiff_lzw", "tiffinfo": {317: 2}}),
        "real.tiff": (real, {"compression": "tiff_adobe_deflate", "tiffinfo": {317: 3}}),
    }
    for name, (image, options) in saved.items():
        image.save(name, **options)
    tile = np.pad(grey.astype("uint16") * 200, ((0, 16 - HEIGHT), (0, 16 - WIDTH)))
    names = [
        *saved,
        plain_tiff("big_endian.tiff", [grey / np.float32(3)], ">", {}),
        plain_tiff("planes.tiff", colour.transpose(2, 0, 1), "<", {258: [8] * 3, 262: [2], 277: [3], 284: [2]}),
        plain_tiff("tiles.tiff", [tile], "<", {322: [16], 323: [16]}),
    ]
    counts.save("zstd.tiff", compression="zstd")
    opened = {name: Image.open(name) for name in names}
    modes = {"P": "RGB", "1": "L"}
    return {name: np.array(one.convert(modes.get(one.mode, one.mode))).tolist() for name, one in opened.items()}


def workbook():
    book = openpyxl.Workbook()
    for row in [["x", "x", "day", "ratio"], [1, 2.5, datetime.date(2024, 2, 29), "#DIV/0!"], [3, "NA", None, 0.5]]:
        book.active.append(row)
    book.save("book.xlsx")
    table = pd.read_excel("book.xlsx")
    table["day"] = table["day"].dt.strftime("%Y-%m-%d").fillna("")
    return json.loads(table.T.to_json(orient="values"))


def variables():
    savemat("curve.mat", {"x": [0.0, 1, 2], "y": np.c_[[5, np.nan, 7]]}, do_compression=True)
    mixed = {"gain": 2.5, "z": 1 + 2j, "image": np.int16([[1, 2, 3], [4, 5, 6]]), "run": {"sample": "Fe"}}
    savemat("mixed.mat", mixed | {"sparse": scipy.sparse.eye(99, format="csc")})
    with netcdf_file("series.nc", "w", maskandscale=True) as file:
        file.createDimension("time", 3)
        level, time = file.createVariable("level", "h", ("time",)), file.createVariable("time", "f", ("time",))
        level.scale_factor, level.add_offset, level._FillValue = 0.5, 10.0, np.int16(-1)
        level[:] = np.ma.array([10.5, 0, 12], mask=[0, 1, 0])
        time[:], time.units = np.array([0, 250, 500]), "ms"


variables()
print(json.dumps({"images": images(), "sheet": workbook()}))
