"""yggdrasil's interface for models, served by beamtwin."""

__version__ = "1.10.2"


def __getattr__(name: str) -> None:
    if name in ("import_as_function", "runner", "yamlfile", "services"):
        raise ImportError(f"beamtwin's yggdrasil has no {name}: give the YAML files to `beamtwin run`")
    raise AttributeError(f"module 'yggdrasil' has no attribute {name!r}")
