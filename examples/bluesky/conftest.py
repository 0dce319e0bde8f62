"""A pytest fixture that starts beamtwin, and points this process's EPICS clients at it."""

import os
import re
import shlex
import subprocess
import sys
import threading

import pytest


@pytest.fixture(scope="session")
def twin(tmp_path_factory):
    """The prefix of the demo beamline's PVs. Clients read their settings once, so one twin serves the whole session."""
    command = shlex.split(os.environ.get("BEAMTWIN", "beamtwin"))
    flags = ["--no-scans", "--epics", "BL01:", "--speed", "20", "--out", tmp_path_factory.mktemp("twin")]
    environment = os.environ | {"EPICS_CAS_SERVER_PORT": "0"}
    with subprocess.Popen([*command, "run", *flags], env=environment, stderr=subprocess.PIPE, text=True) as process:
        for line in process.stderr:
            if ready := re.match(r"ready.*epics on ([\d.:]+)", line):
                break
            sys.stderr.write(line)
        else:
            pytest.fail("beamtwin did not start")
        os.environ.update(EPICS_CA_ADDR_LIST=ready[1], EPICS_CA_AUTO_ADDR_LIST="NO")
        logged = []
        reader = threading.Thread(target=logged.extend, args=[process.stderr])
        reader.start()
        yield "BL01:"
        process.terminate()
        reader.join()
    # ophyd-async does not tell of a put that was refused.
    assert [line for line in logged if "refused" in line] == []
