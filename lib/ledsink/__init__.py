"""Drive LED chains and panels built on HX5020, JXI5020, TC5020HJ and HX5042 chips.

Names load on first use, so a program pays RAM only for what it touches. __init__.pyi
lists them for editors.
"""

from ._core import load as _load

__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    for home in (
        "chain HX5020 JXI5020 TC5020HJ,hx5042 HX5042,_core deinit_all,"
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
