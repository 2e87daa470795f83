"""The panel: a canvas, and an engine that shows it."""

import time

from .. import port
from .._core import Device, allocate, choice, number
from ..framebuf import RGB565, FrameBuffer
from ._layout import Layout
from ._wiring import Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Panel(FrameBuffer, Device):
    """An RGB565 canvas with framebuf's drawing calls. docs/api.md describes the options.

    An engine checks and allocates in its constructor, and moves pins only from start(). It has
    show(source, bytes a pixel), dim(brightness), refresh() and stop(); hz, duty and background.
    """

    _engine: "Any" = None
    _meter: "Any" = None
    _palette: "Any" = None

    def __init__(
        self,
        chip: "Any",
        wiring: Wiring,
        layout: Layout,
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
        if not (hasattr(chip, "sheet") and isinstance(wiring, Wiring) and isinstance(layout, Layout)):
            raise TypeError("Panel takes a chip, a wiring and a layout: HX5020, Hub75(), Layout().")
        if layout.groups > wiring.groups:
            raise ValueError(f"the layout has {layout.groups} groups. Wire them all, or check scan.")
        self.chip, self.wiring, self.layout = chip, wiring, layout
        self.width, self.height = layout.width, layout.height
        self.gamma = number("gamma", gamma, 0.1, 5)
        self._brightness = self._level = number("brightness", brightness, 0, 1)
        self._wanted_hz = None if refresh_hz is None else number("refresh_hz", refresh_hz, 1, 1e6)
        self.blanking_ns = number("blanking_ns", blanking_ns, 0, 20_000, True)
        self.rext, self.vdd, self._gain, self._auto = rext, vdd, gain, auto_refresh
        self._outputs = layout.clocks * (len(wiring.order) if wiring.interleaved else 1)
        self._clock_hz = wiring.frequency or chip.sheet.clock_hz((self._outputs + 15) // 16, vdd)
        kind = self._choose(choice("engine", engine, ("auto", "pio", "cpu", "rgbmatrix")), depth)
        try:
            self._claim(wiring._resolve())
            # One black pixel follows the picture, for outputs that have no LED.
            self._pixels = allocate(2 * self.width * self.height + 2)[0]
            self.buffer = memoryview(self._pixels)[:-2]
            super().__init__(self._pixels, self.width, self.height, RGB565)
            runner = kind(self)
            if limit_ma is not None:
                self._meter = self._new_meter(runner, limit_ma)
            runner.dim(brightness)
            runner.show(self._pixels, 2)
            self._engine = runner
            runner.start()
        except BaseException:
            self.deinit()
            raise

    def _choose(self, name: str, depth: "int | None") -> "Any":
        """Return the engine's class, and settle the depth."""
        if not self.chip.sheet.oe_ns[0]:
            from ._pwm import choose

            self.depth: Any = choice("an HX5042's depth", depth or 16, (16,))
            return choose(self, name)
        self.chip.sheet.check(self.rext, self.vdd)
        if self.wiring.oe is None or self.wiring.gclk is not None or self._gain is not None:
            raise ValueError("on/off chips need oe=, and have no gclk or gain. Mend the call.")
        if name == "auto" and port.PIO:
            name = "pio"
        if name == "rgbmatrix" or name == "auto" and not port.MICROPYTHON:
            from ._rgbmatrix import serves

            name = "rgbmatrix" if serves(self, depth, name != "auto") else "cpu"
        module: Any = __import__("ledsink.panel._" + name.replace("auto", "cpu"), None, None, ("_",))
        self.depth = None if depth is None else number("depth", depth, 1, 12, True)
        return module.Engine

    def _new_meter(self, engine: "Any", limit_ma: "float | None") -> "Any":
        from ._power import Meter

        return Meter(self, engine, limit_ma)

    @staticmethod
    def rgb(red: int, green: int, blue: int) -> int:
        """Pack three values of 0 to 255 into a colour for the drawing calls."""
        if (red | green | blue) & -256:
            raise ValueError(f"{(red, green, blue)} is no colour. Use values from 0 to 255.")
        return (red & 248) << 8 | (green & 252) << 3 | blue >> 3

    def _show(self, source: "Any", size: int) -> None:
        self._check()
        if self._meter:
            self._meter.measure(source, size)
            self._dim(min(self._level, self._meter.allowed(self._brightness)))
        self._engine.show(source, size)
        if self._meter:
            self._dim(self._meter.allowed(self._brightness))

    def _dim(self, level: float) -> None:
        if level != self._level:
            self._engine.dim(level)
            self._level = level

    def show(self) -> None:
        """Show the canvas, whole, from the next refresh on."""
        self._show(self._pixels, 2)

    def _check_frame(self, frame: "Any") -> "Any":
        size = 3 * self.width * self.height
        try:
            view = memoryview(frame)
            if len(view) == size and len(bytes(view[:1])) == 1:
                return view
        except TypeError:
            pass
        raise ValueError(f"that is no frame. Pass {size} bytes: R, G and B, row after row.")

    def show_rgb888(self, frame: "Any") -> None:
        """Show a frame of three bytes a pixel, leaving the canvas as it is."""
        self._show(self._check_frame(frame), 3)

    def show_image(self, image: "Any", palette: "Any" = None) -> None:
        """Show a Pillow image, or a displayio.Bitmap (RGB565 unless it has a palette)."""
        from ._images import to_rgb888

        self.show_rgb888(to_rgb888(image, palette, self.width, self.height))

    def estimate_ma(self, frame: "Any" = None) -> float:
        """Return the LEDs' mean current for the canvas, or an RGB888 frame. Needs rext."""
        self._check()
        meter = self._new_meter(self._engine, self._meter and self._meter.limit_ma)
        if frame is None:
            meter.measure(self._pixels, 2)
        else:
            meter.measure(self._check_frame(frame), 3)
        return meter.full_ma * meter.allowed(self._brightness)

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
        from ._task import refresh_forever

        return refresh_forever(self)

    @property
    def brightness(self) -> float:
        """From 0 to 1. A change takes effect with the next whole refresh."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._check()
        self._brightness = number("brightness", value, 0, 1)
        self._dim(self._meter.allowed(value) if self._meter else value)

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
            from ._palette import Palette

            self._palette = Palette()
        return self._palette

    def _stop(self) -> None:
        if self._engine:
            self._engine.stop()
