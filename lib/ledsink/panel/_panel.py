"""The panel: a canvas, and an engine that shows it."""

from .. import port
from .._core import Device, Fixed, number, release_setup, warn
from ..framebuf import RGB565, FrameBuffer
from ..planes import RGB565_SIZE, RGB888_SIZE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Coroutine
    from typing import Any

    from .._channels import Channels
    from .._types import Bytes, Gain, Sequence
    from ..engine import Engine
    from ..layout import Layout
    from ._images import Colours, Picture
    from ._palette import Palette
    from ._power import Meter
    from ._wiring import Wiring

_BYTES = (bytes, bytearray)  # frames that can be checked with no allocation
_UNKNOWN_HZ = 100  # paces refresh() on an engine that cannot tell its rate
_FAR = 800  # pixels. Beyond this, framebuf's ellipse overflows too.


def _shapes() -> "Any":
    import ledsink._shapes as shapes

    return shapes


class Panel(FrameBuffer, Device):
    """An RGB565 canvas with framebuf's drawing calls. docs/api.md describes the options."""

    _engine: "Engine"
    _running: "list[Engine] | tuple[()]" = ()  # what must be stopped
    _meter: "Meter | None" = None
    _palette: "Palette | None" = None
    chip, wiring, layout, engine = Fixed("chip"), Fixed("wiring"), Fixed("layout"), Fixed("engine")
    depth, gamma, gain, limit_ma = Fixed("depth"), Fixed("gamma"), Fixed("gain"), Fixed("limit_ma")
    refresh_hz, auto_refresh = Fixed("refresh_hz"), Fixed("auto_refresh")
    blanking_ns, rext, vdd = Fixed("blanking_ns"), Fixed("rext"), Fixed("vdd")
    blanked, correction, auto_write = Fixed("blanked"), Fixed("correction"), Fixed("auto_write")

    def __init__(
        self,
        chip: "type[Channels]",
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
        gain: "Gain | None" = None,
    ) -> None:
        try:
            from ._canvas import canvas
            from ._options import check, check_wiring

            wires, pins = check_wiring(chip, wiring)
            # fmt: off
            self._spec = spec = check(
                chip, wires, layout, engine, depth, gamma, refresh_hz, auto_refresh, blanking_ns,
                rext, vdd, gain,
            )
            # fmt: on
            self._brightness = number("brightness", brightness, 0, 1)
            if limit_ma is not None:
                from ._power import Meter

                self._meter = Meter(spec, limit_ma)
            self._settings = {
                "chip": chip,
                "wiring": wiring,
                "layout": layout,
                "gamma": gamma,
                "blanking_ns": spec.blanking_ns,
                "rext": rext,
                "vdd": vdd,
                "limit_ma": limit_ma,
            }
            self.width, self.height = self._w, self._h = layout.width, layout.height
            self._frame_bytes = RGB888_SIZE * self.width * self.height
            self._claim(pins)
            self._pixels, drawing = canvas(self.width, self.height)
            self.buffer = memoryview(self._pixels)[:-RGB565_SIZE]
            if drawing:
                self._bitmap, self._tools = drawing
            super().__init__(self._pixels, self.width, self.height, RGB565)
            from ..engine._choice import start

            self._running = []
            start(spec, self._pixels, brightness, self._running)
            self._engine = ran = self._running[0]
            self._system_hz = port.system_hz()
            self._settings.update(
                engine=ran.name, depth=ran.depth, refresh_hz=ran.hz, auto_refresh=ran.background
            )
            if wires.gclk is not None:
                self._settings["gain"] = tuple(ran.gains)
            if self._meter:
                from ._power import Limited

                self._engine = Limited(self._engine, self._meter, brightness)
        except BaseException:
            self.deinit()
            raise
        finally:
            release_setup()

    @staticmethod
    def rgb(red: int, green: int, blue: int) -> int:
        """Pack three values of 0 to 255 into a colour for the drawing calls."""
        if (red | green | blue) & -256:
            raise ValueError(f"{(red, green, blue)} is no colour. Use values from 0 to 255.")
        return (red & 248) << 8 | (green & 252) << 3 | blue >> 3

    def text(self, s: str, x: int, y: int, c: int = 1) -> None:
        """Write each letter in a cell of 8 by 8. framebuf would give one to each byte."""
        if isinstance(s, str) and s and max(s) > "\x7f":
            from ..fonts._cells import cells, write

            write(self, cells(s), x, y, c)
        else:
            super().text(s, x, y, c)

    if not hasattr(FrameBuffer, "_bitmap"):  # MicroPython's own: see _shapes.py
        _bitmap = None

        def line(self, x1: int, y1: int, x2: int, y2: int, c: int) -> None:
            if -_FAR < x2 - x1 < _FAR and -_FAR < y2 - y1 < _FAR:
                super().line(x1, y1, x2, y2, c)
            else:
                _shapes().line(self, x1, y1, x2, y2, c)

        def ellipse(
            self, x: int, y: int, xr: int, yr: int, c: int, f: bool = False, m: int = 15
        ) -> None:
            if -_FAR < xr < _FAR and -_FAR < yr < _FAR:
                super().ellipse(x, y, xr, yr, c, f, m)
            else:
                _shapes().ellipse(self, x, y, xr, yr, c, f, m)

        def poly(self, x: int, y: int, coords: "Sequence[int]", c: int, f: bool = False) -> None:
            if not coords or max(coords) - min(coords) < _FAR:
                super().poly(x, y, coords, c, f)
            else:
                _shapes().poly(self, x, y, coords, c, f)

    def _check(self) -> None:
        """Also notice a new system clock, as the engine's times were worked out for the old."""
        if not self._alive:
            Device._check(self)
        if port.system_hz() != self._system_hz:
            self._system_hz = port.system_hz()
            if self._engine.name != "dma":  # that one has a clock of its own
                warn(
                    "the system clock has changed, so the panel's timing is wrong, and may break "
                    "the chips' limits. Set the clock before you construct the panel."
                )

    def show(self) -> None:
        """Show the canvas, whole, from the next refresh on."""
        self._check()
        self._engine.show(self._pixels, RGB565_SIZE)

    def show_rgb888(self, frame: "Bytes") -> None:
        """Show a frame of three bytes a pixel, leaving the canvas as it is."""
        self._check()
        if type(frame) not in _BYTES or len(frame) != self._frame_bytes:
            from ._images import checked

            frame = checked(frame, self.width * self.height)
        self._engine.show(frame, RGB888_SIZE)

    def show_image(self, image: "Picture", palette: "Colours" = None) -> None:
        """Show a Pillow image, or a displayio.Bitmap (RGB565 unless it has a palette)."""
        from ._images import to_rgb888

        self.show_rgb888(to_rgb888(image, palette, self.width, self.height))

    def estimate_ma(self, frame: "Bytes | None" = None) -> float:
        """Return the LEDs' mean current for the canvas, or an RGB888 frame. Needs rext."""
        from ._images import checked
        from ._power import Meter

        self._check()
        meter, source, size = self._meter or Meter(self._spec), self._pixels, RGB565_SIZE
        if frame is not None:
            source, size = checked(frame, self.width * self.height), RGB888_SIZE
        return min(meter.limit_ma, meter.full_ma(self._engine, source, size) * self._brightness)

    def refresh(self) -> None:
        """Scan one frame and return dark. If it refreshes by itself, wait that long."""
        self._check()
        if self._engine.background:
            self._engine.rest(1 / (self._engine.hz or _UNKNOWN_HZ))
        else:
            self._engine.refresh()

    def sleep(self, seconds: float) -> None:
        """Wait, keeping the picture lit on any engine."""
        if self._engine.background:
            self._engine.rest(seconds)
        else:
            from .._pace import repeat

            repeat(self.refresh, seconds)

    def refresh_task(self) -> "Coroutine[object, None, None]":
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
        self._engine.dim(value)

    @property
    def palette(self) -> "Palette":
        """The two-colour palette that nano-gui draws text with."""
        if not self._palette:
            from ._palette import Palette

            self._palette = Palette()
        return self._palette

    def _stop(self) -> None:
        for engine in self._running:
            engine.stop()
