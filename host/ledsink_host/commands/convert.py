"""Turn a picture, a video or a line of text into a file that a board plays."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path

from .. import units
from ..errors import UserError
from ..files import check_writable

_RANGES = {
    "speed": (0.1, 1000),
    "font_size": (1, 512),
    "start": (0, 1_000_000),
    "seconds": (0.001, 1_000_000),
    "fps": (0.01, 1000),
}


def add_arguments(parser: ArgumentParser) -> None:
    """An option that is not given stays None, so that one with no effect can be told of."""
    add = parser.add_argument
    add("picture", nargs="?", type=Path, help="a picture, an animation or a video")
    add("-o", "--out", type=Path, help="by default, the picture's name with .leds, or text.leds")
    add("--size", type=units.size, default=(64, 32), help="the panel's (64x32)")
    add("--background", type=units.colour, help="behind what is clear (black)")
    add = parser.add_argument_group("pictures").add_argument
    add("--fit", choices=("contain", "cover", "stretch"), help="if the shapes differ (contain)")
    add("--pixel-art", action=BooleanOptionalAction, help="scale crisply, or smoothly (as suits)")
    add("--start", type=units.moment, help="where to start an animation, as 90 or 1:30")
    add("--seconds", type=units.moment, help="how much of it to take (all)")
    add("--fps", type=units.share, help="the most frames a second (its own)")
    add = parser.add_argument_group("text").add_argument
    add("--text", help="a line of text, in place of a picture")
    add("--font", help="a family, or a TTF, OTF, BDF or PCF file (one that has the letters)")
    add("--font-size", type=int, help="in pixels (the largest that fits)")
    add("--colour", "--color", type=units.colour, help="of the text (white)")
    add("--scroll", action="store_true", default=None, help="even if the text fits the panel")
    add("--speed", type=units.share, help="in pixels a second (30)")


def run(options: Namespace) -> int:
    if (options.picture is None) == (options.text is None):
        raise UserError("give either a picture or --text.")
    for name, (least, most) in _RANGES.items():
        value, flag = getattr(options, name), "--" + name.replace("_", "-")
        ignored = options.picture and name in ("speed", "font_size")
        if value is not None and not ignored and not least <= value <= most:
            raise UserError(f"{flag} is {value:g}. Give a number from {least:,} to {most:,}.")
    out = options.out or Path((options.picture.stem if options.picture else "text") + ".leds")
    check_writable(out, "leds", [Path(name) for name in (options.picture, options.font) if name])

    from ..pictures.conversion import convert  # the font libraries are slow to import

    convert(options, out)
    return 0
