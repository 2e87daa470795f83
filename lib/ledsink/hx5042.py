"""The HX5042: sixteen outputs of 16-bit PWM, and a status register."""

from . import datasheet, port
from ._channels import Channels
from ._core import choice, const, whole
from .datasheet.gain import code_for, gain_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._types import Bytes, Gain, Iterable, Pin, Sequence, T
    from .bus import Link
    from .port._contract import Pwm

# Commands: the count of CLK rising edges under LE.
_DATA_LATCH = const(1)  # or 0, by the sheet; but the drivers known to light real chips send 1
_GLOBAL_LATCH = const(3)
_READ_STATUS = const(5)
_WRITE_STATUS = const(11)
_RESET_COUNTER = const(13)
_ENABLE_WRITE = const(15)

# Status bits.
_SIXTEEN_LATCHES = const(0x8000)
_ALLOW_RESET = const(0x0800)
_MANUAL_SYNC = const(0x0400)
_GAIN = const(0x03F0)

_NO_DATA = (b"\0\0",)
_INT = int  # a board finds a name of the module sooner than a built-in one


def _on_wire(status: "list[int]") -> "tuple[bytes]":
    return (b"".join([word.to_bytes(2, "big") for word in reversed(status)]),)


class HX5042(Channels):
    """A chain of HX5042 chips. Values run from 0 to 65535."""

    sheet = datasheet.HX5042
    # For the panel engines, which work without this class:
    _DATA_EDGES, _GLOBAL_EDGES = _DATA_LATCH, _GLOBAL_LATCH
    _ENABLE_EDGES, _WRITE_EDGES = _ENABLE_WRITE, _WRITE_STATUS
    _PANEL_STATUS = _SIXTEEN_LATCHES | _MANUAL_SYNC
    _PERIOD = 1024  # GCLKs in one scrambled period
    _GCLK_HZ = (100_000, 20_000_000)

    def __init__(
        self,
        bus: "Link",
        count: int = 1,
        *,
        gclk: "Pin" = None,
        gclk_frequency: int = 8_000_000,
        rext: "float | None" = None,
        vdd: "float | None" = None,
        gain: "Gain" = 1,
        load_mode: int = 1,
        sync: str = "auto",
        verify: bool = False,
        auto_write: bool = False,
        brightness: float = 1,
        correction: "Sequence[float] | None" = None,
    ) -> None:
        from .datasheet._limits import check_power_up
        from .values._words import Words

        super().__init__(bus, count, rext, vdd, auto_write)
        self._settings["gclk_frequency"] = whole("gclk_frequency", gclk_frequency, *self._GCLK_HZ)
        self._data_latch = 0 if bus._WHOLE_BYTES else _DATA_LATCH
        self._gclk: Pwm | None = None
        mode = choice("load_mode", load_mode, (0, 1)) * _SIXTEEN_LATCHES
        mode |= (choice("sync", sync, ("auto", "manual")) == "manual") * _MANUAL_SYNC
        self._status = [mode | code << 4 for code in self._codes(gain)]
        check_power_up(self.sheet, rext, vdd, self._highest_gain(self._status))
        if verify and bus.sdo is None:
            raise ValueError("verify=True reads the chips. Wire SDO back, and give the bus sdo=.")
        self.verify = verify
        self._values = self._words = Words(self.count)
        self._levels, self._size = self._words.levels, self._words.size
        self._words.dim(brightness, False)
        self._words.correct(correction)
        try:
            gclk = self._claim_own("gclk", gclk)
            bus._attach(self, self.sheet.clock_hz(self.count, vdd))
            self._clear()
            if gclk is not None:
                self._gclk = port.pwm(gclk, self.gclk_frequency, 32768)
            self._settle()
            self.write_status(self._status)
        except BaseException:
            self.deinit()
            raise

    def __setitem__(self, index: "int | slice", value: "int | Iterable[int]") -> None:
        """Programs set hundreds of outputs a frame, so the common case makes no further call."""
        plain = index.__class__ is value.__class__ is _INT and self._alive and not self.auto_write
        if plain and 0 <= index < self._size and 0 <= value <= 65535:  # type: ignore[operator]
            self._levels[index] = value  # type: ignore[call-overload]
        else:
            self._set(index, value)

    def _transmit(self, new: bool = True) -> None:
        """The status goes first: chips that have lost their power since are back at gain 1."""
        self._words.pack(new)
        self._bus._follow_clock()
        self._send_status(self._status_parts)
        self._send_frame(self._words.wire, self._status[0])

    def _send_frame(self, words: "Sequence[Bytes]", status: int) -> None:
        if status & _SIXTEEN_LATCHES:
            self._bus._send(words, self._data_latch)
            self._bus._send(_NO_DATA, _GLOBAL_LATCH)
        else:
            self._bus._send(words[:15], self._data_latch)
            self._bus._send(words[15:], _GLOBAL_LATCH)

    def _send_status(self, parts: "tuple[bytes]") -> None:
        self._bus._send(_NO_DATA, _ENABLE_WRITE)
        self._bus._send(parts, _WRITE_STATUS)

    def _clear(self) -> None:
        """Latch zeros at once, from any state."""
        mode = _SIXTEEN_LATCHES | _MANUAL_SYNC
        self._send_status(_on_wire([word | mode for word in self._status]))
        # Twice: after a broken-off frame the first may start at any channel.
        for _ in range(2):
            self._send_frame([bytes(2 * self.count)] * 16, mode)

    def _settle(self) -> None:
        """Outputs change only on GCLK: give them two periods."""
        port.delay_us(2 * self._PERIOD * 1_000_000 // self.gclk_frequency)

    def _darken(self) -> None:
        self._clear()
        self._settle()
        self._send_status(_on_wire(self._status))

    def _stop(self) -> None:
        self._bus._detach(self, self._darken)
        if self._gclk is not None:
            self._gclk.stop(0)

    def _each(self, name: str, value: "T | Sequence[T]") -> "list[T]":
        values = list(value) if isinstance(value, (list, tuple)) else [value] * self.count
        if len(values) != self.count:
            raise ValueError(f"{name} has {len(values)} values. Give one, or {self.count}.")
        return values  # type: ignore[return-value]

    def _codes(self, gain: "Gain") -> "list[int]":
        gains = self._each("gain", gain)
        codes = {each: code_for(each) for each in set(gains)}
        return [codes[each] for each in gains]

    @staticmethod
    def _highest_gain(status: "list[int]") -> float:
        return gain_of(max(word >> 4 & 63 for word in status))

    def write_status(self, status: "int | Sequence[int]", *, verify: "bool | None" = None) -> None:
        """Write one 16-bit word to all chips, or a list of them, chip 0 first.

        With verify (by default, self.verify) it is read back, and a mismatch raises OSError.
        """
        from .datasheet._limits import check_gain

        self._check()
        words = [whole("status", word, 0, 65535) for word in self._each("status", status)]
        if len({word & _SIXTEEN_LATCHES for word in words}) > 1:
            raise ValueError("the chips share LE, so bit F must be the same in every word.")
        check_gain(self.sheet, self.rext, self.vdd, self._highest_gain(words))
        verify = self.verify if verify is None else verify
        if verify:
            self._bus._need_sdo()
        self._status, self._status_parts = words, _on_wire(words)
        self._send_status(self._status_parts)
        for chip, word in enumerate(self.read_status() if verify else ()):
            if (word ^ words[chip]) & (_SIXTEEN_LATCHES | _ALLOW_RESET | _MANUAL_SYNC | _GAIN):
                raise OSError(
                    f"chip {chip} holds status 0x{word:04X}, not 0x{words[chip]:04X}. "
                    "Check count, the SDO wire and the logic levels."
                )

    def read_status(self) -> "list[int]":
        """Return each chip's status word, chip 0 first. Needs sdo on the bus."""
        self._check()
        self._bus._need_sdo()
        self._bus._send(_NO_DATA, _READ_STATUS)
        return [self._bus._exchange(0) for _ in range(self.count)][::-1]

    def _set_bit(self, bit: int, on: int) -> None:
        self.write_status([word & ~bit | bit * on for word in self._status])

    def reset_counter(self) -> None:
        """Restart the PWM cycle on all chips. Sets status bit B, which allows it."""
        self._check()
        if not all(word & _ALLOW_RESET for word in self._status):
            self._set_bit(_ALLOW_RESET, 1)
        self._bus._send(_NO_DATA, _RESET_COUNTER)

    def _redraw(self) -> None:
        """Send what was last shown, as it is now dimmed."""
        try:
            self._transmit(new=False)
        except BaseException:
            self._darken()
            raise

    @property
    def brightness(self) -> float:
        """A factor on every value, 0 to 1. It acts at once, and the values stay as they are."""
        return self._words.brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._check()
        self._words.dim(value, self.blanked)
        self._redraw()

    @property
    def blanked(self) -> bool:
        """True holds every LED off, and keeps the data and the brightness."""
        return self._words.blanked

    @blanked.setter
    def blanked(self, value: bool) -> None:
        self._check()
        self._words.dim(self.brightness, bool(value))
        self._redraw()

    @property
    def correction(self) -> "tuple[float, ...]":
        """A factor for each output, 0 to 1, to even the LEDs out. Set None for all ones."""
        return self._words.correction or (1,) * len(self)

    @correction.setter
    def correction(self, factors: "Sequence[float] | None") -> None:
        self._check()
        self._words.correct(factors)
        self._redraw()

    @property
    def gain(self) -> "Gain":
        """The current gain: one number if the chips agree, else one a chip. Set either form."""
        gains = [gain_of(word >> 4 & 63) for word in self._status]
        return gains[0] if len(set(gains)) == 1 else tuple(gains)

    @gain.setter
    def gain(self, value: "Gain") -> None:
        codes = self._codes(value)
        self.write_status([word & ~_GAIN | codes[i] << 4 for i, word in enumerate(self._status)])

    def set_gain(self, chip: int, gain: float) -> None:
        """Set one chip's gain."""
        gains = self._each("gain", self.gain)
        gains[whole("chip", chip, 0, self.count - 1)] = gain
        self.gain = gains

    @property
    def load_mode(self) -> int:
        """Status bit F. 1: 16 data latches, then a global latch. 0: the 16th is the global."""
        return self._status[0] >> 15

    @load_mode.setter
    def load_mode(self, value: int) -> None:
        self._set_bit(_SIXTEEN_LATCHES, choice("load_mode", value, (0, 1)))

    @property
    def sync(self) -> str:
        """Status bit A. "auto": new data waits up to 1,024 GCLKs. "manual": it shows at once."""
        return "manual" if self._status[0] & _MANUAL_SYNC else "auto"

    @sync.setter
    def sync(self, value: str) -> None:
        self._set_bit(_MANUAL_SYNC, choice("sync", value, ("auto", "manual")) == "manual")
