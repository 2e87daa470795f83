"""Turn a picture, an animation or a line of text into a file that a board plays."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from PIL import Image, ImageColor

from ledsink.player import FRAMES, STRIP

from .. import units
from ..errors import UserError
from ..files import check_writable
from ..pictures import images, lettering
from ..pictures.writer import write


def _colour(text: str) -> tuple[int, ...]:
    for form in (text, "#" + text, f"rgb({text})"):
        try:
            return ImageColor.getrgb(form.strip())[:3]
        except ValueError:
            continue
    raise ArgumentTypeError(f"{text!r} is no colour. Write it as orange, ff8000 or 255,128,0.")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("picture", nargs="?", type=Path, help="a PNG, JPEG, BMP or GIF")
    add("-o", "--out", type=Path, help="by default, the picture's name with .leds, or text.leds")
    add("--size", type=units.size, default=(64, 32), help="the panel's (64x32)")
    add("--fit", choices=("contain", "cover", "stretch"), default="contain")
    add("--background", type=_colour, default=(0, 0, 0), help="behind what is clear (black)")
    add("--text", help="a line of text, in place of a picture")
    add("--font", help="a TTF, OTF or BDF file that has the text's letters")
    add("--font-size", type=int, help="in pixels (the largest that fits)")
    add("--colour", "--color", type=_colour, default=(255, 255, 255), help="of the text (white)")
    add("--scroll", action="store_true", help="scroll even if the text fits the panel")
    add("--speed", type=units.share, default=30, help="in pixels a second (30)")


def _text(options: Namespace, out: Path) -> int:
    if not options.font:
        raise UserError("text needs a font. Name a TTF or BDF file with --font.")
    if not 0.1 <= options.speed <= 1000 or options.font_size not in (None, *range(1, 513)):
        raise UserError(
            "--speed runs from 0.1 to 1000, and --font-size from 1 to 512. Mend either."
        )
    width, height = options.size
    colours = options.colour, options.background
    line = lettering.draw(options.text, options.font, height, options.font_size, colours)
    scrolls = options.scroll or line.width > width
    sheet = Image.new("RGB", (width + line.width * scrolls, height), options.background)
    sheet.paste(line, (0 if scrolls else (width - line.width) // 2, 0))
    if not scrolls:
        return write(out, FRAMES, 0, [(sheet, 1000)])
    columns = (sheet.crop((x, 0, x + 1, height)) for x in range(sheet.width))
    return write(out, STRIP, 0, ((column, 1000 / options.speed) for column in columns))


def run(options: Namespace) -> int:
    if (options.picture is None) == (options.text is None):
        raise UserError("give either a picture or --text.")
    out = options.out or Path((options.picture.stem if options.picture else "text") + ".leds")
    check_writable(out, "leds", [Path(name) for name in (options.picture, options.font) if name])
    if options.picture:
        with images.read(options.picture) as (frames, plays):
            shape = options.size, options.fit, options.background
            count = write(
                out, FRAMES, plays, ((images.fit(each, *shape), ms) for each, ms in frames)
            )
    else:
        count = _text(options, out)
    size = out.stat().st_size
    print(f"Wrote {out}: {count} frame{'s' * (count > 1)}, {size:,} bytes.")
    if size > 1_000_000:
        print("That is more than a Pico has room for. Use fewer frames, or an SD card.")
    return 0
