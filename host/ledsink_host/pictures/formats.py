"""What a file is, by its first bytes, and what to say when it cannot be decoded.

A decoder's error does not tell a damaged file from a sound one of a variant that it lacks. So a
file is called cut off or damaged only when its own structure proves it.
"""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import UserError


class DamagedError(Exception):
    """The file breaks its format's rules. The text says how."""


_EXPORT = "Export it as PNG from a program that opens it."
_MATROSKA = b"\x1a\x45\xdf\xa3"


class Kind(NamedTuple):
    name: str
    start: bytes  # a pattern
    cure: str = _EXPORT


HEIC = Kind(
    "HEIC",
    rb"....ftyp(hei[cxms]|hev[cxms]|m[is]f1(?!.{0,24}avi[fs]))",
    'Run `pip install ".[heic]"` in a clone of ledsink, or export it as JPEG.',
)
VIDEO = Kind(
    "video",
    rb"....(ftyp(?!avi[fs]|mif1|msf1|crx )|moov|mdat|wide|free)|\x1a\x45\xdf\xa3|RIFF....AVI "
    rb"|FLV\x01|OggS|\x30\x26\xb2\x75|\0\0\x01[\xb3\xba]|YUV4MPEG2",
    'Run `pip install ".[video]"` in a clone of ledsink, which adds PyAV.',
)
_NOT_READ = [
    Kind("PDF", rb"%PDF", "Export its page as PNG, as `pdftoppm -png -singlefile` does."),
    Kind(
        "SVG",
        rb"(\xef\xbb\xbf)?\s*(?!<!DOCTYPE html|<html)(?=<).*<(!DOCTYPE )?svg",
        "Export it as PNG, with Inkscape or `rsvg-convert`.",
    ),
    Kind("JPEG XL", rb"\xff\x0a|\0\0\0\x0cJXL ", "Turn it into PNG, as `djxl` does."),
    Kind("GIMP", rb"gimp xcf"),
    Kind("Aseprite", rb"....\xe0\xa5", "Export it as PNG or GIF."),
    Kind("OpenEXR", rb"v/1\x01"),
    Kind("Radiance HDR", rb"#\?(RADIANCE|RGBE)"),
    Kind("camera raw", rb"FUJIFILMCCD|IIR[OS]|IIU\0|....ftypcrx "),
    Kind("ZIP or office", rb"PK\x03\x04", "Unpack the picture, or export it as PNG."),
    Kind("HTML", rb"(?i)\s*<(!DOCTYPE )?html", "Save the picture itself, not its page."),
    Kind("ledsink", rb"LEDS\x01", "It needs no converting: copy it to the board."),
    Kind(
        "font", rb"STARTFONT|\x01fcp|OTTO|ttcf|\0\x01\0\0\0.\0", "Give it as --font, with --text."
    ),
]
# Pillow reads these, but not each variant.
_READ = [
    Kind("PNG", rb"\x89PNG\r\n\x1a\n"),
    Kind("JPEG", rb"\xff\xd8\xff"),
    Kind("GIF", rb"GIF8[79]a"),
    Kind("BMP", rb"BM.{12}.\0\0\0|BA.{12}BM"),
    Kind("TIFF", rb"II[*+]\0|MM\0[*+]"),
    Kind("WebP", rb"RIFF....WEBP"),
    Kind("AVIF", rb"....ftyp", "Export it as PNG, or upgrade Pillow."),
    Kind("Photoshop", rb"8BPS"),
    Kind("JPEG 2000", rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  "),
    Kind("Netpbm", rb"P[1-7Ff]\s"),
    Kind("DDS", rb"DDS "),
]


def kind_of(path: Path) -> Kind | None:
    with open(path, "rb") as file:
        start = file.read(4096)
    kinds = HEIC, VIDEO, *_NOT_READ, *_READ
    return next((kind for kind in kinds if re.match(kind.start, start, re.DOTALL)), None)


def _jpeg_ends_early(data: bytes) -> bool:
    """Segments state their length, so a thumbnail's end marker is stepped over."""
    at = 2
    while data[at : at + 1] == b"\xff" and data[at + 1 : at + 2] not in (b"\xda", b"\xff"):
        at += 2 + int.from_bytes(data[at + 2 : at + 4], "big")
    return data.find(b"\xff\xd9", at) < 0


def _boxes_end_early(path: Path) -> bool:
    """MP4, HEIC and their kin are a row of boxes, each of which starts with its length."""
    at, size = 0, path.stat().st_size
    with open(path, "rb") as file:
        while re.match(rb"(?s)....(ftyp|moov|moof|mdat|meta|free|wide)", head := file.read(16)):
            length = int.from_bytes(head[:4], "big")
            length = int.from_bytes(head[8:], "big") if length == 1 else length
            at += length
            if length < 8 or at > size:
                break
            file.seek(at)
    return at > size


def _matroska_ends_early(path: Path) -> bool:
    """A header and a segment, each with a name and a length. A length starts with a 0 bit
    for each further byte that it takes.
    """
    with open(path, "rb") as file:
        for _ in range(2):
            first = file.read(5)[4:]
            if not any(first):
                return not first
            more = 8 - first[0].bit_length()
            unknown = (1 << 7 * (more + 1)) - 1  # as a live recording states
            length = int.from_bytes(first + file.read(more), "big") & unknown
            if length == unknown:
                return False
            if file.tell() + length > path.stat().st_size:
                return True
            file.seek(length, os.SEEK_CUR)
    return False


def is_cut_off(path: Path) -> bool:
    with open(path, "rb") as file:
        start = file.read(8)
    if start.startswith(b"\xff\xd8\xff"):
        return _jpeg_ends_early(path.read_bytes())
    if start.startswith(b"RIFF"):  # one that was written to a pipe has all ones for its length
        return path.stat().st_size < 8 + int.from_bytes(start[4:], "little") < 2**32
    return (_matroska_ends_early if start.startswith(_MATROSKA) else _boxes_end_early)(path)


def refusal(path: Path, name: str | None, error: Exception | None) -> UserError:
    """name: of the format, if a decoder knew it. error: the decoder's, if it got that far."""
    if isinstance(error, DamagedError):
        return UserError(f"{path} is cut off or damaged: {error}. Fetch or save it again.")
    if is_cut_off(path):
        return UserError(f"{path} is cut off before its end. Fetch or save it again.")
    kind = kind_of(path)
    if not kind and not name and not error:
        return UserError(f"{path} is no picture or video that we know. Save it as PNG or MP4.")
    if kind and kind in _NOT_READ:
        return UserError(
            f"{path} is a file of a kind that we do not read: {kind.name}. {kind.cure}"
        )
    name = name or (kind.name if kind else "a picture")
    reason = f" ({error})" if error else ""
    cure = kind.cure if kind and kind in _READ else _EXPORT
    return UserError(f"cannot decode {path} as {name}{reason}. {cure}")
