"""Every fast kernel that this runtime can load must equal its plain twin. Needs no board."""

import gc
import random

from ledsink import Layout, Wiring, port
from ledsink._core import load
from ledsink.panel._planes import Planes, levels


class Shape:
    def __init__(self, layout, depth, lines, **options):
        self.layout, self.depth, self.gamma = layout, depth, 2.2
        self.wiring = Wiring(data=tuple(range(lines)), clk=20, le=21, **options)


def available(name):
    try:
        return [load("panel." + name)]
    except (ImportError, NameError, SyntaxError, ValueError):
        return []


def convert(module, planes, source, size, length):
    run, jobs, keep = module.kernel(planes, size)
    target = bytearray(b"\x55" * length)
    for job in jobs:
        run(source, target, job)
    return target


ZIGZAG = {"runs": ((7, 0, -8), 2, (0, 2, 8))}
# The arguments of Shape, then each line's bit, each address's dark byte, and whether in words.
CASES = (
    ((Layout(8, 4, scan=2), 8, 6), {}, (0, 1, 2, 3, 4, 5), (0, 0), False),
    ((Layout(8, 4, scan=2), 12, 6), {"order": "BRG"}, (7, 0, 2, 6, 4, 5), (2, 8), False),
    ((Layout(8, 8, scan=2, **ZIGZAG), 5, 4), {"order": "GR"}, (0, 1, 2, 3), (255, 255), False),
    ((Layout(5, 2, scan=2).rotate(90), 3, 1), {"interleaved": True}, (0,), (48, 48), False),
    ((Layout(8, 4, scan=1), 1, 12), {}, tuple(range(12)), (0,), False),
    ((Layout(16, 2, scan=1), 16, 6), {}, (0, 1, 2, 3, 4, 5), (0,), True),
)

random.seed(1)
plain = load("panel._planes_plain")
fast = available("_planes_viper") + available("_planes_ulab")
thumb = available("_planes_thumb") if port.PIO else []
for arguments, options, bits, bases, words in CASES:
    planes = Planes(Shape(*arguments, **options), bits, bases, words)
    length = len(bases) * planes.row * (1 if words else planes.depth)
    for size in (2, 3):
        source = bytearray(random.getrandbits(8) for _ in range(size * planes.pixels))
        source += bytes(2 * (size == 2))
        # Thumb goes first, while a straight layout still has no map.
        results = [
            convert(each, planes, source, size, length) for each in thumb * (size == 2) + fast
        ]
        wanted = convert(plain, planes, source, size, length)
        assert results == [wanted] * len(results), (arguments, size)
        gc.collect()

for module in available("_power_viper"):
    source = bytearray(random.getrandbits(8) for _ in range(96))
    for size, field in ((2, (5, 63, 64)), (3, (2, 0, 0))):
        arguments = source, 32, size, field, levels(8, 2.2, size)
        assert module.total(*arguments) == load("panel._power").total(*arguments)
print("ok:", " ".join(each.__name__.split("_")[-1] for each in thumb + fast) or "no fast kernel")
