"""Prints those of its arguments, such as `numpy>=1.20`, that this Python lacks."""

import re
import sys
from importlib import import_module, metadata, util


def _satisfies(version: str, wanted: str) -> bool:
    """Where there is neither packaging nor pip to compare versions, any will do."""
    for module in ("packaging.requirements", "pip._vendor.packaging.requirements"):
        try:
            return import_module(module).Requirement(wanted).specifier.contains(version, prereleases=True)
        except (ImportError, ValueError):
            continue
    return True


def _is_present(wanted: str) -> bool:
    name = re.split(r"[^\w.-]", wanted)[0]
    try:
        return _satisfies(metadata.version(name), wanted)
    except metadata.PackageNotFoundError:
        # One that was never installed may still be on the path.
        return util.find_spec(name.replace("-", "_").split(".")[0]) is not None


if __name__ == "__main__":
    print("\n".join(wanted for wanted in sys.argv[1:] if not _is_present(wanted)))
