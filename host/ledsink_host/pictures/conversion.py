"""The work of `ledsink convert`, and what it tells the user about the result."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path

from PIL import Image

from ledsink.player import FRAMES, STRIP

from ..fonts.faces import Face, best_size
from ..messages import warn, with_progress
from . import images
from .clip import Part
from .fitting import Fitter
from .lettering import Line
from .writer import Written, rgb565, write

_BLACK, _WHITE, _SPEED = (0, 0, 0), (255, 255, 255), 30
_FOR_TEXT = "font", "font_size", "colour", "scroll", "speed"
_FOR_ANIMATIONS = "start", "seconds", "fps"
_FOR_PICTURES = "fit", "pixel_art", *_FOR_ANIMATIONS
# MicroPython's file systems, and what the library takes of one in blocks of 4 KB.
_PICO_KB, _PICO_W_KB, _LIBRARY_KB = 1408, 848, 610


def _no_effect(options: Namespace, names: Iterable[str], why: str) -> None:
    for name in names:
        if (value := getattr(options, name)) is not None:
            flag = "--" + "no-" * (value is False) + name.replace("_", "-")
            warn(f"{flag} has no effect, as {why}.")


def _is_blank(written: Written, options: Namespace) -> bool:
    return written.only_colour in (0, int(rgb565(options.background or _BLACK)))


def _picture(options: Namespace, out: Path) -> Written:
    part = Part(options.start, options.seconds, options.fps)
    with images.read(options.picture, part) as clip:
        how, background = options.fit or "contain", options.background or _BLACK
        fitter = Fitter(options.size, how, background, options.pixel_art, clip.length == 1)
        frames = with_progress(clip.frames, clip.length)
        written = write(out, FRAMES, clip.plays, ((fitter.fit(each), ms) for each, ms in frames))
    _no_effect(options, _FOR_TEXT, "it is for --text")
    for name, why in _idle_options(fitter, part):
        _no_effect(options, [name], why)
    if fitter.lost_art_pixels:
        warn(
            "this pixel art is finer than the panel, so some of its pixels are left out."
            " --no-pixel-art blends them."
        )
    if _is_blank(written, options):
        warn("the result is blank. If the picture is dark on clear, give a lighter --background.")
    return written


def _idle_options(fitter: Fitter, part: Part) -> Iterator[tuple[str, str]]:
    if not fitter.had_other_shape:
        yield "fit", "the picture has the panel's shape"
    if not fitter.was_scaled:
        yield "pixel_art", "the picture is not scaled"
    if not fitter.showed_background:
        yield "background", "the picture fills the panel, and nothing in it is clear"
    if not part.was_applied:
        yield from ((name, "the picture is still") for name in _FOR_ANIMATIONS)
        return
    if not part.ended_early:
        yield "seconds", "the animation is no longer than that"
    if not part.dropped_frames:
        yield "fps", "the animation has no more frames than that"


def _text(options: Namespace, out: Path) -> Written:
    (width, height), background = options.size, options.background or _BLACK
    line = Line(options.text, options.font, height, options.font_size)
    letters = line.draw(options.colour or _WHITE, background)
    scrolls = bool(options.scroll) or letters.width > width
    sheet = Image.new("RGB", (width + letters.width * scrolls, height), background)
    sheet.paste(letters, (0 if scrolls else (width - letters.width) // 2, 0))
    if scrolls:
        columns = (sheet.crop((x, 0, x + 1, height)) for x in range(sheet.width))
        ms = 1000 / (options.speed or _SPEED)
        written = write(out, STRIP, 0, ((column, ms) for column in columns))
    else:
        written = write(out, FRAMES, 0, [(sheet, 1000)])
        _no_effect(options, ["speed"], "the text fits the panel. --scroll makes it move")
    _no_effect(options, _FOR_PICTURES, "it is not for --text")
    _report_fonts(options, line.faces)
    if _is_blank(written, options):
        warn("the result is blank. Give a --colour unlike the --background, or another font.")
    return written


def _report_fonts(options: Namespace, faces: list[Face]) -> None:
    if options.font_size and all(face.sizes and not face.is_colour for face in faces):
        taken = max(best_size(face.sizes, options.font_size) for face in faces)
        if taken != options.font_size:
            warn(
                "--font-size has no effect on a bitmap font's glyphs, which are never scaled."
                f" The font's own size of {taken} is used, and not {options.font_size}."
            )
    if all(face.is_colour for face in faces):
        _no_effect(options, ["colour"], "the font has colours of its own")
    if not options.font and any(face.path for face in faces):
        print(f"Drawn with {' and '.join(face.name for face in faces)}.")


def _check_room(size: int, less: str) -> None:
    cure = f"{less}, or use an SD card."
    if size > _PICO_W_KB * 1024:
        warn(
            f"that is too big for a Pico W, which has room for {_PICO_W_KB} KB in all"
            + f", and for a Pico, which has {_PICO_KB:,} KB" * (size > _PICO_KB * 1024)
            + f". {cure}"
        )
    elif size > (_PICO_W_KB - _LIBRARY_KB) * 1024:
        warn(
            f"a Pico W may have no room for that, as the library takes about {_LIBRARY_KB} KB of"
            f" its {_PICO_W_KB} KB. {cure}"
        )


def convert(options: Namespace, out: Path) -> None:
    """options: the command's, with None for each that was not given."""
    count = (_picture if options.picture else _text)(options, out).frames
    size = out.stat().st_size
    print(f"Wrote {out}: {count} frame{'s' * (count > 1)}, {size:,} bytes.", flush=True)
    _check_room(
        size, "Take less with --seconds or --fps" if options.picture else "Shorten the text"
    )
    if out.suffix.lower() in Image.registered_extensions():
        warn(f"{out} is in ledsink's own format, whatever its name. End the name in .leds.")
