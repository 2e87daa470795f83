"""displayio on a panel, for CircuitPython and Blinka. docs/displayio.md describes it."""

import time

from . import port
from ._core import Device, _live, number, release_setup, warn, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._types import Pin, Sequence
    from .panel._panel import Panel
    from .port.circuitpython.renderer import Renderer

_BY_HAND = "a Display cannot refresh by itself. Call display.refresh() after each change"


def _degrees(rotation: int) -> int:
    if not isinstance(rotation, int) or rotation % 90:
        raise ValueError(f"rotation={rotation!r} is not valid. Use 0, 90, 180 or 270.")
    return rotation % 360


def _renderer(panel: "Panel", spare_pins: "Sequence[Pin] | None") -> "Renderer":
    taken = [pin for device in _live for pin in device._pins]
    try:
        from .port.circuitpython.renderer import Renderer

        return Renderer.take(panel.width, panel._engine.matrix, taken, spare_pins)
    except ImportError as error:
        cure = "Draw with the panel's own calls"
        if port.BLINKA:
            cure = "Run `pip install adafruit-blinka-displayio`"
        raise RuntimeError(f"Display needs displayio's modules ({error}). {cure}.") from None
    finally:
        release_setup()


class Display(Device):
    """Draws a displayio group on a panel's canvas. A new Display takes over from the last."""

    _renderer: "Renderer | None" = None

    def __init__(
        self,
        panel: "Panel",
        *,
        rotation: int = 0,
        auto_refresh: "bool | None" = None,
        spare_pins: "Sequence[Pin] | None" = None,
    ) -> None:
        if port.MICROPYTHON:
            raise RuntimeError(
                "MicroPython has no displayio. Draw with the panel's own calls, "
                "or install CircuitPython."
            )
        if not hasattr(panel, "show_rgb888"):
            raise TypeError(f"Display cannot draw on a {type(panel).__name__}. Pass a Panel.")
        if not (
            spare_pins is None or isinstance(spare_pins, (tuple, list)) and len(spare_pins) == 2
        ):
            raise ValueError(f"spare_pins={spare_pins!r} is not valid. Use (clock, miso).")
        panel._check()
        rotation = _degrees(rotation)
        self._panel, self._group = panel, None
        self._shown_ns: int | None = None
        self._told = False  # whether the program knows that it has to call refresh()
        if auto_refresh is not None:
            self.auto_refresh = auto_refresh
        for other in list(_live):
            if isinstance(other, Display):
                other.deinit()
        self._renderer = _renderer(panel, spare_pins)
        self._claim(())
        self.rotation = rotation

    def _ready(self) -> "Renderer":
        if self._renderer is None:
            raise ValueError(
                "deinit() or a newer Display has ended this one. Use that, or construct a new one."
            )
        if not self._renderer.alive:
            raise RuntimeError(
                "displayio.release_displays() has ended this Display. "
                "Call it before you construct the panel and the Display."
            )
        return self._renderer

    def refresh(
        self,
        *,
        target_frames_per_second: "float | None" = None,
        minimum_frames_per_second: int = 0,
    ) -> bool:
        """Draw root_group on the canvas and show it. With a target, first wait for its turn."""
        renderer, panel = self._ready(), self._panel
        if target_frames_per_second is not None:
            self._pace(target_frames_per_second, minimum_frames_per_second)
        self._told = True
        panel.fill(0)  # displayio skips transparent pixels
        renderer.draw()
        panel.show()
        if not panel.auto_refresh:
            panel.refresh()
        return True

    def _pace(self, target: float, minimum: int) -> None:
        period_ns = int(1e9 / number("target_frames_per_second", target, 0.01, 10_000))
        minimum = whole("minimum_frames_per_second", minimum, 0, 10_000)
        last, now = self._shown_ns, time.monotonic_ns()
        self._shown_ns = now
        if last is None:
            return
        if (now - last) * minimum > 1_000_000_000:
            raise RuntimeError(
                f"Below minimum frame rate of {minimum}. Draw less, or lower that minimum."
            )
        if now < last + period_ns:
            self._shown_ns = last + period_ns
            self._panel.sleep((self._shown_ns - now) / 1e9)

    @property
    def root_group(self) -> "Any":
        """The displayio.Group to draw, or None for black."""
        return self._group

    @root_group.setter
    def root_group(self, group: "Any") -> None:
        if group is not self._group:
            self._ready().hold(group)
            self._group = group
        if not self._told:  # a program written for rgbmatrix would stay dark, and not know why
            self._told = True
            warn(_BY_HAND + ". Display(panel, auto_refresh=False) leaves out this warning.")

    @property
    def auto_refresh(self) -> bool:
        """Always False: CircuitPython runs no Python in the background."""
        return False

    @auto_refresh.setter
    def auto_refresh(self, wanted: bool) -> None:
        if wanted:
            raise ValueError(f"auto_refresh=True is not possible: {_BY_HAND}.")
        self._told = True

    @property
    def rotation(self) -> int:
        """Degrees clockwise: 0, 90, 180 or 270."""
        return self._rotation

    @rotation.setter
    def rotation(self, degrees: int) -> None:
        panel, degrees = self._panel, _degrees(degrees)
        self._ready().aim(panel._pixels, panel.width, panel.height, degrees)
        self._rotation = degrees

    @property
    def width(self) -> int:
        """In pixels, after rotation."""
        return self._panel.height if self._rotation % 180 else self._panel.width

    @property
    def height(self) -> int:
        """In pixels, after rotation."""
        return self._panel.width if self._rotation % 180 else self._panel.height

    @property
    def brightness(self) -> float:
        """The panel's, from 0 to 1."""
        return self._panel.brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._panel.brightness = value

    def _stop(self) -> None:
        if self._renderer:
            self._renderer.release()
        self._renderer = self._group = None
