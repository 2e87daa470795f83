"""Finds a panel's layout at the REPL: it lights one LED at a time, and you say where it is."""

from . import patterns
from .identify import _faults
from .identify._solve import solve
from .layout import Layout
from .panel._panel import Panel
from .panel._probe import Probe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._channels import Channels
    from ._types import Point
    from .panel._wiring import Wiring

_HELP = """One LED will light at a time. Type its column and row, counted from 0 0 at the top left.
Type n if none is lit, m if more than one is, or u to take back your last answer. Ctrl-C stops."""


class _TakeBack(Exception):
    pass


class _Miswired(ValueError):
    """What the person sees shows a wrong setting, so going back a step would not help."""


def _read(count: int, wiring: "Wiring", width: int, height: int) -> "Point | None":
    outside = None
    while True:
        words = input(f"{count}. Which LED is lit? ").lower().replace(",", " ").split()
        words = [word.strip("()") for word in words]
        if words in (["u"], ["undo"]):
            raise _TakeBack
        if words in (["n"], ["no"], ["none"]):
            return None
        if words in (["m"], ["many"], ["more"]):
            kind = input("Are whole rows lit (r), or a few LEDs (f)? ").strip().lower()[:1]
            if kind in ("r", "f"):
                raise _Miswired((_faults.rows_lit if kind == "r" else _faults.several_lit)(wiring))
            continue
        if len(words) == 2 and all(word.isdigit() for word in words):
            point = int(words[0]), int(words[1])
            if point[0] < width and point[1] < height:
                return point
            if point == outside:
                raise _Miswired(_faults.outside(point, width, height))
            outside = point
            print(f"That lies outside {width}x{height}. If it is right, type it again.")
        print(
            f"Type x from 0 to {width - 1} and y from 0 to {height - 1}, such as 3 0; or n, m or u."
        )


def _interview(
    probe: Probe, wiring: "Wiring", width: int, height: int
) -> "tuple[Layout, list[Point]]":
    """The questions follow from the answers, so going back is starting again with one less."""
    answers: list[tuple[tuple[int, ...], Point | None]] = []

    def ask(*output: int) -> "Point | None":
        for asked, point in answers:
            if asked == output:
                return point
        if not probe.light(*output):
            return None
        answers.append((output, _read(len(answers) + 1, wiring, width, height)))
        return answers[-1][1]

    while True:
        try:
            return solve(width, height, ask, wiring)
        except _TakeBack:
            pass
        except _Miswired:
            raise
        except ValueError as error:
            if not answers or input(f"{error}\nGo back a step? [Y/n] ").strip().lower()[:1] == "n":
                raise
        if answers:
            print("Taken back:", answers.pop()[1])


def run(chip: "type[Channels]", wiring: "Wiring", width: int, height: int) -> "Layout | None":
    """Ask, show a test picture, and print the layout to paste. Return it, or None if refused."""
    Layout(width, height, scan=1)  # checks the size
    with Probe(chip, wiring, width * height) as probe:
        print(_HELP)
        layout, dead = _interview(probe, wiring, width, height)
    if dead:
        print(_faults.name_dead(dead))
    with Panel(chip, wiring, layout, brightness=0.5) as panel:
        for caption in patterns.frame(panel):
            panel.show()
            print("You should see", caption)
        if not panel.auto_refresh:
            panel.sleep(8)
        right = input("Is that what it shows? [y/n] ").strip().lower()[:1] == "y"
    if not right:
        print(_faults.WRONG_PICTURE, "The guess was", layout)
        return None
    print(f"Paste this over the layout in panel_config.py:\n\n    layout = {layout!r}\n")
    return layout
