"""A chain or a panel as a strip of RGB pixels, for adafruit_led_animation and its kin."""

from ._channels import Channels
from ._core import number, warn

try:
    from adafruit_pixelbuf import PixelBuf
except ImportError:
    raise ImportError(
        "Pixels needs adafruit_pixelbuf. Install adafruit-circuitpython-pixelbuf."
    ) from None

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import Bytes
    from .panel._panel import Panel


class Pixels(PixelBuf):
    """On a panel, pixel y * width + x is (x, y).

    On a chain, `order` names the colours of neighbouring outputs: R, G and B, with or without W.
    With "W" alone, each output is a pixel of its own and shows the brightest of the three. An
    on/off output lights from 128 up.
    """

    def __init__(
        self,
        device: "Channels | Panel",
        *,
        order: str = "W",
        gamma: float = 2.2,
        brightness: float = 1,
        auto_write: bool = False,
    ) -> None:
        table, byteorder = [], "RGB"
        if isinstance(device, Channels):
            if not isinstance(order, str) or "".join(sorted(order)) not in ("W", "BGR", "BGRW"):
                raise ValueError(
                    f"order={order!r} is not valid. Use 'W', or 'RGB' or 'RGBW' in any order."
                )
            top, count = device._values.top, len(device) // len(order)
            gamma = 1 if top == 1 else number("gamma", gamma, 0.1, 5)
            table = [int((value / 255) ** gamma * top + 0.5) for value in range(256)]
            byteorder = byteorder if order == "W" else order
        elif hasattr(device, "show_rgb888"):
            count = device.width * device.height
            if gamma not in (2.2, device.gamma) or order not in ("W", "RGB", device.wiring.order):
                warn("a panel has its own gamma and order. Give them to Panel and its wiring.")
        else:
            raise TypeError(f"{device!r} has no LEDs. Pass a chain or a Panel.")
        super().__init__(count, byteorder=byteorder, brightness=brightness, auto_write=False)
        self._device, self._table, self._single, self.n = device, table, order == "W", count
        self._gamma, self._places = gamma, ["RGBW".index(letter) for letter in byteorder]
        self.auto_write = auto_write

    def _transmit(self, buffer: "Bytes") -> None:
        device, table = self._device, self._table
        if not isinstance(device, Channels):
            device.show_rgb888(buffer)
            if not device.auto_refresh:
                device.refresh()
            return
        scale = 1
        if self.brightness < 1 < table[-1]:  # the buffer has been dimmed in 8 bits: do it in 16
            colours = [self[pixel] for pixel in range(self.n)]
            buffer = bytes([colour[place] for colour in colours for place in self._places])  # type: ignore[index]
            scale = self.brightness**self._gamma
        if self._single:
            buffer = bytes([max(buffer[i : i + 3]) for i in range(0, len(buffer), 3)])
        if scale == 1:
            device[: len(buffer)] = [table[value] for value in buffer]
        else:
            device[: len(buffer)] = [int(table[value] * scale + 0.5) for value in buffer]
        if not device.auto_write:
            device.show()
