"""What the scripts that drive beamtwin with bluesky share."""

import faulthandler
import sys
from pathlib import Path

import event_model
from bluesky import RunEngine


class Runs:
    """A RunEngine that validates and keeps each document."""

    def __init__(self):
        self.engine = RunEngine(context_managers=[])
        self.documents = []
        self.engine.subscribe(self._keep)

    def _keep(self, name, document):
        event_model.schema_validators[event_model.DocumentNames(name)].validate(document)
        self.documents.append((name, document))

    def __call__(self, plan):
        self.documents.clear()
        self.engine(plan)
        assert [stop["exit_status"] for stop in self.named("stop")] == ["success"]

    def named(self, wanted):
        return [document for name, document in self.documents if name == wanted]

    def column(self, key):
        return [event["data"][key] for event in self.named("event") if key in event["data"]]


def run_named(functions):
    """Calls the function that the command line names, with the folder for files and any further arguments."""
    name, folder, *rest = sys.argv[1:]
    # A hang then shows where it is.
    faulthandler.dump_traceback_later(240, exit=True)
    functions[name](Path(folder), *rest)
