"""yggdrasil's interface for models, served by beamtwin."""

__version__ = "1.10.2"
