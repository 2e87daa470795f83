"""Finding fonts, and reading their glyphs. Laying out text is in `pictures`."""

from .pixels import Glyph, PixelFont, open_font

__all__ = ["Glyph", "PixelFont", "open_font"]
