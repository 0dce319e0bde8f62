"""A model as yggdrasil runs it: a function of quantities, which knows nothing of beamtwin."""

from yggdrasil import units

LENGTH = units.add_units(0.2, "m")
STEEL = units.add_units(16e-6, "1/K")
ROOM = units.add_units(293.15, "K")


def expansion(temperature):
    """How much longer the sample's holder is than at room temperature."""
    return LENGTH * STEEL * (temperature - ROOM)
