"""Validates a file of event-model documents, loads what they point to, and prints a summary as JSON."""

import json
import sys
from urllib.parse import unquote, urlparse

import event_model
import h5py
import numpy as np

documents = [json.loads(line) for line in open(sys.argv[1])]
uids = [document["uid"] for _, document in documents]
assert len(set(uids)) == len(uids), "a uid is used twice"

keys, resources, frames, data = {}, {}, {}, {}
for name, document in documents:
    event_model.schema_validators[event_model.DocumentNames(name)].validate(document)
    if name == "descriptor":
        keys.update(document["data_keys"])
    elif name == "stream_resource":
        resources[document["uid"]] = document
    elif name == "stream_datum":
        resource = resources[document["stream_resource"]]
        key = keys[resource["data_key"]]
        start, stop = document["indices"]["start"], document["indices"]["stop"]
        # bluesky's two conventions: an event is one row of the dataset, or shape[0] rows.
        stacked = resource["parameters"].get("join_method") == "stack"
        rows, *row_shape = [1, *key["shape"]] if stacked else key["shape"]
        with h5py.File(unquote(urlparse(resource["uri"]).path)) as file:
            loaded = file[resource["parameters"]["dataset"]][start * rows : stop * rows]
        assert loaded.dtype == np.dtype(key["dtype_numpy"])
        assert list(loaded.shape) == [(stop - start) * rows, *row_shape], (loaded.shape, key["shape"])
        sums = loaded.reshape(stop - start, -1).sum(axis=1)
        frames.setdefault(resource["data_key"], []).extend(sums.tolist())
    elif name == "event":
        assert set(document["data"]) <= set(keys)
        for key, value in document["data"].items():
            data.setdefault(key, []).append(value)

print(json.dumps({"names": sorted({name for name, _ in documents}), "frame_sums": frames, "data": data}))
