"""Values as people type them: 1k2, 20 mA, 3,3V, 1/16, 64x32."""

import re
import unicodedata
from argparse import ArgumentTypeError
from collections.abc import Callable

from ledsink import datasheet

_CHIPS = ("HX5020", "JXI5020", "TC5020HJ", "HX5042")


def _plain(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).split()).lower().replace("\u2212", "-")


def _reader(example: str, units: dict[str, float], tail: str = "") -> Callable[[str], float]:
    """A unit's first letter may stand for the point, as in 1k2 and 3V3."""

    def read(text: str) -> float:
        plain = re.sub(f"({tail})$", "", _plain(text))
        if tail:  # nobody gives a resistor to a thousandth of an ohm
            plain = re.sub(r"^([1-9]\d{0,2}),(\d{3})$", r"\1\2", plain)
        plain = re.sub(r"^(\d+)([krv])(\d+)$", r"\1.\3\2", plain.replace(",", "."))
        match = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e-?\d{1,2})?)(.*)", plain)
        if not match or match[2] not in units:
            raise ArgumentTypeError(f"cannot read {text!r}. Write it as in {example}.")
        return float(match[1]) * units[match[2]]

    return read


ohms = _reader("820, 1.2k or 1k2", {"": 1, "r": 1, "k": 1e3}, "ohms?|\u03c9")
milliamps = _reader("20mA or 0.02A", {"": 1, "m": 1, "ma": 1, "a": 1e3})
volts = _reader("5, 3.3V or 3V3", {"": 1, "v": 1, "volt": 1, "volts": 1, "mv": 1e-3})
celsius = _reader("25 or 60C", {"": 1, "c": 1, "\u00b0c": 1, "\u00b0": 1})
seconds = _reader("3, 0.5s or 200ms", {"": 1, "s": 1, "ms": 1e-3})
_share = _reader("0.5, 50% or 1/2", {"": 1, "x": 1, "%": 0.01})


def share(text: str) -> float:
    top, slash, bottom = _plain(text).partition("/")
    return _share(top) / _share(bottom) if slash and _share(bottom) else _share(text)


def size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([1-9]\d*)[x*\u00d7]([1-9]\d*)", _plain(text))
    if not match or int(match[1]) * int(match[2]) > 65535:
        raise ArgumentTypeError(f"{text!r} is no panel. Write it as 64x32, up to 65,535 pixels.")
    return int(match[1]), int(match[2])


def chip(text: str) -> datasheet.Sheet:
    name = _plain(text).upper().replace("-", "")
    if name not in _CHIPS:
        raise ArgumentTypeError(f"{text!r} is no chip of ours. Use one of {', '.join(_CHIPS)}.")
    return getattr(datasheet, name)
