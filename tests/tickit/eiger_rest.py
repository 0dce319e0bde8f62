"""eiger_rest.py PORT: asks the same of tickit's Eiger and of the one at PORT. Prints [request, theirs, ours]."""

import http.client
import json
import sys

from peer import connect, free_ports, tickit

API = "api/1.8.0"
FOLDERS = [f"/{module}/{API}/{kind}" for module in ("detector", "stream", "monitor") for kind in ("config", "status")]
CONFIG, STATUS = FOLDERS[:2]
UNLISTED = {
    CONFIG: "wavelength detector_translation flatfield pixel_mask frame_period nothing threshold/3/energy",
    STATUS: "error board_000/th0_temp board_000/th0_humidity board_000/nothing builder/dcu_buffer_free",
    f"/monitor/{API}/status": "buffer_fill_level",
    f"/filewriter/{API}/config": "mode nimages_per_file image_nr_start name_pattern compression_enabled keys",
    f"/filewriter/{API}/status": "state error files",
}
WRITES = {
    "count_time": 0.25,
    "frame_time": 0.001,
    "element": "Cu",
    "photon_energy": 12000.0,
    "threshold_energy": 5000.0,
    "threshold/1/energy": 7000.0,
    "threshold/2/energy": 9000.0,
    "threshold/2/mode": "disabled",
    "threshold/difference/mode": "enabled",
    "auto_summation": False,
    "roi_mode": "disabled",
    "omega_start": 12.5,
    "nimages": 2,
    "ntrigger": 2,
    "trigger_mode": "ints",
    "nothing": 1,
}


def both(method, path, body=None):
    answers = []
    for connection in connections:
        connection.request(method, path, None if body is None else json.dumps(body))
        response = connection.getresponse()
        answers.append([response.status, response.getheader("Content-Type"), response.read().decode()])
    print(json.dumps([f"{method} {path}", *answers]))
    return answers[0][2]


port, legacy, cbor = free_ports(3)
place = {"host": "127.0.0.1", "port": port, "stream_legacy_port": legacy, "stream_cbor_port": cbor}
with tickit([{"type": "tickit_devices.eiger.Eiger", "name": "eiger", "inputs": {}, **place}]):
    connect(port).close()
    connections = [http.client.HTTPConnection("127.0.0.1", each, timeout=60) for each in (port, int(sys.argv[1]))]
    for folder in FOLDERS:
        for key in json.loads(both("GET", f"{folder}/keys")):
            both("GET", f"{folder}/{key}")
    for folder, keys in UNLISTED.items():
        for key in keys.split():
            both("GET", f"{folder}/{key}")
    for key, value in WRITES.items():
        both("PUT", f"{CONFIG}/{key}", {"value": value})
        for follower in (key, "frame_time", "photon_energy", "threshold_energy", "element"):
            both("GET", f"{CONFIG}/{follower}")
    both("PUT", f"/stream/{API}/config/header_detail", {"value": "none"})
    both("PUT", f"/detector/{API}/command/arm", {"value": 1})
    for command in "initialize arm trigger trigger arm cancel abort arm disarm".split():
        both("PUT", f"/detector/{API}/command/{command}")
        both("GET", f"{STATUS}/state")
    both("GET", "/nothing")
    both("PUT", f"{STATUS}/state", {"value": "idle"})
