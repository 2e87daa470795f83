"""Text as it was typed, in the letters that a font has."""

import re
import unicodedata
from collections.abc import Container

from ..errors import UserError
from ..messages import warn
from .clip import MOST_FRAMES

# Unicode's default ignorables: joiners, direction marks, variation selectors and the soft hyphen.
_INVISIBLE = re.compile(
    "[\xad\u034f\u061c\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f"
    "\ufe00-\ufe0f\ufeff\U000e0000-\U000e0fff]"
)
_UNDECODED = re.compile("[\udc80-\udcff]")  # how Python keeps bytes that are no text
_ALIKE = {"\xa0": " ", "\u1680": " ", "\u2010": "-", "\u2011": "-"}
_FULL_WIDTH = 0xFEE0  # from an ASCII letter to its twin in Asian fonts


def one_line(text: str) -> str:
    if _UNDECODED.search(text):
        raise UserError("--text is not in this terminal's encoding. Set the terminal to UTF-8.")
    lines = unicodedata.normalize("NFC", text).replace("\t", " ").strip("\r\n").splitlines()
    text = " ".join(lines)
    if not _INVISIBLE.sub("", text).strip():
        raise UserError("--text is empty. Give some letters.")
    if len(text) > MOST_FRAMES:
        raise UserError(f"--text has over {MOST_FRAMES:,} letters. Shorten it.")
    if len(lines) > 1:
        warn("--text is drawn as one line, so each line break has become a space.")
    return text


def is_invisible(letter: str) -> bool:
    return bool(_INVISIBLE.match(letter))


def is_space(letter: str) -> bool:
    return unicodedata.category(letter) == "Zs"


def clusters(text: str) -> list[str]:
    """Split text into letters, each with its accents and whatever is joined on."""
    found: list[str] = []
    for letter in text:
        attached = is_invisible(letter) or unicodedata.category(letter) in ("Mn", "Mc", "Me")
        attached |= "\U0001f3fb" <= letter <= "\U0001f3ff"  # an emoji's skin tone
        if found and (attached or found[-1].endswith("\u200d") and letter >= "\u2600"):
            found[-1] += letter
        else:
            found.append(letter)
    return found


def _spell(letter: str, letters: Container[str]) -> str | None:
    if letter in letters or is_invisible(letter):
        return letter
    if unicodedata.category(letter) == "Cc":
        return ""
    wide = chr(ord(letter) + _FULL_WIDTH) if "!" <= letter <= "~" else letter
    for form in (_ALIKE.get(letter, letter), unicodedata.normalize("NFD", letter), wide):
        if all(each in letters for each in form):
            return form
    return letter if is_space(letter) else None


def spell(text: str, letters: Container[str]) -> str | None:
    """Return None if a letter is missing. Spaces and invisible marks never are."""
    forms = [_spell(letter, letters) for letter in text]
    return None if None in forms else "".join(filter(None, forms))


def missing(text: str, letters: Container[str]) -> str:
    """Name the first few letters that cannot be spelled."""
    lacking = [each for each in dict.fromkeys(text) if _spell(each, letters) is None][:10]
    return " ".join(each if each.isprintable() else f"U+{ord(each):04X}" for each in lacking)


def reads_leftwards(text: str) -> bool:
    return sum(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text) > 1
