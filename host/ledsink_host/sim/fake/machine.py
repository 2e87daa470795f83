"""MicroPython's machine module."""

from collections.abc import Callable
from typing import Any

from .chip import GPIO, Chip, Spi, rp2040_spi, unbroken
from .chip import PWM as _PWM
from .esp_chip import EspChip
from .esp_spi import HOSTS
from .machine_extras import *  # noqa: F403
from .rp import radio
from .rp_chip import RpChip

# Up to 1.26 both RP2 chips have the RP2040's table of functions, where 8 is a clock and not PIO2.
_CLOCK_FUNCTION, _CLOCK_PINS = 8, range(20, 26)


class Pin:
    IN, OUT, OPEN_DRAIN, ALT = range(4)
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8

    def __init__(self, id: Any, mode: int = -1, pull: int | None = None, **options: Any) -> None:
        self._chip = Chip.current
        self.id: int = id.id if isinstance(id, Pin) else self._find(id)
        self.init(mode, pull, **options)

    def _find(self, id: Any) -> int:
        chip = self._chip
        if isinstance(id, str) and chip.is_rp2:
            if id == "LED":
                return chip.led
            id = int(id[2:]) if id[:2] == "GP" else None
        if not isinstance(id, int) or id not in chip.family.pins or id in chip.family.hidden:
            raise ValueError("invalid pin")
        return id

    def __eq__(self, other: object) -> bool:
        """A board has one object for each pin."""
        return isinstance(other, Pin) and other.id == self.id

    def __hash__(self) -> int:
        return hash((Pin, self.id))

    def init(
        self,
        mode: int = -1,
        pull: int | None = None,
        *,
        value: Any = None,
        alt: int = 5,
        drive: int | None = None,
    ) -> None:
        chip = self._chip
        if drive is not None:
            if chip.is_rp2:
                raise TypeError("extra keyword arguments given")
            chip.set_drive(self.id, drive)
        if value is not None and mode != Pin.OUT and isinstance(chip, EspChip):
            chip.write(self.id, value)
        if mode == Pin.OUT:
            if self.id in chip.family.inputs:
                raise ValueError("pin can only be input")
            chip.select(self.id, GPIO, chip.latched(self.id) if value is None else value)
        elif mode == Pin.ALT:
            if chip.is_rp2 and alt == _CLOCK_FUNCTION and self.id not in _CLOCK_PINS:
                raise ValueError(f"invalid pin af: {alt}")
            chip.select(self.id, alt)
        elif mode != -1:
            chip.select(self.id, GPIO)
            if pull:
                chip.wire.set(self.id, pull == Pin.PULL_UP)
            if isinstance(chip, RpChip) and chip.clock.background and self.id != radio.LED:
                chip.rp2.listen(self.id)

    def value(self, level: Any = None) -> int | None:
        chip = self._chip
        if level is None:
            return chip.read(self.id)
        before = chip.wire.get(self.id)
        chip.write(self.id, level)
        if chip.on_edge and chip.wire.get(self.id) != before:
            chip.interrupt(self.id)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        self.value(not self.value())

    def irq(
        self,
        handler: "Callable[[Pin], object] | None" = None,
        trigger: int = IRQ_FALLING | IRQ_RISING,
        **options: object,
    ) -> None:
        """Edges come from Simulator.press(), and from the program's own writes to the pin."""

        def moved(level: int) -> None:
            if handler and trigger & (Pin.IRQ_RISING if level else Pin.IRQ_FALLING):
                handler(self)

        self._chip.on_edge[self.id] = moved

    def __repr__(self) -> str:
        if self._chip.has_radio and self.id == radio.LED:
            return "Pin(EXT_GPIO0, mode=OUT)"
        return f"Pin(GPIO{self.id}, mode=ALT)" if self._chip.is_rp2 else f"Pin({self.id})"


class PWM:
    @unbroken
    def __init__(self, pin: Any, *, freq: float = 1000, duty_u16: int = 0) -> None:
        self._chip, self._pin, self._duty = Chip.current, Pin(pin).id, duty_u16
        self._hz = self._checked(freq)
        self._chip.select(self._pin, _PWM)
        self.duty_u16(duty_u16)

    def _checked(self, hz: float) -> int:
        if not 8 <= hz <= 40_000_000:
            raise ValueError("freq too small" if hz < 8 else "freq too large")
        return int(hz)

    def freq(self, hz: float | None = None) -> int:
        if hz is not None:
            self._hz = self._checked(hz)
            self.duty_u16(self._duty)
        return self._hz

    def duty_u16(self, duty: int | None = None) -> int:
        if duty is not None:
            self._duty = duty
            self._hz = self._chip.pwm(self._pin, self._hz, duty)
        return self._duty

    def duty_ns(self, ns: int | None = None) -> int:
        duty = self.duty_u16(None if ns is None else min(65535, round(ns * self._hz * 65535e-9)))
        return round(duty / 65535e-9 / self._hz)

    def deinit(self) -> None:
        """Stop the counter. The pin stays at whatever level it had."""
        self._chip.wire.stop_wave(self._pin)


class _Single:
    """On an ESP32, constructing one of these again returns the same object."""

    def __new__(cls, id: int = -1, *arguments: Any, **options: Any) -> Any:
        chip, made = Chip.current, super().__new__(cls)
        return chip.singles.setdefault((cls.__name__, id), made) if chip.name in HOSTS else made


class SPI(_Single):
    MSB = 0
    _spi: Any = None

    def __init__(
        self,
        id: int,
        baudrate: int = 1_000_000,
        *,
        sck: Any,
        mosi: Any,
        miso: Any = None,
        **mode: int,
    ) -> None:
        chip = Chip.current
        pins = Pin(sck).id, Pin(mosi).id, None if miso is None else Pin(miso).id
        if chip.is_rp2:
            if rp2040_spi(*pins) != id:
                raise ValueError("bad SCK, MOSI or MISO pin")
        elif id not in HOSTS[chip.name]:
            raise ValueError(f"SPI({id}) doesn't exist")
        elif ("SD card", id) in chip.claimed:
            raise OSError("SPI host already in use")
        if self._spi and self._asked == (pins, baudrate, mode):
            return  # as on a board, whatever has become of the pins
        if self._spi:
            self.deinit()
        self._asked = pins, baudrate, mode
        self._id, self._idf = id, chip.soc.idf if isinstance(chip, EspChip) else None
        self._spi = Spi(*pins)
        if chip.name in HOSTS:
            host = HOSTS[chip.name][id]
            chip.route_spi_clock(pins[0], host, host.skips_matrix(pins))
        self.init(baudrate, **mode)

    def init(self, baudrate: int = 1_000_000, *, polarity: int = 0, phase: int = 0) -> None:
        self._spi.configure(baudrate, polarity, phase)
        if self._idf:
            with Chip.current.clock.holding():
                Chip.current.clock.advance(0)
            self._idf.start_spi(self._id, (self._spi.pins, self._spi.hz, polarity, phase))

    def write(self, data: Any) -> None:
        self.write_readinto(data, bytearray(len(data)))

    def write_readinto(self, data: Any, into: Any) -> None:
        if not self._spi:
            raise OSError("transfer on deinitialized SPI")
        if self._idf:
            self._idf.use_spi(self._id)
        into[:] = self._spi.transfer(data)

    def deinit(self) -> None:
        if not Chip.current.is_rp2 and self._spi:
            for pin in self._spi.pins[:2]:
                Chip.current.select(pin, GPIO)
            self._spi = None
            if self._idf:
                self._idf.stop_spi(self._id)


class Timer(_Single):
    ONE_SHOT, PERIODIC = range(2)
    _setting = "mode=ONE_SHOT, period=0"

    def __init__(self, id: int = -1, **options: Any) -> None:
        self._chip = Chip.current
        name, self._id = self._chip.name, id
        if id not in (range(2 if name.startswith("ESP32C") else 4) if name in HOSTS else (-1,)):
            raise ValueError("Timer doesn't exist")
        self._key = self if id == -1 else ("timer", id)
        if options:
            self.init(**options)

    def init(
        self,
        *,
        mode: int = 1,
        freq: float = 0,
        period: int = 1000,
        callback: Any,
        hard: bool = False,
    ) -> None:
        owners = self._chip.owners

        def tick() -> bool:
            if owners.get(self._key) is not tick:
                return False
            callback(self)
            return mode == Timer.PERIODIC

        owners[self._key] = tick
        kind = "PERIODIC" if mode == Timer.PERIODIC else "ONE_SHOT"
        self._setting = f"mode={kind}, period={int(1000 / freq if freq else period)}"
        ours = (getattr(callback, "__module__", None) or "").startswith("ledsink.")
        self._chip.clock.every(1e9 / freq if freq else 1e6 * period, tick, ours)

    def deinit(self) -> None:
        self._chip.owners.pop(self._key, None)

    def __repr__(self) -> str:
        return f"Timer({self._id}, {self._setting})"


class _Memory:
    """The registers and buffers of an ESP32, S2 or S3; an RP2's pin functions, PIO and DMA."""

    def __init__(self, size: int) -> None:
        self._size = size

    def _access(self, address: int) -> Chip:
        chip, size = Chip.current, self._size
        if address % size:
            raise ValueError(f"address {address:08x} is not aligned to {size} bytes")
        if not isinstance(chip, EspChip) and size != 4:
            raise NotImplementedError(f"the simulator has no mem{8 * size} on the {chip.name}.")
        chip.call()
        return chip

    def __getitem__(self, address: int) -> int:
        return self._access(address).peek(address, self._size)

    def __setitem__(self, address: int, value: int) -> None:
        self._access(address).poke(address, value, self._size)


mem8, mem16, mem32 = _Memory(1), _Memory(2), _Memory(4)


def freq(hz: int | None = None, /) -> int | None:
    return Chip.current.system_hz if hz is None else Chip.current.set_system_hz(hz)


def disable_irq() -> int:
    Chip.current.call()
    Chip.current.clock.held += 1
    return 0


def enable_irq(state: int) -> None:
    Chip.current.clock.held -= 1
    Chip.current.call()


def idle() -> None:
    Chip.current.clock.spend(1e6)
