"""Hardware PWM on CircuitPython and Blinka."""

from ..._core import free, held
from .. import BLINKA
from .pins import lookup, output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Line, Pin

_SOFTWARE = ("lgpio", "bcm283x")  # in the names of Blinka's modules
_SOFTWARE_HZ = 10_000


class Pwm:
    """A square wave that is high for high/65535 of the time."""

    def __init__(self, pin: "Pin", hz: int, high: int) -> None:
        cure = "Use a pin that has PWM, given as a number or a board pin."
        if BLINKA and hz > _SOFTWARE_HZ:
            cure = "Make GCLK elsewhere, and leave gclk= out of a chain; a panel needs a board."
        try:
            from pwmio import PWMOut

            if hz > _SOFTWARE_HZ and BLINKA and any(n in PWMOut.__module__ for n in _SOFTWARE):
                raise ValueError("a Raspberry Pi's is made in software")
            free(pin)
            self._pwm = held[pin] = PWMOut(lookup(pin), frequency=hz, duty_cycle=high)
        except Exception as error:  # under Blinka, each board has errors of its own
            raise ValueError(f"no {hz} Hz PWM on pin {pin} ({error}). {cure}") from None
        self._pin = pin
        self.hz = self._pwm.frequency

    def duty(self, high: int) -> None:
        self._pwm.duty_cycle = high

    def stop(self, level: int) -> "Line":
        return output(self._pin, level)
