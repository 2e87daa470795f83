"""identify() must find a scrambled layout on this runtime too. Needs no board."""

from ledsink import Layout
from ledsink.identify import identify

truth = Layout.named("spiral", 16, 16, scan=4)
pixels = {truth.place(x, y): (x, y) for x in range(16) for y in range(16)}
found = identify(16, 16, lambda group, address, at: pixels.get((group, address % 4, 31 - at)))
pasted = eval(repr(found), {"Layout": Layout})
assert all(pasted.place(x, y) == place for place, (x, y) in pixels.items()), found
print("ok")
