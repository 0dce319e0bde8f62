"""A pytest fixture that starts beamtwin, and points this process's EPICS clients at it."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import threading

import pytest


@pytest.fixture(scope="session")
def twin(tmp_path_factory):
    """The prefix of the demo beamline's PVs. Clients read their settings once, so one twin serves the whole session."""
    command = shlex.split(os.environ.get("BEAMTWIN", "beamtwin"))
    if not shutil.which(command[0]):
        pytest.fail(f"{command[0]} is not on the PATH; set BEAMTWIN to the command", pytrace=False)
    flags = ["--no-scans", "--epics", "BL01:", "--speed", "20", "--out", tmp_path_factory.mktemp("twin")]
    environment = os.environ | {"EPICS_CAS_SERVER_PORT": "0"}
    # In a process group of its own, since a starter such as npx does not pass signals on.
    with subprocess.Popen(
        [*command, "run", *flags], env=environment, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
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
        os.killpg(process.pid, signal.SIGTERM)
        reader.join()
    # ophyd-async does not tell of a put that was refused.
    assert [line for line in logged if "refused" in line] == []
