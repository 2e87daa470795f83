"""The microcontroller under a fake runtime: its pins, and who drives each."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import wraps
from typing import Any, ClassVar, NamedTuple, NoReturn, TypeVar

from ledsink.panel import _boards

from ..core.clock import Clock
from .calendar import Calendar
from .esp_spi import PAD_REGISTERS, PLAIN_FUNCTION, PLAIN_SIGNAL, Host
from .finalisers import Finalisers
from .notes import Notes


class Family(NamedTuple):
    pins: Iterable[int]
    registers: dict[int, tuple[int, int]]  # address: (first pin, the level that a 1 writes)
    inputs: Iterable[int] = ()
    rgbmatrix: bool = False
    hidden: Iterable[int] = ()  # the pins that MicroPython's image leaves out


def _esp32(at: int, banks: int) -> dict[int, tuple[int, int]]:
    return {at + 12 * b + 4 * clear: (32 * b, 1 - clear) for b in range(banks) for clear in (0, 1)}


_RP2350_SIO = {0xD0000018: (0, 1), 0xD000001C: (32, 1), 0xD0000020: (0, 0), 0xD0000024: (32, 0)}
_S_PINS = [*range(22), *range(26, 47)]
FAMILIES = {
    "RP2040": Family(range(30), {0xD0000014: (0, 1), 0xD0000018: (0, 0)}, (), True),
    "RP2350": Family(range(30), _RP2350_SIO, (), True),
    "ESP32": Family([*range(24), 25, 26, 27, *range(32, 40)], _esp32(0x3FF44008, 2), range(34, 40)),
    "ESP32S2": Family(_S_PINS, _esp32(0x3F404008, 2), (46,), True),
    "ESP32S3": Family([*_S_PINS, 47, 48], _esp32(0x60004008, 2), (), True),
    "ESP32C3": Family(range(22), _esp32(0x60004008, 1), (), True, range(14, 20)),
    "ESP32C6": Family(range(31), _esp32(0x60091008, 1)),
}
_PACKAGES = {  # the chip in it, and the firmware's word
    "ESP32PICOD4": ("ESP32", "ESP32-PICO-D4"),
    "PICOW": ("RP2040", "RP2040"),
    "PICO2W": ("RP2350", "RP2350"),
}
RADIO_BOARDS = {"PICOW": "Raspberry Pi Pico W", "PICO2W": "Raspberry Pi Pico 2 W"}
_NICKNAMES = {"PICO": "RP2040", "PICO2": "RP2350"}
# The controller boards, each with every chip that it comes with: the board's name, and the chip.
CONTROLLERS = {
    f"{name} {chip}" if i else name: (name, chip)
    for name, _, _, chips, _ in _boards.BOARDS
    for i, chip in enumerate(chips)
}
_WITH_RADIO = {"Interstate 75 W": "PICOW", "Interstate 75 W RP2350": "PICO2W"}
# Those that have a build of their own, and its word for them. The rest run a build for the chip.
_BUILDS = {
    ("circuitpython", "Interstate 75"): "Pimoroni Interstate 75",
    ("circuitpython", "MatrixPortal S3"): "Adafruit MatrixPortal S3",
    ("circuitpython", "RGB Matrix FeatherWing"): "Adafruit Feather RP2040",
    ("micropython", "Interstate 75"): "Interstate 75",
    ("micropython", "Interstate 75 W"): "Interstate 75 W",
    ("micropython", "Interstate 75 W RP2350"): "Interstate 75 W",
    ("micropython", "RGB Matrix FeatherWing"): "Adafruit Feather RP2040",
}
BOARDS = {name: (name, name) for name in FAMILIES} | _PACKAGES
BOARDS |= {key: (chip, chip) for key, (_, chip) in CONTROLLERS.items()}
SPI, PWM, GPIO, FREE = 1, 4, 5, 31  # pin functions, numbered as on an RP2040


def board_key(name: object) -> str:
    """Return a board's name as BOARDS spells it."""
    with suppress(ValueError):
        board = _boards.find(str(name))
        return next(key for key, it in CONTROLLERS.items() if it == (board.name, board.chips[0]))
    key = "".join(filter(str.isalnum, str(name).upper())).removeprefix("RASPBERRYPI")
    key = _NICKNAMES.get(key, key)
    return key if key in BOARDS else str(name)


def bare_board(key: str) -> str:
    """Return the key of the microcontroller on a controller board. Any other is its own."""
    return _WITH_RADIO.get(key, CONTROLLERS[key][1]) if key in CONTROLLERS else key


class Chip:
    """There is one at a time, Chip.current, and the fake modules act on it."""

    current: ClassVar["Chip"]
    is_rp2 = False
    has_radio = False  # the wireless chip of a Pico W, on four of the GPIOs
    epoch = 946_684_800  # the second, from 1970, at which MicroPython's time() is 0
    led = 25  # the pin of an RP2 board's own

    def __init__(self, board: str, clock: Clock, speed: float, system_hz: int) -> None:
        self.name, wording = BOARDS[board]
        self.family, self.machine = FAMILIES[self.name], f"Simulator with {wording}"
        self.clock, self.wire, self.system_hz = clock, clock.wire, system_hz
        self.call_ns, self.write_ns = 4000 / speed, 100 / speed
        self.functions = [FREE] * 64
        self.outputs = 0  # the pins that the GPIO registers drive
        self.latches = 0  # those registers' levels, which last while a pin has another function
        self.claimed: set[Any] = set()  # CircuitPython's pins and SPI blocks in use
        self.owners: dict[Any, Any] = {}  # who has each PWM pin, timer and SPI block
        self.singles: dict[tuple[str, int], Any] = {}  # an ESP32's one object for each id
        self._spi_clocks: dict[int, tuple[Host, bool]] = {}  # by pin: and whether it is direct
        self.finalisers = Finalisers()
        self.calendar, self.notes = Calendar(clock), Notes()
        self.on_edge: dict[int, Callable[[int], None]] = {}  # by pin; each gets the new level

    def take_build(self, runtime: str, board: str) -> None:
        """Have the firmware name the board, if there is a build for it."""
        if title := _BUILDS.get((runtime, board)):
            self.machine = f"{title} with {self.machine.rpartition(' with ')[2]}"

    def call(self) -> None:
        """Take the time of one call from Python."""
        self.clock.advance(self.call_ns)

    def select(self, pin: int, function: int, level: Any = None) -> None:
        """Give a pin to a function. GPIO with no level is an input."""
        with self.clock.holding():  # this is part of a call that Ctrl-C cannot split
            self.call()
        self.functions[pin] = function
        self.wire.stop_wave(pin)
        self._connect(pin, function, level)

    def _connect(self, pin: int, function: int, level: Any) -> None:
        self.outputs &= ~(1 << pin)
        if function == GPIO and level is not None:
            self.outputs |= 1 << pin
            self.wire.set(pin, level)
        elif function in (GPIO, FREE):
            self.wire.release(pin)

    def latched(self, pin: int) -> int:
        """Return the level that a pin takes if it is made an output and given none."""
        return self.outputs >> pin & self.wire.get(pin)

    def set_drive(self, pin: int, strength: int) -> None:
        """Set a pad's strength, which changes no level."""

    def write(self, pin: int, level: Any) -> None:
        self.clock.advance(self.call_ns)
        self.wire.drive(self.outputs & 1 << pin, -1 if level else 0)
        self.latches = self.latches | 1 << pin if level else self.latches & ~(1 << pin)

    def read(self, pin: int) -> int:
        self.clock.idle(self.call_ns)
        return self.wire.get(pin)

    def interrupt(self, pin: int) -> None:
        """Tell whoever waits for an edge that a pin has just moved."""
        if handler := self.on_edge.get(pin):
            level = self.wire.get(pin)
            self.clock.alarm(self.clock.now, lambda: handler(level))

    def press(self, pin: int, ns: float) -> None:
        """Hold a pin against the level that it has, as a button does."""
        resting = self.wire.get(pin)

        def let_go() -> None:
            self.wire.short(pin, resting)
            self.wire.short(pin, None)
            self.interrupt(pin)

        self.wire.short(pin, 1 - resting)
        self.interrupt(pin)
        self.clock.alarm(self.clock.now + ns, let_go)

    def set_system_hz(self, hz: int) -> None:
        self.system_hz = hz

    def reset(self, cause: str) -> NoReturn:
        self.notes.say(f"{cause} would restart the board. That is not modelled, so the run ends.")
        raise SystemExit(0)

    def route_spi_clock(self, pin: int, host: Host, direct: bool) -> None:
        """Note how an ESP32's SPI clock reaches its pad."""
        self._spi_clocks[pin] = host, direct

    def peek(self, address: int, size: int) -> int:
        """Read one of a C3's or C6's pad registers, which tell only of SPI clocks."""
        for mux, first in enumerate(PAD_REGISTERS[self.name]):
            pin = (address - first) // 4
            if size == 4 and pin in self.family.pins:
                host, direct = self._spi_clocks.get(pin, (None, False))
                if host and self.functions[pin] == SPI and direct == mux:
                    return host.function << 12 if mux else host.signal
                return PLAIN_FUNCTION << 12 if mux else PLAIN_SIGNAL
        raise NotImplementedError(f"0x{address:08X} is not modelled on the {self.name}.")

    def poke(self, address: int, value: int, size: int) -> None:
        """Write through machine.mem32 and its kin."""
        self.store(address, value, size)

    def load(self, address: int, size: int) -> int:
        """Read through a viper pointer."""
        raise NotImplementedError(f"the simulator has no reads by address on the {self.name}.")

    def store(self, address: int, value: int, size: int) -> None:
        """Write as a viper pointer does."""
        self.writer(address, size)(value)

    def writer(self, address: int, size: int) -> Callable[[int], None]:
        """Return what writes to a GPIO set or clear register. Viper calls it for every edge."""
        if address not in self.family.registers:
            raise OSError(f"0x{address:08X} is no GPIO register of the {self.name}.")
        first, level = self.family.registers[address]
        clock, wire, ns, levels = self.clock, self.wire, self.write_ns, -level

        def write(value: int) -> None:
            value <<= first
            if (wire.levels ^ levels) & value & self.outputs:
                clock.advance(ns)
                wire.drive(value & self.outputs, levels)
            else:
                clock.spend(ns)
            self.latches = self.latches | value if level else self.latches & ~value

        return write

    def addressof(self, buffer: Any) -> int:
        raise NotImplementedError(f"the simulator gives a pointer no address on the {self.name}.")

    def view(self, address: int, size: int) -> memoryview:
        raise NotImplementedError(f"the simulator has no buffers by address on the {self.name}.")

    def collect(self) -> None:
        """Finish a gc.collect()."""
        with self.clock.holding():
            self.finalisers.sweep()

    def soft_reset(self) -> None:
        """Do as MicroPython's ESP32 port does, in its order."""
        with self.clock.holding():
            self.call()
            doomed = list(self.owners.values())  # they must last until the sweep
            self.owners.clear()  # which stops the timers
            self.on_edge.clear()
            self.singles = {key: each for key, each in self.singles.items() if key[0] == "SPI"}
            self.finalisers.sweep(everything=True)
            doomed.clear()
            self._free_heap()
            for pin, function in enumerate(self.functions):
                if function == PWM:
                    self.wire.stop_wave(pin)
                    self.wire.set(pin, 0)

    def _free_heap(self) -> None:
        """Free every buffer that has an address."""

    def pwm(self, pin: int, hz: float, duty_u16: int) -> int:
        """Run PWM on a pin, in whole counts of the timer's clock. Return the rate reached."""
        self.call()
        count_ns = 1e9 / (self.system_hz if self.is_rp2 else 80e6)
        counts = round(1e9 / hz / count_ns)
        if self.functions[pin] == PWM:
            self.wire.wave(pin, counts * count_ns, round(counts * duty_u16 / 65535) * count_ns)
        return round(1e9 / counts / count_ns)


class Spi:
    """An SPI block in mode 0."""

    def __init__(self, clk: int, mosi: int, miso: int | None) -> None:
        self._chip = chip = Chip.current
        self.pins = clk, mosi, miso
        self.hz = 1e6
        for pin in self.pins:
            if pin is not None:
                chip.select(pin, SPI)
        chip.wire.set(clk, 0)

    def configure(self, hz: int, polarity: int, phase: int) -> None:
        """An RP2 divides its clock and rounds down. An ESP32 takes the nearest rate."""
        self._mode = polarity, phase
        if self._chip.is_rp2:
            self.hz = self._chip.system_hz / (2 * -(-self._chip.system_hz // (2 * hz)))
        else:
            self.hz = 80e6 / max(1, round(80e6 / hz))

    def transfer(self, data: Any) -> bytes:
        chip = self._chip
        if self._mode != (0, 0):
            raise NotImplementedError("the simulator has SPI mode 0 only.")
        chip.call()
        if any(chip.functions[pin] != SPI for pin in self.pins[:2]):
            return bytes(len(data))
        period, seen = 1e9 / self.hz, bytearray()
        chip.clock.held += 1
        try:
            for byte in bytes(data):
                bits = chip.wire.spi_byte(chip.wire.now, byte, period, *self.pins)
                chip.clock.advance(8 * period)
                seen.append(sum(bit << 7 - i for i, bit in enumerate(bits)))
        finally:
            chip.clock.held -= 1
        return bytes(seen)


def rp2040_spi(clk: int, mosi: int, miso: int | None) -> int | None:
    """Return the block that has these pins, or None."""
    roles = [(clk, 2), (mosi, 3)] + ([] if miso is None else [(miso, 0)])
    unit = clk >> 3 & 1
    return unit if all(p % 4 == role and p >> 3 & 1 == unit for p, role in roles) else None


_Method = TypeVar("_Method", bound=Callable[..., Any])


def unbroken(method: _Method) -> _Method:
    """Mark a call that takes or frees hardware. A board's is in C, and Ctrl-C cannot split it."""

    @wraps(method)
    def held(*arguments: Any, **options: Any) -> Any:
        with Chip.current.clock.holding():
            return method(*arguments, **options)

    return held  # type: ignore[return-value]
