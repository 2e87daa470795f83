"""The panel: a canvas, and an engine that shows it."""

import time

from .._core import Device, allocate, load, number
from ..framebuf import RGB565, FrameBuffer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._layout import Layout
    from ._wiring import Wiring


class Panel(FrameBuffer, Device):
    """An RGB565 canvas with framebuf's drawing calls. docs/api.md describes the options."""

    _engine: "Any" = None
    _palette: "Any" = None

    def __init__(
        self,
        chip: "Any",
        wiring: "Wiring",
        layout: "Layout",
        *,
        depth: "int | None" = None,
        gamma: float = 2.2,
        brightness: float = 1,
        refresh_hz: "float | None" = None,
        engine: str = "auto",
        auto_refresh: bool = True,
        blanking_ns: int = 120,
        rext: "float | None" = None,
        vdd: "float | None" = None,
        limit_ma: "float | None" = None,
        gain: "Any" = None,
    ) -> None:
        self.chip, self.wiring, self.layout = chip, wiring, layout
        self.depth: Any = depth
        self.gamma, self.blanking_ns, self.rext, self.vdd = gamma, blanking_ns, rext, vdd
        self._brightness = brightness
        self._wanted_hz, self._gain, self._auto = refresh_hz, gain, auto_refresh
        setup = load("panel._setup")
        try:
            kind = setup.check(self, engine)
            self.width, self.height = layout.width, layout.height
            # One black pixel follows the picture, for outputs that have no LED.
            self._pixels = allocate(2 * self.width * self.height + 2)[0]
            self.buffer = memoryview(self._pixels)[:-2]
            super().__init__(self._pixels, self.width, self.height, RGB565)
            setup.start(self, kind, limit_ma)
        except BaseException:
            self.deinit()
            raise
        finally:
            setup.unload()

    @staticmethod
    def rgb(red: int, green: int, blue: int) -> int:
        """Pack three values of 0 to 255 into a colour for the drawing calls."""
        if (red | green | blue) & -256:
            raise ValueError(f"{(red, green, blue)} is no colour. Use values from 0 to 255.")
        return (red & 248) << 8 | (green & 252) << 3 | blue >> 3

    def show(self) -> None:
        """Show the canvas, whole, from the next refresh on."""
        self._check()
        self._engine.show(self._pixels, 2)

    def show_rgb888(self, frame: "Any") -> None:
        """Show a frame of three bytes a pixel, leaving the canvas as it is."""
        self._check()
        self._engine.show(load("panel._images").checked(self, frame), 3)

    def show_image(self, image: "Any", palette: "Any" = None) -> None:
        """Show a Pillow image, or a displayio.Bitmap (RGB565 unless it has a palette)."""
        self.show_rgb888(load("panel._images").to_rgb888(image, palette, self.width, self.height))

    def estimate_ma(self, frame: "Any" = None) -> float:
        """Return the LEDs' mean current for the canvas, or an RGB888 frame. Needs rext."""
        self._check()
        return load("panel._power").estimate_ma(self, frame)

    def refresh(self) -> None:
        """Scan one frame and return dark. If it refreshes by itself, wait that long."""
        self._check()
        if self._engine.background:
            time.sleep(1 / self._engine.hz)
        else:
            self._engine.refresh()

    def sleep(self, seconds: float) -> None:
        """Wait, keeping the picture lit on any engine."""
        if self._engine.background:
            time.sleep(seconds)
        else:
            for _ in range(max(1, int(seconds * self._engine.hz + 0.5))):
                self.refresh()

    def refresh_task(self) -> "Any":
        """Return a coroutine that keeps the picture lit, for asyncio.create_task()."""
        return load("panel._task").refresh_forever(self)

    @property
    def brightness(self) -> float:
        """From 0 to 1. A change takes effect with the next whole refresh."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._check()
        self._brightness = number("brightness", value, 0, 1)
        self._engine.dim(value)

    @property
    def refresh_hz(self) -> "float | None":
        """The refresh rate reached. None under rgbmatrix, which does not tell."""
        return None if self._engine.name == "rgbmatrix" else self._engine.hz

    @property
    def engine(self) -> str:
        """The engine in use: "pio", "cpu" or "rgbmatrix"."""
        return self._engine.name

    @property
    def auto_refresh(self) -> bool:
        """Whether the picture stays lit with no call to refresh()."""
        return self._engine.background

    @property
    def palette(self) -> "Any":
        """The two-colour palette that nano-gui draws text with."""
        if not self._palette:
            self._palette = load("panel._palette").Palette()
        return self._palette

    def _stop(self) -> None:
        if self._engine:
            self._engine.stop()
