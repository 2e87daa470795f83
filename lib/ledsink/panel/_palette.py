"""The palette that nano-gui expects of a display driver."""

from ..framebuf import RGB565, FrameBuffer


class Palette(FrameBuffer):
    """Two RGB565 pixels: background, then foreground."""

    def __init__(self) -> None:
        super().__init__(bytearray(4), 2, 1, RGB565)

    def bg(self, colour: int) -> None:
        self.pixel(0, 0, colour)

    def fg(self, colour: int) -> None:
        self.pixel(1, 0, colour)
