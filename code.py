"""The demo: a name over a rolling rainbow. Replace it with your own program."""

from math import cos, pi, sin


def hue(turn: float) -> "list[int]":
    """Return the red, green and blue of a point on the colour wheel."""
    return [int(255 * min(1, max(0, 0.5 + cos(2 * pi * (turn - i / 3))))) for i in range(3)]


def main() -> None:
    from panel_config import make_panel

    steps = 32  # until the picture repeats
    with make_panel() as panel:
        width, height = panel.width, panel.height
        wheel = [hue(i / steps) for i in range(steps)]
        bright = [panel.rgb(*colour) for colour in wheel]
        faint = [panel.rgb(*(value // 2 for value in colour)) for colour in wheel]
        wave = [int(height * (0.72 + 0.17 * sin(2 * pi * i / steps))) for i in range(steps)]
        step = 0
        while True:
            panel.fill(0)
            for x in range(width):
                top, shade = wave[(x + step) % steps], (x // 2 - step) % steps
                panel.vline(x, top, height - top, faint[shade])
                panel.vline(x, top, 2, bright[shade])
            panel.text("led", width // 2 - 28, height // 8, 0xFFFF)
            panel.text("sink", width // 2 - 4, height // 8, bright[step])
            panel.show()
            panel.sleep(0.0465)
            step = (step + 1) % steps


if __name__ == "__main__":  # on a laptop, this file can be imported in place of Python's `code`
    main()
