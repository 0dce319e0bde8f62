"""tcp_tickit.py FILE: runs a file in tickit, silent and with its TCP adapters alone, so that no EPICS server starts."""

import asyncio
import logging
import sys

from tickit.adapters.io import TcpIo
from tickit.core.simulation import build_simulation

logging.disable(logging.CRITICAL)
simulation = build_simulation(sys.argv[1])
for component in simulation._components.values():
    component.adapters = [adapter for adapter in component.adapters if isinstance(adapter.io, TcpIo)]
asyncio.run(simulation.run())
