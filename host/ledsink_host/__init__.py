"""The laptop side of ledsink: the simulator, and the `ledsink` command."""

from .sim.chips import Breach
from .sim.leds import SimChain, SimPanel
from .sim.simulator import Simulator

__all__ = ["Breach", "SimChain", "SimPanel", "Simulator"]
