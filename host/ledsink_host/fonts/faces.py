"""The faces in a font file: their names, and the letters that they have."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from fontTools.ttLib import TTCollection, TTFont
from PIL import ImageFont

from ..errors import UserError
from . import bitmap, charsets

# The numbers of an OpenType font's names. The second pair groups more than four styles.
_FAMILY, _STYLE, _FULL_NAME, _POSTSCRIPT_NAME, _WIDE_FAMILY, _WIDE_STYLE = 1, 2, 4, 6, 16, 17
_STRIKE_TABLES = "CBLC", "EBLC"


class Face(NamedTuple):
    """One style of one family."""

    path: Path | None  # None for the font inside Pillow
    name: str
    families: tuple[str, ...] = ()  # in each language that the font has
    full_names: tuple[str, ...] = ()  # each with its style
    unusual: int = 0  # 0 for an upright face of normal weight and width
    number: int = 0  # in a collection
    axes: tuple[float, ...] = ()  # of a variable font
    sizes: tuple[int, ...] = ()  # in pixels, if it has only some
    is_bitmap: bool = False  # BDF or PCF
    is_colour: bool = False  # pictures, such as emoji, that bear scaling


BUILT_IN = Face(None, "the default font")


def source(face: Face) -> str | io.BytesIO:
    if face.path:
        return str(face.path)
    return io.BytesIO(getattr(ImageFont.load_default(10), "font_bytes", b""))


@contextmanager
def reading(name: object) -> Iterator[None]:
    """fontTools logs harmless oddities, and raises errors of any class on a bad file."""
    log = logging.getLogger("fontTools")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield
    except Exception as error:
        raise UserError(
            f"cannot read the font {name} ({error}). Use a TTF, OTF, BDF or PCF file."
        ) from None
    finally:
        log.setLevel(level)


def _bitmap_face(path: Path) -> Face:
    font, charset = bitmap.load(path)
    family = (font.family_name or b"").decode("latin-1")
    styles = (font.style_name or b"").decode("latin-1").replace("Regular", "").split()
    name = " ".join([family, *styles])
    unusual = 100 * len(styles) + (not charset.startswith("iso10646"))
    return Face(path, name, (family,), (name,), unusual, sizes=(font.size.y_ppem,), is_bitmap=True)


def _fixed_sizes(font: Any) -> tuple[int, ...]:
    if "sbix" in font:
        return tuple(font["sbix"].strikes)
    if "CFF " in font or "CFF2" in font or "glyf" in font and font.reader.tables["glyf"].length:
        return ()
    strikes = [strike for tag in _STRIKE_TABLES if tag in font for strike in font[tag].strikes]
    return tuple(strike.bitmapSizeTable.ppemY for strike in strikes)


def _opentype_faces(path: Path, number: int, font: Any) -> Iterator[Face]:
    records = font["name"].names if "name" in font else []

    def names(*kinds: int) -> list[str]:
        found = (each.toUnicode("replace") for each in records if each.nameID in kinds)
        return list(dict.fromkeys(found))

    def styled(families: list[str], styles: list[str]) -> list[str]:
        return [f"{family} {style}" for family in families for style in styles]

    families = names(_WIDE_FAMILY) or names(_FAMILY)
    full_names = names(_FULL_NAME, _POSTSCRIPT_NAME) + styled(names(_FAMILY), names(_STYLE))
    full_names += styled(families, names(_WIDE_STYLE))
    unusual = 0
    if metrics := font.get("OS/2"):
        unusual = abs(metrics.usWeightClass - 400) + 100 * abs(metrics.usWidthClass - 5)
        unusual += 1000 * (metrics.fsSelection & 1)  # italic
    face = Face(
        path,
        full_names[0] if full_names else path.name,
        tuple(names(_FAMILY, _WIDE_FAMILY)),
        tuple(full_names),
        unusual,
        number,
        sizes=_fixed_sizes(font),
        is_colour="CBDT" in font or "sbix" in font,
    )
    yield face
    for instance in font["fvar"].instances if "fvar" in font else ():
        if styles := styled(families, names(instance.subfamilyNameID)):
            axes = tuple(instance.coordinates[axis.axisTag] for axis in font["fvar"].axes)
            yield face._replace(name=styles[0], full_names=tuple(styles), axes=axes)


def faces_in(path: Path) -> list[Face]:
    if not path.stat().st_size:
        raise UserError(f"the font {path} is empty. Fetch or save it again.")
    if bitmap.is_bitmap_font(path):
        return [_bitmap_face(path)]
    with open(path, "rb") as file, reading(path):
        several = file.read(4) == b"ttcf"
        file.seek(0)
        fonts = TTCollection(file, lazy=True).fonts if several else [TTFont(file, lazy=True)]
        return [face for i, font in enumerate(fonts) for face in _opentype_faces(path, i, font)]


def letters(face: Face) -> set[str]:
    if face.path and face.is_bitmap:
        file = bitmap.load(face.path)
        return set(map(chr, charsets.own_codes(file.codes, file.charset)))
    with reading(face.name), TTFont(source(face), fontNumber=face.number, lazy=True) as font:
        # Made-up glyph names spare the time that it takes to read the real ones.
        count = getattr(font["maxp"], "numGlyphs")  # noqa: B009 (its tables have no types)
        font.setGlyphOrder([f"g{i}" for i in range(count)])
        return set(map(chr, font.getBestCmap() or ()))


def open_at(face: Face, size: int) -> ImageFont.FreeTypeFont:
    """Open a face that is no BDF or PCF. If it has `sizes`, the size must be one of them."""
    with reading(face.name):
        font = ImageFont.truetype(source(face), size, face.number)
        if face.axes:
            font.set_variation_by_axes(list(face.axes))
        return font


def best_size(sizes: tuple[int, ...], most: int) -> int:
    """The largest that is not too large, or else the smallest."""
    return max((size for size in sizes if size <= most), default=min(sizes))
