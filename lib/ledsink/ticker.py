"""Scrolling text that does not block."""

from ._core import number, whole
from ._pace import Pace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .fonts import Font
    from .panel._panel import Panel


class _Cells:
    """Text in the panel's own cells of 8 by 8. fonts._strip has its twin for a font."""

    def __init__(self, panel: "Panel", text: str) -> None:
        self._panel, self._moved = panel, 0
        self._letters: "str | list[int]" = text
        if len(text) != len(text.encode()):
            from .fonts._cells import cells

            self._letters = cells(text)

    def move(self, steps: int) -> None:
        self._moved = (self._moved + steps) % (self._panel.width + 8 * len(self._letters))

    def draw(self, y: int, colour: int) -> None:
        panel = self._panel
        first = max(0, self._moved - panel.width) // 8
        visible = self._letters[first : first + panel.width // 8 + 2]
        x = panel.width - self._moved + 8 * first
        if isinstance(visible, str):
            panel.text(visible, x, y, colour)
        else:
            from .fonts._cells import write

            write(panel, visible, x, y, colour)


class Ticker:
    """Scrolls a line through a band as high as its font, at `speed` pixels a second."""

    def __init__(
        self,
        panel: "Panel",
        text: str,
        *,
        y: "int | None" = None,
        colour: int = 0xFFFF,
        background: int = 0,
        speed: float = 30,
        font: "Font | None" = None,
    ) -> None:
        if font is not None and not hasattr(font, "_glyphs"):
            raise TypeError(f"font={font!r} is not valid. Use a ledsink.fonts.Font.")
        self._panel, self.colour, self.background = panel, colour, background
        self._font, self._height = font, font.height if font else 8
        middle = panel.height // 2 - self._height // 2
        self._y = middle if y is None else whole("y", y, 1 - self._height, panel.height - 1)
        self._step_ms = 1000 / number("speed", speed, 0.1, 1000)
        self._pace = Pace()
        self.text = text

    @property
    def text(self) -> str:
        """Setting it starts again from the right edge."""
        return self._text

    @text.setter
    def text(self, text: str) -> None:
        if not isinstance(text, str) or text and min(text.encode()) < 32:
            raise ValueError(f"{text!r} is not one line of text. Give a string with no line break.")
        self._text = text
        if self._font:
            from .fonts._strip import Strip

            self._strip = Strip(self._panel, self._panel.width, text, self._font)
        else:
            self._strip = _Cells(self._panel, text)

    def update(self, *, show: bool = True) -> bool:
        """Move on if it is time to, and return whether it was. Call it as often as you can."""
        late, panel = -self._pace.left_ms(), self._panel
        if late < 0:
            return False
        steps = 1 + int(late / self._step_ms) if late < 100 else 1
        self._pace.wait(steps * self._step_ms)
        self._strip.move(steps)
        panel.fill_rect(0, self._y, panel.width, self._height, self.background)
        self._strip.draw(self._y, self.colour)
        if show:
            panel.show()
        return True
