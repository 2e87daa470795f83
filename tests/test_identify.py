"""identify() must find a scrambled layout on this runtime too, with a dead LED. Needs no board."""

from ledsink import Layout
from ledsink.identify import identify
from ledsink.identify._solve import solve

truth = Layout.named("spiral", 16, 16, scan=4)
pixels = {truth.place(x, y): (x, y) for x in range(16) for y in range(16)}


def ask(group, address, position):
    return pixels.get((group, address % 4, 31 - position))


def check(found):
    pasted = eval(repr(found), {"Layout": Layout})
    assert all(pasted.place(x, y) == place for place, (x, y) in pixels.items()), found


check(identify(16, 16, ask))

FIRST = 0, 0, 0  # the first output that is asked for
found, dead = solve(16, 16, lambda *output: None if output == FIRST else ask(*output), None)
check(found)
assert dead == [ask(*FIRST)], dead
print("ok")
