"""The controller boards that have a HUB75 plug, by the names that people give them."""

from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NamedTuple, TypeAlias

    from .._types import Pin, Sequence

    # R1, G1, B1, R2, G2, B2; then A, B, C, D and any E; then CLK, LE and OE.
    Pins: TypeAlias = tuple[tuple[int, ...], tuple[int, ...], int, int, int]

    class Board(NamedTuple):
        name: str
        chips: tuple[str, ...]  # the families that it comes with, the usual one first
        pins: Pins

else:
    Board = namedtuple("Board", "name chips pins")

SETUP_ONLY = True

_RP2 = "RP2040", "RP2350"
_INTERSTATE = (0, 1, 2, 3, 4, 5), (6, 7, 8, 9, 10), 11, 12, 13
_PICO_SOCKET = (2, 3, 4, 5, 8, 9), (10, 16, 18, 20, 22), 11, 12, 13
# The name, the maker, further names as _key() gives them, the chips and the pins.
# fmt: off
BOARDS = (
    ("Interstate 75", "pimoroni", "i75", _RP2, _INTERSTATE),
    ("Interstate 75 W", "pimoroni", "i75w", _RP2, _INTERSTATE),
    ("Waveshare Pico-RGB-Matrix", "waveshare", "waveshare picorgbmatrixp364x32", _RP2,
        _PICO_SOCKET),
    ("Seengreat adapter", "seengreat", "seengreat rgbmatrixadapter rgbmatrixadapterboard", _RP2,
        _PICO_SOCKET),
    ("RGB Matrix FeatherWing", "adafruit", "featherwing matrixfeatherwing featherrp2040",
        ("RP2040",), ((8, 7, 9, 11, 10, 12), (25, 24, 29, 28), 13, 1, 0)),
    ("MatrixPortal S3", "adafruit", "matrixportalesp32s3", ("ESP32S3",),
        ((42, 41, 40, 38, 39, 37), (45, 36, 48, 35, 21), 2, 47, 14)),
    ("ESP32 Trinity", "", "trinity", ("ESP32",),
        ((25, 26, 27, 14, 12, 13), (23, 19, 5, 17, 18), 16, 4, 15)),
    ("Huidu WF1", "huidu", "hdwf1", ("ESP32S2",),
        ((2, 6, 3, 4, 8, 5), (39, 38, 37, 36, 12), 34, 33, 35)),
    ("Huidu WF2 X1", "huidu", "wf2 hdwf2 hdwf2x1", ("ESP32S3",),
        ((2, 6, 10, 3, 7, 11), (39, 38, 37, 36, 21), 34, 33, 35)),
    ("Huidu WF2 X2", "huidu", "hdwf2x2", ("ESP32S3",),
        ((4, 8, 12, 5, 9, 13), (39, 38, 37, 36), 34, 33, 35)),
)
# fmt: on


def _key(name: str) -> str:
    key = name.lower()
    for filler in (" ", "-", "_", ",", ".", "(", ")", "plug"):
        key = key.replace(filler, "")
    return key


def find(name: str) -> "Board":
    """Return a board. Its name may start with the maker, and end with the chip."""
    typed = _key(name) if isinstance(name, str) else ""
    for title, maker, others, chips, pins in BOARDS:
        for known in [_key(title).replace(maker, "")] + others.split():
            for whole in (known, maker + known):
                if typed == whole:
                    return Board(title, chips, pins)
                if typed.startswith(whole) and typed[len(whole) :].upper() in chips:
                    return Board(title, (typed[len(whole) :].upper(),), pins)
    names = ", ".join([row[0] for row in BOARDS])
    raise ValueError(f"{name!r} is no board that ledsink knows. Give its pins, or use: {names}.")


def check(board: "Board", chip: str) -> None:
    """Refuse a board of another family, whose pin numbers mean other things on this one."""
    if chip not in board.chips:
        needed, found = " or ".join(board.chips), "an " + chip if chip else "a computer"
        raise ValueError(
            f"the {board.name} has an {needed}, and this is {found}. "
            + "Name the board that you have, or give its pins."
        )


def refuse_no_e(data: "Sequence[Pin]", address: "Sequence[Pin]", scan: int) -> None:
    """Name the board, if these pins are a plug that lacks the E line which this scan needs."""
    for name, _, _, _, pins in BOARDS:
        if pins[:2] == (data, address):
            raise ValueError(
                f"scan={scan} needs an E line, and none is known on the {name}. Wire pin 8 of the "
                + f"panel's plug to a free GPIO, and add that to address={address}."
            )
