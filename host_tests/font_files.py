"""Makes small fonts. A glyph is a string of rows, such as "#.# ###", and stands on the baseline."""

import struct

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

H, L, BOX = "#.#. ###. #.#. #.#.", "#... #... #... ###.", "#### #### #### ####"


def rows(glyph):
    """One byte a row."""
    return bytes(
        int(row.replace("#", "1").replace(".", "0").ljust(8, "0"), 2) for row in glyph.split()
    )


def bdf(glyphs, charset="ISO10646-1", family="Tiny"):
    """glyphs: by the font's own code, and all of one height."""
    size = len(next(iter(glyphs.values())).split())
    registry, _, encoding = charset.rpartition("-")
    lines = [
        "STARTFONT 2.1",
        f"FONT -test-{family}-medium-r-normal--{size}-{size}0-72-72-c-40-{charset}",
        f"SIZE {size} 72 72",
        f"FONTBOUNDINGBOX 4 {size} 0 0",
        "STARTPROPERTIES 6",
        f'FAMILY_NAME "{family}"',
        f"PIXEL_SIZE {size}",
        f"FONT_ASCENT {size}",
        "FONT_DESCENT 0",
        f'CHARSET_REGISTRY "{registry}"',
        f'CHARSET_ENCODING "{encoding}"',
        "ENDPROPERTIES",
        f"CHARS {len(glyphs)}",
    ]
    for code, glyph in glyphs.items():
        lines += [f"STARTCHAR c{code}", f"ENCODING {code}", "SWIDTH 1000 0", "DWIDTH 4 0"]
        lines += [f"BBX 4 {size} 0 0", "BITMAP", *rows(glyph).hex(" ").split(), "ENDCHAR"]
    return "\n".join([*lines, "ENDFONT", ""]).encode()


def pcf(glyphs, charset="ISO10646-1", family="Tiny"):
    """The same, compiled. Each glyph is 4 by 4."""

    def table(form, *values):  # highest byte and bit first, and rows of one byte
        data = struct.pack("<I", 12) + struct.pack(">" + form, *values)
        return data + bytes(-len(data) % 4)

    registry, _, encoding = charset.rpartition("-")
    words = {"FAMILY_NAME": family, "CHARSET_REGISTRY": registry, "CHARSET_ENCODING": encoding}
    strings, properties = b"", b""
    for key, value in words.items():
        properties += struct.pack(">IBI", len(strings), 1, len(strings) + len(key) + 1)
        strings += f"{key}\0{value}\0".encode()
    properties += struct.pack(">IBI", len(strings), 0, 4)
    strings += b"PIXEL_SIZE\0"
    count, metrics = len(glyphs), struct.pack(">6h", 0, 4, 4, 4, 0, 0)
    first, last = min(glyphs) >> 8, max(glyphs) >> 8
    numbers = {code: number for number, code in enumerate(glyphs)}
    listed = [numbers.get(code, 0xFFFF) for code in range(first << 8, last + 1 << 8)]
    offsets, bits = range(0, 4 * count, 4), b"".join(map(rows, glyphs.values()))
    tables = {
        1: table(f"I36sI{len(strings)}s", 4, properties, len(strings), strings),
        2: table("8x3i24s", 4, 0, 0, metrics * 2),
        4: table(f"I{12 * count}s", count, metrics * count),
        8: table(f"{count + 5}I{len(bits)}s", count, *offsets, *[len(bits)] * 4, bits),
        32: table(f"{5 + len(listed)}H", 0, 255, first, last, min(glyphs), *listed),
    }
    head, at = b"\1fcp" + struct.pack("<I", len(tables)), 8 + 16 * len(tables)
    for kind, data in tables.items():
        head, at = head + struct.pack("<4I", kind, 12, len(data), at), at + len(data)
    return head + b"".join(tables.values())


def outlines(path, glyphs, family="Tiny", style="Regular"):
    """A TTF or, by the path's ending, an OTF, which is 4 pixels to the em. It lacks with a box."""
    is_ttf, unit = str(path).endswith(".ttf"), 256
    shapes = {".notdef": BOX} | {f"u{point:04X}": glyph for point, glyph in glyphs.items()}
    drawn = {}
    for name, glyph in shapes.items():
        pen = TTGlyphPen(None) if is_ttf else T2CharStringPen(4 * unit, None)
        for y, row in enumerate(reversed(glyph.split())):
            for x in (x for x, pixel in enumerate(row) if pixel == "#"):
                pen.moveTo((x * unit, y * unit))
                for right, up in ((0, 1), (1, 1), (1, 0)):
                    pen.lineTo(((x + right) * unit, (y + up) * unit))
                pen.closePath()
        drawn[name] = pen.glyph() if is_ttf else pen.getCharString()
    font = FontBuilder(4 * unit, isTTF=is_ttf)
    font.setupGlyphOrder(list(shapes))
    font.setupCharacterMap(dict(zip(glyphs, list(shapes)[1:])))
    if is_ttf:
        font.setupGlyf(drawn)
    else:
        font.setupCFF("Test", {}, drawn, {})
    font.setupHorizontalMetrics(dict.fromkeys(shapes, (4 * unit, 0)))
    font.setupHorizontalHeader(ascent=4 * unit, descent=-unit)
    full_name = f"{family} {style}".removesuffix(" Regular")
    font.setupNameTable({"familyName": family, "styleName": style, "fullName": full_name})
    font.setupOS2(usWeightClass=700 if style == "Bold" else 400)
    font.setupPost()
    font.save(path)
