"""One output of a chain, as the runtimes' own libraries expect a pin or a PWM output to be."""

from . import port
from ._core import whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Self

    from ._channels import Channels

_FULL = 65535


class Output:
    """Stands in for machine.Pin, machine.PWM, DigitalInOut and PWMOut. A high level is lit."""

    IN, OUT = 0, 1  # as machine.Pin's

    def __init__(self, chain: "Channels", index: int) -> None:
        self._chain, self._index = chain, index
        self._step = _FULL // chain._values.top  # the duty for a value of 1

    def duty_u16(self, duty: "int | None" = None) -> "int | None":
        """Return the duty, from 0 to 65535; or set it, and show."""
        chain = self._chain
        if duty is None:
            return chain._values._get(self._index) * self._step
        value, rest = divmod(whole("duty", duty, 0, _FULL), self._step)
        if rest:
            raise ValueError(
                f"duty={duty} is not valid on an on/off chip. Use 0 or {_FULL}, the chain's "
                + "brightness, or an HX5042."
            )
        chain[self._index] = value
        if not chain.auto_write:
            chain.show()
        return None

    def freq(self, hz: "float | None" = None) -> int:
        """Return the rate of the chip's PWM, which one output cannot change."""
        rate = self._chain.gclk_frequency // self._chain._PERIOD  # type: ignore[attr-defined]
        if hz not in (None, rate):
            raise ValueError(
                f"this output's PWM runs at {rate} Hz. Leave that, or construct the chain with "
                + "gclk_frequency= at 1,024 times the rate."
            )
        return rate

    duty_cycle = property(duty_u16, duty_u16)  # type: ignore[arg-type]
    frequency = property(freq, freq)  # type: ignore[arg-type]

    def __call__(self, level: object = None) -> "int | None":
        """Return 1 if it is lit at all; or switch it fully on or off."""
        if level is None:
            return int(bool(self.duty_u16()))
        return self.duty_u16(_FULL if level else 0)

    @property
    def value(self) -> "Any":
        """On MicroPython the method that a Pin has, and elsewhere the level. Either can be set."""
        return self if port.MICROPYTHON else bool(self())

    @value.setter
    def value(self, level: object) -> None:
        self(bool(level))

    def on(self) -> None:
        self(1)

    def off(self) -> None:
        self(0)

    high, low = on, off

    def toggle(self) -> None:
        self(not self())

    def init(
        self,
        mode: int = -1,
        pull: "int | None" = None,
        *,
        value: object = None,
        freq: "float | None" = None,
        duty_u16: "int | None" = None,
    ) -> None:
        """As a Pin's, or a PWM's."""
        if mode not in (-1, self.OUT) or pull not in (None, -1):
            self.switch_to_input()
        if freq is not None:
            self.freq(freq)
        self.duty_u16(duty_u16)
        self(value)

    def switch_to_output(self, value: object = False, drive_mode: object = None) -> None:
        """An output only ever sinks current, whatever the drive mode."""
        self.value = value

    def switch_to_input(self, pull: object = None) -> None:
        raise ValueError("a chain's output cannot be an input. Use a pin of the board.")

    @property
    def direction(self) -> object:
        return port.pins.output_direction()

    @direction.setter
    def direction(self, direction: object) -> None:
        if direction != self.direction:
            self.switch_to_input()
        self.switch_to_output()

    def deinit(self) -> None:
        """Go dark. The chain runs on."""
        if self._chain._alive:
            self.off()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()
