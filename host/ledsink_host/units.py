"""Values as people type them: 1k2, 20 mA, 3,3V, 1/16, 64x32, light blue."""

import difflib
import re
import unicodedata
from argparse import ArgumentTypeError
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

from PIL import ImageColor

from ledsink import datasheet
from ledsink._refusals import sister

from .messages import warn

_CHIPS = ("HX5020", "JXI5020", "TC5020HJ", "HX5042")
_COLOUR_FORMS = "Write it as orange, ff8000, 0xFF8000 or 255,128,0."
_OPAQUE = 1, 255  # an alpha, in CSS and in bytes
_LED_COLOURS = {"amber": "#ffbf00", "warmwhite": "#fdf5e6"}  # names that CSS lacks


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


def moment(text: str) -> float:
    """In seconds. It also takes 1:30 and 1:02:30.5."""
    match = re.fullmatch(r"(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)", _plain(text))
    if not match:
        return seconds(text)
    return 3600 * int(match[1] or 0) + 60 * int(match[2]) + seconds(match[3])


def _ignore_alpha(text: str, levels: Sequence[float]) -> None:
    rounded = tuple(int(level + 0.5) for level in levels)
    warn(f"{text!r} is read as the colour {rounded} and an alpha, which is ignored.")


def _by_levels(text: str, typed: str) -> Sequence[float] | None:
    """255 128 0, (255, 128, 0), 1.0, 0.5, 0, rgb(100%, 50%, 0%) or hsl(30deg 100% 50%)."""
    inside = re.sub(r"^(rgba?|hs[lvb]a?)?\s*[(\[{]?|\s+(?=%)|deg|\u00b0|[)\]}]$", "", typed).strip()
    words = re.split(r"\s*[,;/]\s*|\s+", inside)
    words, alpha = words[:3], words[3:]
    if len(words) != 3 or len(alpha) > 1:
        return None
    if not all(re.fullmatch(r"-?(\d+\.?\d*|\.\d+)%?|0x[0-9a-f]+", each) for each in words + alpha):
        return None
    if not typed.startswith("hs"):
        levels: Sequence[float] = [_level(word) for word in words]
        if any("." in word for word in words) and "%" not in "".join(words) and max(levels) <= 1:
            levels = [255 * level for level in levels]
    else:
        hue, saturation, light = (word.rstrip("%") for word in words)
        try:
            levels = ImageColor.getrgb(f"{typed[:3]}({hue},{saturation}%,{light}%)")
        except ValueError:
            return None
    if alpha and _level(alpha[0]) not in _OPAQUE:
        _ignore_alpha(text, levels)
    return levels


def _level(word: str) -> float:
    if word.startswith("0x"):
        return int(word, 16)
    return float(word[:-1]) * 255 / 100 if word.endswith("%") else float(word)


def _refuse_short_number(text: str, number: int) -> NoReturn:
    """0xF800 is red in RGB565, which the board's drawing takes, and green in 24 bits."""
    if number > 0xFFFFFF:
        raise ArgumentTypeError(f"{text!r} is over 0xFFFFFF. {_COLOUR_FORMS}")
    cure = f"Write 0x{number:06X}"
    if number <= 0xFFFF:
        fields = (number >> 11) / 31, (number >> 5 & 63) / 63, (number & 31) / 31
        cure += (
            ", or if it is RGB565, 0x" + bytes(round(255 * each) for each in fields).hex().upper()
        )
    raise ArgumentTypeError(f"{text!r} needs six digits after 0x. {cure}.")


def _by_name_or_hex(text: str, word: str) -> tuple[int, ...]:
    if re.fullmatch(r"(0x)?0+", word):
        return 0, 0, 0
    word = re.sub(r"^0x00(?=[0-9a-f]{6}$)", "0x", word)  # as a 32-bit number
    if re.fullmatch(r"0x[0-9a-f]+", word) and len(word) != 8:
        _refuse_short_number(text, int(word, 16))
    # Numbers with spaces between them are no hex digits, even if there are too few.
    as_hex = "" if re.fullmatch(r"\d+(\s+\d+)+", text.strip()) else "#" + word.removeprefix("0x")
    for form in (_LED_COLOURS.get(word, word), as_hex):
        with suppress(ValueError):
            levels = ImageColor.getrgb(form)
            if levels[3:] not in ((), (255,)):
                _ignore_alpha(text, levels[:3])
            elif re.fullmatch(r"\d{3}", word) and len(set(word)) > 1:
                warn(f"{text!r} is read as #{word}, which is {levels}. {_COLOUR_FORMS}")
            return levels[:3]
    close = difflib.get_close_matches(word, [*ImageColor.colormap, *_LED_COLOURS], 1, 0.8)
    hint = f" Is it {close[0]}?" if close else ""
    raise ArgumentTypeError(f"{text!r} is no colour.{hint} {_COLOUR_FORMS}")


def colour(text: str) -> tuple[int, int, int]:
    typed = unicodedata.normalize("NFKC", text).lower().replace("\u2212", "-").strip(" \t\n'\"")
    word = re.sub(r"[\s_]|(?<=[a-z])-", "", typed)
    levels = _by_levels(text, typed) or _by_name_or_hex(text, word)
    if not all(0 <= level <= 255 for level in levels):
        raise ArgumentTypeError(f"{text!r} is out of range. Red, green and blue run from 0 to 255.")
    red, green, blue = (int(level + 0.5) for level in levels)
    return red, green, blue


def size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([1-9]\d*)[x*\u00d7]([1-9]\d*)", _plain(text))
    if not match or int(match[1]) * int(match[2]) > 65535:
        raise ArgumentTypeError(f"{text!r} is no panel. Write it as 64x32, up to 65,535 pixels.")
    return int(match[1]), int(match[2])


def chip(text: str) -> datasheet.Sheet:
    name = _plain(text).upper().replace("-", "")
    if advice := sister(name):
        raise ArgumentTypeError(advice)
    if name not in _CHIPS:
        raise ArgumentTypeError(f"{text!r} is no chip of ours. Use one of {', '.join(_CHIPS)}.")
    return getattr(datasheet, name)
