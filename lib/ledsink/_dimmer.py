"""A chain's OE line: high, low, or hardware PWM."""

from . import port
from ._core import const, number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import Line, Pin
    from .port._contract import Pwm

_PERIOD_US = const(200)
_ROUNDING_NS = const(60)  # two counts of the coarsest PWM timer


class Dimmer:
    """Dims by PWM, with no pulse shorter than least_ns."""

    def __init__(self, wired: bool, least_ns: int, brightness: float) -> None:
        self._wired = wired
        self._least = (least_ns + _ROUNDING_NS) / (1000 * _PERIOD_US)
        self._pin: Pin = None
        self._output: Line
        self._pwm: Pwm | None = None
        self.brightness: float = 1
        self.blanked = False
        self.set(brightness, False)

    def open(self, pin: "Pin") -> None:
        """Take the pin, dark."""
        if pin is not None:
            self._output = port.output(pin, 1)
            self._pin = pin

    def set(self, brightness: float, blanked: bool) -> None:
        """Change both settings, or neither."""
        number("brightness", brightness, 0, 1)
        if not self._wired and (blanked or brightness != 1):
            raise ValueError("dimming and blanking need the OE line. Wire it, and pass oe=.")
        before = self.brightness, self.blanked
        self.brightness, self.blanked = brightness, blanked
        try:
            self.light()
        except ValueError:  # no PWM on this pin
            self.brightness, self.blanked = before
            self.light()
            raise

    def light(self) -> None:
        """Light at the brightness set. OE falls afresh, now or within one PWM period."""
        if self._pin is None:
            return
        level = 0 if self.blanked else self.brightness
        if 0 < level < 1:
            self._pulse(level)
            return
        if self._pwm is not None:
            self.dark()
        self._output(1)
        self._output(not level)

    def _pulse(self, level: float) -> None:
        high = int(65535 * (1 - min(max(level, self._least), 1 - self._least)))
        if self._pwm is None:
            self._output(1)
            port.release(self._output)
            try:
                self._pwm = port.pwm(self._pin, 1_000_000 // _PERIOD_US, high)
            except ValueError:
                self.open(self._pin)
                raise
        self._pwm.duty(high)

    def dark(self) -> None:
        """Hold OE high until the next light()."""
        if self._pwm is not None:
            self._pwm.duty(65535)
            port.delay_us(_PERIOD_US + 50)  # let the pulse under way end whole
            self._output = self._pwm.stop(1)
            self._pwm = None
        elif self._pin is not None:
            self._output(1)

    def close(self) -> None:
        """Go dark and release the pin."""
        if self._pin is not None:
            self.dark()
            port.release(self._output)
            self._pin = None
