"""The hardware modules of CircuitPython that no panel needs, and many programs do."""

import time
from collections import deque
from collections.abc import Sequence
from functools import cache, partial
from types import SimpleNamespace
from typing import Any, NamedTuple, NoReturn

from . import machine_extras
from .calendar import seconds_of, struct_time
from .chip import Chip
from .circuitpython import Owner, Pin

_RP2_ANALOGUE = 26  # the pin that is A0
_NVM_BYTES = 4096
# By a build's word for its board: its board_id, and its names for buttons and LEDs.
_BUILDS = {
    "Adafruit MatrixPortal S3": (
        "adafruit_matrixportal_s3",
        {"BUTTON_UP": 6, "BUTTON_DOWN": 7, "LED": 13},
    ),
    "Adafruit Feather RP2040": ("adafruit_feather_rp2040", {"BUTTON": 4, "LED": 13}),
    "Pimoroni Interstate 75": (
        "pimoroni_interstate75",
        {"SW_A": 14, "USER_SW": 23, "LED": 16, "LED_R": 16, "LED_G": 17, "LED_B": 18},
    ),
}


class RTC:
    calibration = 0

    @property
    def datetime(self) -> time.struct_time:
        return struct_time(Chip.current.calendar.seconds)

    @datetime.setter
    def datetime(self, date: Sequence[int]) -> None:
        Chip.current.calendar.seconds = seconds_of(date)


class AnalogIn(Owner):
    reference_voltage = 3.3

    def __init__(self, pin: Pin) -> None:
        self._hold(pin)
        self._adc = machine_extras.ADC(pin)

    @property
    def value(self) -> int:
        self._check()
        return self._adc.read_u16()


class I2C(Owner, machine_extras.I2C):
    def __init__(self, scl: Pin | None = None, sda: Pin | None = None, **settings: int) -> None:
        super().__init__()
        self._hold(*filter(None, (scl, sda)))

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        """Nothing contends for it."""

    writeto_then_readfrom = machine_extras.I2C.writeto


class UART(Owner, machine_extras.UART):
    in_waiting = 0


class Event(NamedTuple):
    key_number: int = 0
    pressed: bool = True

    @property
    def released(self) -> bool:
        return not self.pressed


class EventQueue(deque[Event]):
    overflowed = False

    def get(self) -> Event | None:
        return self.popleft() if self else None


class Keys(Owner):
    def __init__(self, pins: Sequence[Pin], *, value_when_pressed: bool, **timing: object) -> None:
        self.events, self.key_count = EventQueue(), len(pins)
        self._active = value_when_pressed
        for key, pin in enumerate(self._hold(*pins)):
            self._chip.wire.set(pin, not value_when_pressed)
            self._chip.on_edge[pin] = partial(self._moved, key)

    def _moved(self, key: int, level: int) -> None:
        if self._held:
            self.events.append(Event(key, level == self._active))


class Processor:
    temperature, voltage, uid = 27.0, 3.3, bytearray(machine_extras.unique_id())

    @property
    def frequency(self) -> int:
        return Chip.current.system_hz

    @frequency.setter
    def frequency(self, hz: int) -> None:
        Chip.current.set_system_hz(hz)


def modules(chip: Chip, board: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Return each module's contents, or what it adds to those of `circuitpython`."""

    def reload() -> NoReturn:
        chip.reset("reload()")

    names: dict[str, Any] = {"I2C": cache(I2C), "STEMMA_I2C": cache(I2C)}
    if chip.is_rp2:
        names |= {f"A{i}": board[f"GP{_RP2_ANALOGUE + i}"] for i in range(3)}
        names |= {f"GP{_RP2_ANALOGUE + i}_A{i}": names[f"A{i}"] for i in range(3)}
        names["LED"] = Pin(chip.led)
    names["board_id"], own = _BUILDS.get(chip.machine.partition(" with ")[0], ("simulator", {}))
    names |= {name: board[f"GP{pin}"] for name, pin in own.items()}
    runtime = SimpleNamespace(
        autoreload=True, serial_bytes_available=0, serial_connected=True, usb_connected=True
    )
    return {
        "analogio": {"AnalogIn": AnalogIn},
        "board": names,
        "busio": {"I2C": I2C, "UART": UART},
        "keypad": {"Event": Event, "EventQueue": EventQueue, "Keys": Keys},
        "microcontroller": {
            "cpu": Processor(),
            "nvm": bytearray(b"\xff" * _NVM_BYTES),
            "reset": machine_extras.reset,
        },
        "rtc": {"RTC": RTC},
        "supervisor": {"reload": reload, "runtime": runtime},
    }
