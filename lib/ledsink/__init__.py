"""Drive LED chains and panels built on HX5020, JXI5020, TC5020HJ and HX5042 chips.

Names load on first use, so a program pays RAM only for what it touches.
"""

from ._core import deinit_all as deinit_all
from ._core import load as _load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .bus._bitbang import BitBangBus as BitBangBus
    from .bus._pio import PIOBus as PIOBus
    from .bus._spi import SPIBus as SPIBus
    from .chain import HX5020 as HX5020
    from .chain import JXI5020 as JXI5020
    from .chain import TC5020HJ as TC5020HJ
    from .hx5042 import HX5042 as HX5042
    from .panel._layout import Layout as Layout
    from .panel._panel import Panel as Panel
    from .panel._plugs import Hub08 as Hub08
    from .panel._plugs import Hub12 as Hub12
    from .panel._wiring import Hub75 as Hub75
    from .panel._wiring import Wiring as Wiring

__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    for home in (
        "chain HX5020 JXI5020 TC5020HJ,hx5042 HX5042,"
        "bus._bitbang BitBangBus,bus._spi SPIBus,bus._pio PIOBus,panel._panel Panel,"
        "panel._layout Layout,panel._wiring Wiring Hub75,panel._plugs Hub08 Hub12"
    ).split(","):
        names = home.split()
        if name in names[1:]:
            return getattr(_load(names[0]), name)
    # On a board, `from ledsink import a_module` ends up here too.
    if name in "datasheet port framebuf identify wizard patterns player ticker pixels".split():
        return _load(name)
    raise AttributeError(name)
