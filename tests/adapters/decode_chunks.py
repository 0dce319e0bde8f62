"""decode_chunks.py FILE: decodes a list of [compression, pixels, base64] with HDF5's own filters. Prints base64."""

import base64
import json
import struct
import sys

import h5py
import hdf5plugin

decoded = []
with open(sys.argv[1]) as listing, h5py.File("chunks", "w", driver="core", backing_store=False) as file:
    for number, (compression, count, text) in enumerate(json.load(listing)):
        chunk = base64.b64decode(text)
        if compression == "bare-lz4":
            chunk = struct.pack(">QII", 2 * count, 2 * count, len(chunk)) + chunk
        codec = hdf5plugin.Bitshuffle(cname="lz4") if compression == "bslz4" else hdf5plugin.LZ4()
        file.create_dataset(str(number), (count,), "<u2", chunks=(count,), **codec).id.write_direct_chunk((0,), chunk)
        decoded.append(base64.b64encode(file[str(number)][:].tobytes()).decode())
print(json.dumps(decoded))
