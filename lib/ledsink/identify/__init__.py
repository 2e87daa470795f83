"""Work out an unknown panel's layout from a few answers. ledsink.wizard asks a person for them.

_survey counts the groups and addresses. _guess and _trace guess each row from how wirings repeat
themselves, and _checks tests the guess. An output that stays dark is unconnected or has a dead
LED: _answers tells which, and _search looks again if pixels are left over. _faults names the
setting to blame when that fails too. _solve runs them in turn.
"""

from .._core import warn
from ._faults import name_dead
from ._solve import solve

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..layout import Layout
    from ._answers import Ask


def identify(width: int, height: int, ask: "Ask") -> "Layout":
    """Return a panel's layout. repr() of it is a literal to paste.

    ask(group, address, position) lights one output and returns the (x, y) seen, or None if
    nothing lit. Position 0 is the last bit shifted. A warning names the dead LEDs that were met.
    Answers that fit no layout raise ValueError, which names the likely cause.
    """
    layout, dead = solve(width, height, ask, None)
    if dead:
        warn(name_dead(dead))
    return layout
