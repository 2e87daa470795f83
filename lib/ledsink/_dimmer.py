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
        self._output: Line | None = None  # while the pin is a plain output
        self._pwm: Pwm | None = None
        self.brightness: float = 1
        self.blanked = False
        self.set(brightness, False)

    def open(self, pin: "Pin") -> None:
        """Take the pin, dark."""
        self._pin = pin
        self.dark()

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
        output = self._output or self._plain()
        output(1)
        output(not level)

    def _pulse(self, level: float) -> None:
        high = int(65535 * (1 - min(max(level, self._least), 1 - self._least)))
        if self._pwm is None:
            self.dark()
            self._output = None
            self._pwm = port.pwm(self._pin, 1_000_000 // _PERIOD_US, high)
        self._pwm.duty(high)

    def _plain(self) -> "Line":
        """Make the pin a plain output, high, from any state."""
        pwm, self._pwm = self._pwm, None
        if pwm is not None:
            pwm.duty(65535)
            port.delay_us(_PERIOD_US + 50)  # let the pulse under way end whole
        self._output = port.output(self._pin, 1)
        return self._output

    def dark(self) -> None:
        """Hold OE high until the next light()."""
        if self._pin is not None:
            self._plain()
