"""Finding fonts, reading their glyphs, and cutting them down. Laying out text is in `pictures`."""

from .pixels import Glyph, PixelFont, open_font

__all__ = ["Glyph", "PixelFont", "open_font"]
