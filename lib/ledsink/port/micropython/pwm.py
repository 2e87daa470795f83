"""Hardware PWM on MicroPython."""

from machine import PWM, Pin

from ..._core import free, held
from .. import PIO
from .pins import output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Line


class Pwm:
    """A square wave that is high for high/65535 of the time."""

    def __init__(self, pin: int, hz: int, high: int) -> None:
        free(pin)
        for other in held:
            if PIO and pin // 2 % 8 == other // 2 % 8:  # MicroPython would retune the other
                raise ValueError(f"GPIO {pin} and {other} share a PWM counter. Move one of them.")
        try:
            self._pwm = held[pin] = PWM(Pin(pin), freq=hz, duty_u16=high)
        except (OSError, RuntimeError, ValueError) as error:
            raise ValueError(f"no {hz} Hz PWM on pin {pin} ({error}). Use another pin.") from None
        self._pin = pin
        self.hz = self._pwm.freq()

    def duty(self, high: int) -> None:
        self._pwm.duty_u16(high)

    def stop(self, level: int) -> "Line":
        return output(self._pin, level)
