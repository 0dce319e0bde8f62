"""Writes stacks as detectors do, into the working folder. Pixel p of frame k is (1000 k + 7 p) modulo 60000."""

import os

import h5py
import hdf5plugin
import numpy as np

ENTRY = "/entry/data/data"
FRAMES = (1000 * np.arange(3)[:, None, None] + 7 * np.arange(40 * 50).reshape(40, 50)) % 60000


def write(name, dtype="<u2", frames=FRAMES, chunks=(1, 40, 50), **options):
    with h5py.File(f"{name}.h5", "w") as file:
        file.create_dataset(ENTRY, data=frames.astype(dtype), chunks=chunks, **options)


def virtual(name, *sources):
    """Each source holds an equal band of every frame's rows."""
    layout = h5py.VirtualLayout(FRAMES.shape, "<u2")
    rows = 40 // len(sources)
    for n, (source, path) in enumerate(sources):
        layout[:, n * rows : (n + 1) * rows] = h5py.VirtualSource(source, path, (3, rows, 50))
    with h5py.File(f"{name}.h5", "w") as file:
        file.create_virtual_dataset(ENTRY, layout)


def linked(name, **links):
    with h5py.File(f"{name}.h5", "w") as file:
        for member, target in links.items():
            file[f"/entry/data/{member}"] = h5py.ExternalLink(target, ENTRY)


FILTERS = {
    "gzip": {"compression": "gzip", "shuffle": True, "fletcher32": True},
    "lzf": {"compression": "lzf"},
    "bitshuffle": hdf5plugin.Bitshuffle(cname="lz4"),
    "bitshuffle_zstd": hdf5plugin.Bitshuffle(cname="zstd"),
    "lz4": hdf5plugin.LZ4(),
    "zstd": hdf5plugin.Zstd(),
    "bzip2": hdf5plugin.BZip2(),
    "blosc2": hdf5plugin.Blosc2(),
    **{f"blosc_{name}": hdf5plugin.Blosc(cname=name) for name in ("blosclz", "lz4", "lz4hc", "zlib", "zstd", "snappy")},
}
for name, options in FILTERS.items():
    write(name, **options)
write("contiguous", chunks=None)
write("tiled", chunks=(2, 16, 16), **hdf5plugin.Bitshuffle())
for dtype in ("u2", "i4", "u4", "i8", "f4", "f8"):
    write(f"big_{dtype}", f">{dtype}", **hdf5plugin.Bitshuffle())
write("wide", "<u4", FRAMES + 70000)

os.mkdir("parts")
write("parts/top", frames=FRAMES[:, :20], chunks=(1, 20, 50), **hdf5plugin.Zstd())
write("parts/bottom", ">u2", FRAMES[:, 20:], (1, 20, 50), **hdf5plugin.LZ4())
virtual("parts/virtual", ("top.h5", ENTRY), ("bottom.h5", ENTRY))
virtual("parts/moved", ("/where/it/was/top.h5", ENTRY), ("/where/it/was/bottom.h5", ENTRY))
os.symlink("parts/virtual.h5", "shortcut.h5")
linked("external", data="bitshuffle.h5")
linked("external_virtual", data="parts/virtual.h5")
linked("moved", data="/where/it/was/written/lz4.h5")
write("first", frames=FRAMES[:2], **hdf5plugin.Bitshuffle())
write("second", frames=FRAMES[2:], **hdf5plugin.Bitshuffle())
linked("master", data_000001="first.h5", data_000002="second.h5")

linked("dangling", data="gone.h5")
virtual("lost_file", ("parts/top.h5", ENTRY), ("gone.h5", ENTRY))
virtual("lost_dataset", ("parts/top.h5", "/entry/gone"), ("parts/bottom.h5", ENTRY))
write("parts/cut", frames=FRAMES[:1, 20:], chunks=(1, 20, 50), maxshape=(None, 20, 50))
virtual("cut_short", ("parts/top.h5", ENTRY), ("parts/cut.h5", ENTRY))
with h5py.File("unknown.h5", "w") as file:
    stack = file.create_dataset(ENTRY, FRAMES.shape, "<u2", compression=399, allow_unknown_filter=True)
virtual("unknown_source", ("unknown.h5", ENTRY))
with h5py.File("corrupt.h5", "w") as file:
    stack = file.create_dataset(ENTRY, FRAMES.shape, "<u2", chunks=(1, 40, 50), compression="gzip")
    stack.id.write_direct_chunk((0, 0, 0), b"not what gzip writes")

# Space that is set aside and never written, so the frames lie past 4 GiB in a file that takes none.
with h5py.File("huge.h5", "w") as file:
    file.create_dataset("padding", (5 * 2**30,), "u1", fill_time="never")[-1] = 1
    file.create_dataset(ENTRY, data=FRAMES.astype("<u2"), chunks=(1, 40, 50), **hdf5plugin.Bitshuffle())
assert os.path.getsize("huge.h5") > 2**32

# As a writer leaves it when it dies.
file = h5py.File("unclosed.h5", "w", libver="latest")
file.create_dataset(ENTRY, data=FRAMES.astype("<u2"), maxshape=(None, 40, 50))
file.swmr_mode = True
file.flush()
os._exit(0)
