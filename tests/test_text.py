"""Our fonts must give the same pixels on every runtime. Needs no board."""

from binascii import crc32

from ledsink.fonts import LARGE, SMALL
from ledsink.framebuf import GS8, FrameBuffer


def drawn(font, text):
    pixels = bytearray(96 * 24)
    font.draw(FrameBuffer(pixels, 96, 24, GS8), text, -1, 0, 255)
    return pixels


for font, checksum in ((SMALL, 0x23BFD0E4), (LARGE, 0xA9D4C81E)):
    assert crc32(drawn(font, "2°Łő€欢😀g")) == checksum
    assert drawn(font, "Z\u030ce\u0301\u200d\ufe0f") == drawn(font, "Žé")
    assert font.width("欢") == font.width("😀") > 0

print("ok")
