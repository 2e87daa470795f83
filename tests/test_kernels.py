"""Every fast kernel that this runtime can load must equal its plain twin. Needs no board."""

import gc
import random

from ledsink import Layout, port
from ledsink.planes import Planes, levels
from ledsink.planes._plain import PlainKernel

_CANNOT_LOAD = (ImportError, NameError, SyntaxError, ValueError)


def thumb():
    if not port.PIO:
        raise ImportError
    from ledsink.planes._thumb import kernel

    return kernel


def viper():
    from ledsink.planes._viper import ViperKernel

    return ViperKernel


def ulab():
    from ledsink.planes._ulab import UlabKernel

    return UlabKernel


def picks():
    from ledsink.planes import _chunks, _picks_setup

    def in_small_chunks(planes, size):
        slots, _chunks._SLOTS, planes.shared = _chunks._SLOTS, 8, None
        made = _picks_setup.kernel(planes, size)
        _chunks._SLOTS = slots
        return made

    return in_small_chunks


def picks_slow():
    from ledsink.planes import _picks_setup, _picks_slow

    def no_machine(code):
        raise RuntimeError

    def with_pio_full(planes, size):
        planes.shared, _picks_slow._warned = None, True
        made = _picks_setup.kernel(planes, size)
        planes.shared.picker = no_machine
        return made

    return with_pio_full


def convert(kind, planes, source, size, length):
    target = bytearray(b"\x55" * length)
    kind(planes, size).convert(source, target)
    return target


def scattered(x, y):
    """A wiring with no pattern worth the name."""
    return 0, y & 1, (8 * (y >> 1) + x + 1) ** 3 % 17


ZIGZAG = {"runs": ((7, 0, -8), 2, (0, 2, 8))}
ODD = Layout(3, 2, scan=2, runs=((0, 0, 3),), others={(0, 1): (1, (2, 1, -3))})
# The arguments of Planes, but for gamma.
CASES = (
    (Layout(8, 4, scan=2), 8, "RGB", False, (0, 1, 2, 3, 4, 5), (0, 0), False),
    (Layout(8, 4, scan=2), 12, "BRG", False, (7, 0, 2, 6, 4, 5), (2, 8), False),
    (Layout(8, 8, scan=2, **ZIGZAG), 5, "GR", False, (0, 1, 2, 3), (255, 255), False),
    (Layout(5, 2, scan=2).rotate(90), 3, "RGB", True, (0,), (48, 48), False),
    (Layout(8, 4, scan=1), 1, "RGB", False, tuple(range(12)), (0,), False),
    (Layout(16, 2, scan=1), 16, "RGB", False, (0, 1, 2, 3, 4, 5), (0,), True),
    (Layout(8, 4, scan=2), 9, "RGB", False, (0, 1, 2, 3, 4, 5), (64, 128), False, 2, 2),
    (Layout(16, 2, scan=2), 16, "GBR", 1, (3,), (0, 0), True, 1, 0, b"\x55" * 16),
    (Layout(16, 1, scan=1), 16, "R", 0, (3,), (0,), True, 1, 0, b"\x55" * 16, [b"\x55" * 16]),
    (Layout(6, 2, scan=2), 5, "R", 0, (0,), (2, 2), False, 1, 0, b"", [b"\x55" * 3] * 2),
    (Layout(6, 2, scan=2), 4, "GB", 3, (1,), (2, 2), False),
    (Layout(4, 2, scan=2).tile(2, 2, serpentine=True), 8, "RGB", 0, (0, 1, 2), (0, 0), False),
    (
        ODD.tile(2, 2, chains=2).rotate(270),
        2,
        "RGB",
        0,
        (0, 1, 2, 7, 8, 17),
        (1 << 20, 8),
        False,
        4,
    ),
    (Layout(8, 4, scan=2).rotate(90), 8, "RGB", 0, (0, 1, 2, 3, 4, 5), (192, 192), False),
    (Layout(8, 4, scan=2).rotate(180), 6, "BGR", 0, (0, 1, 2, 3, 4, 5), (64, 64), False),
    (Layout(8, 4, scan=2).rotate(270), 2, "RGB", 0, (6, 4, 2, 0, 1, 5), (128, 128), False),
    (Layout.named("spiral", 16, 8, scan=2), 3, "RGB", 0, (0, 1, 2, 3, 4, 5), (0, 0), False),
    (Layout.from_function(8, 4, scattered), 7, "RGB", 0, (0, 1, 2), (0, 0), False),
)


def check(name, kind):
    random.seed(1)
    for layout, depth, order, interleaved, bits, bases, words, *more in CASES:
        planes = Planes(layout, depth, 2.2, order, interleaved, bits, bases, words, *more)
        length = len(bases) * planes.row * (1 if words else depth)
        for size in (2, 3) if name == "viper" or not planes.swap else ():
            source = bytearray(
                random.getrandbits(8) for _ in range(size * layout.width * layout.height)
            )
            source += bytes(2 * (size == 2))
            got = convert(kind, planes, source, size, length)
            if planes.width == 4:  # the last byte of a clock is no kernel's business
                for i in range(3, length, 4):
                    got[i] = 0x55
            assert got == convert(PlainKernel, planes, source, size, length), (name, layout, size)
            gc.collect()


fast = []
for load in (thumb, viper, ulab, picks, picks_slow):  # in turn, as all at once would fill the heap
    try:
        kind = load()
    except _CANNOT_LOAD:
        continue
    check(load.__name__, kind)
    fast.append(load.__name__)

if "viper" in fast:
    from ledsink.panel._power import total
    from ledsink.panel._power_viper import total as viper_total

    source = bytearray(random.getrandbits(8) for _ in range(96))
    for size, field in ((2, (5, 63, 64)), (3, (2, 0, 0))):
        arguments = source, 32, size, field, levels(8, 2.2, size)
        assert viper_total(*arguments) == total(*arguments)
print("ok:", " ".join(sorted(fast)) or "no fast kernel")
