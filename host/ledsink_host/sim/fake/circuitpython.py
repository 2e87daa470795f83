"""CircuitPython's microcontroller, board, digitalio, busio, pwmio and supervisor."""

import functools
import operator
from types import SimpleNamespace
from typing import Any

from .chip import FREE, GPIO, PWM, Chip, Spi, rp2040_spi, unbroken
from .rp import radio


class Pin:
    def __init__(self, id: int) -> None:
        self.id = id

    def __repr__(self) -> str:
        return f"microcontroller.pin.GPIO{self.id}"


def numbers(*pins: Any) -> list[int]:
    """Return the numbers of pins that must be free."""
    for pin in pins:
        if not isinstance(pin, Pin):
            raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
        if pin.id in Chip.current.claimed:
            raise ValueError(f"GPIO{pin.id} in use")
    return [pin.id for pin in pins]


class Owner:
    """Holds pins, which float once it lets them go."""

    _held: list[Any] | None = None

    def _hold(self, *pins: Any) -> list[int]:
        self._chip = Chip.current
        self._held = numbers(*pins)
        self._chip.claimed.update(self._held)
        return self._held

    def _check(self) -> None:
        if self._held is None:
            raise ValueError("Object has been deinitialized and can no longer be used.")

    def deinit(self) -> None:
        held, self._held = self._held or [], None
        self._chip.claimed.difference_update(held)
        for pin in held:
            self._chip.select(pin, FREE)

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()


class DigitalInOut(Owner):
    def __init__(self, pin: Pin) -> None:
        self._hold(pin)
        self._pin = pin
        self.switch_to_input()

    def switch_to_output(self, value: bool = False, drive_mode: str = "push-pull") -> None:
        self._check()
        if self._pin.id in self._chip.family.inputs:
            raise ValueError("Pin is input only")
        self._direction = "output"
        self._chip.select(self._pin.id, GPIO, bool(value))

    def switch_to_input(self, pull: int | None = None) -> None:
        self._check()
        self._direction, self._pull = "input", pull
        self._chip.select(self._pin.id, GPIO)
        if pull is not None:
            self._chip.wire.set(self._pin.id, pull)

    @property
    def pull(self) -> int | None:
        return self._pull

    @pull.setter
    def pull(self, pull: int | None) -> None:
        if self._direction == "output":
            raise AttributeError("Pull not used when direction is output.")
        self.switch_to_input(pull)

    @property
    def direction(self) -> str:
        return self._direction

    @direction.setter
    def direction(self, direction: str) -> None:
        getattr(self, "switch_to_" + direction)()

    @property
    def value(self) -> bool:
        self._check()
        return bool(self._chip.read(self._pin.id))

    @value.setter
    def value(self, level: Any) -> None:
        self._check()
        if self._direction == "input":
            raise AttributeError("Cannot set value when direction is input.")
        self._chip.write(self._pin.id, level)


class PWMOut(Owner):
    @unbroken
    def __init__(self, pin: Pin, *, duty_cycle: int = 0, frequency: int = 500) -> None:
        chip, (number,) = Chip.current, numbers(pin)
        if not 0 < operator.index(frequency) <= chip.system_hz // 2:
            raise ValueError("Invalid frequency")
        if chip.is_rp2:
            for other, function in enumerate(chip.functions):
                shares = function == PWM and other // 2 % 8 == number // 2 % 8
                if shares and chip.owners[other].frequency != frequency:
                    raise ValueError("Frequency must match existing PWMOut using this timer")
        self._hold(pin)
        self._pin, self._hz = number, frequency
        chip.owners[number] = self
        chip.select(number, PWM)
        self.duty_cycle = duty_cycle

    @property
    def duty_cycle(self) -> int:
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self._check()
        if not 0 <= operator.index(duty) <= 65535:
            raise ValueError("duty_cycle must be 0-65535")
        self._duty = duty
        self._hz = self._chip.pwm(self._pin, self._hz, duty)

    @property
    def frequency(self) -> int:
        return self._hz


class SPI(Owner):
    @unbroken
    def __init__(self, clock: Pin, MOSI: Pin, MISO: Pin | None = None) -> None:
        chip = Chip.current
        pins = [clock, MOSI] + ([MISO] if MISO else [])
        clk, mosi, *miso = numbers(*pins)
        roles = clk, mosi, miso[0] if miso else None
        self._unit = "spi", rp2040_spi(*roles) if chip.is_rp2 else clk
        if self._unit[1] is None:
            raise ValueError("Invalid pins")
        if self._unit in chip.claimed:
            raise ValueError("SPI peripheral in use")
        self._hold(*pins)
        chip.claimed.add(self._unit)
        self._spi = Spi(*roles)
        self._spi.configure(250_000, 0, 0)
        self._locked = False

    def try_lock(self) -> bool:
        self._chip.call()
        was, self._locked = self._locked, True
        return not was

    def unlock(self) -> None:
        self._check()
        self._locked = False

    def _check_lock(self) -> None:
        self._check()
        if not self._locked:
            raise RuntimeError("Function requires lock")

    def configure(self, *, baudrate: int = 100_000, polarity: int = 0, phase: int = 0) -> None:
        self._check_lock()
        self._spi.configure(baudrate, polarity, phase)

    def write(self, data: Any) -> None:
        self._check_lock()
        self._spi.transfer(data)

    def write_readinto(self, data: Any, into: Any) -> None:
        self._check_lock()
        if self._spi.pins[2] is None:
            raise ValueError("No MISO pin")
        into[:] = self._spi.transfer(data)

    def deinit(self) -> None:
        if self._held:
            self._chip.claimed.discard(self._unit)
        super().deinit()


def modules(chip: Chip) -> dict[str, dict[str, Any]]:
    """Return each module's contents."""
    pins = {n: Pin(n) for n in chip.family.pins}
    spi = (18, 19, 16) if chip.is_rp2 else (18, 19, 21)
    named = {f"{prefix}{n}": pin for prefix in ("GP", "IO", "D") for n, pin in pins.items()}
    if chip.has_radio:  # the radio's clock also measures the supply, and nothing guards it
        named = {name: pin for name, pin in named.items() if pin.id != radio.CLOCK}
        named |= dict.fromkeys(("A3", "VOLTAGE_MONITOR"), pins[radio.CLOCK])

    def ticks_ms() -> int:
        chip.clock.spend(chip.call_ns)
        return int(chip.clock.now // 1e6) - 65_000 & (1 << 29) - 1  # it wraps soon, on purpose

    return {
        "microcontroller": {
            "Pin": Pin,
            "pin": SimpleNamespace(**{f"GPIO{n}": pin for n, pin in pins.items()}),
            "delay_us": lambda us: chip.clock.advance(chip.call_ns + 1000 * operator.index(us)),
        },
        "board": named | {"SPI": functools.cache(lambda: SPI(*(pins[n] for n in spi)))},
        "digitalio": {
            "DigitalInOut": DigitalInOut,
            "Direction": SimpleNamespace(INPUT="input", OUTPUT="output"),
            "DriveMode": SimpleNamespace(PUSH_PULL="push-pull"),
            "Pull": SimpleNamespace(UP=1, DOWN=0),
        },
        "busio": {"SPI": SPI},
        "pwmio": {"PWMOut": PWMOut},
        "supervisor": {"ticks_ms": ticks_ms},
        "micropython": {"const": lambda value: value},
    }
