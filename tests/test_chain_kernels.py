"""The kernels that this runtime chooses for a chain must equal their twins. Needs no board."""

import random
from array import array

import ledsink.values as values
from ledsink.values import _plain

kernel = (
    "plain"
    if values.pack is _plain.pack
    else "ulab"
    if values.reverse is _plain.reverse
    else "viper"
)
slack = kernel == "ulab"  # its floats may round a dimmed level the other way


def words(count):
    edges = 0, 1, 65534, 65535
    return array("H", [random.choice(edges + (random.getrandbits(16),) * 4) for _ in range(count)])


def packed(pack, levels, factors, scale):
    frame = bytearray(b"\x55" * 2 * len(levels))
    pack(frame, levels, factors, scale)
    return [frame[i] << 8 | frame[i + 1] for i in range(0, len(frame), 2)]


random.seed(1)
for chips in (1, 2, 5):
    data, target = bytes(words(chips)), bytearray(2 * chips)
    values.reverse(target, data, len(data))
    assert list(target) == list(data)[::-1]
    for factors in (array("H"), words(16 * chips)):
        for scale in (65535, 0, 1, 40000):
            arguments = words(16 * chips), factors, scale
            found, wanted = packed(values.pack, *arguments), packed(_plain.pack, *arguments)
            worst = max(abs(found[i] - wanted[i]) for i in range(len(found)))
            assert worst <= (slack and (len(factors) > 0 or scale < 65535)), (chips, scale, worst)
print("ok:", kernel)
