"""ledsink.ddp on stock firmware. A Pico has no network, so an object stands in for the socket."""

import pytest
from ddp_packets import packets
from support import PINS, RGB, ROOT, assert_levels, boot, noise, on_wire, plain_panel

pytestmark = pytest.mark.firmware
PICTURE = noise(16, 8)
# As long as the packets. Its 11 false starts of a header are too few to fill one update().
JUNK = (b"\1\0" + bytes(8)) * 11


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_a_frame_reaches_the_leds_and_allocates_nothing(runtime):
    files = {
        "packets": JUNK + b"".join(packets(bytes(30) + PICTURE.tobytes(), 100)),
        "ddp_socket.py": (ROOT / "host_tests/ddp_socket.py").read_bytes(),
    }
    pico = boot(runtime, files)
    leds = pico.attach(plain_panel())
    printed = pico.exec(f"""
import gc
from ledsink import HX5020, Hub75, Layout, Panel, ddp
import ddp_socket
p = Panel(HX5020, Hub75(rgb={RGB}, **{PINS}), Layout(16, 8, scan=4), depth=4)
try:
    ddp.Receiver(p)
except OSError as error:
    print(error)
pool = ddp_socket.{runtime.title()}("packets", {110 * (4 if runtime == "micropython" else 1)})
r = ddp.Receiver(p, pool=pool, offset=10)
pool.arrive()
print(r.update(), r.update(), r.packets, r.partial, r.bad)
""")
    assert "has no network for DDP. Use one with Wi-Fi" in printed
    assert printed.endswith("True False 5 0 1\n")
    pico.sleep(0.005)
    assert_levels(pico.look(leds, 0.04), on_wire(PICTURE, 4, 2.2))
    if runtime == "circuitpython":  # whose panel allocates in each show
        pico.exec("p.show_rgb888 = len")
    printed = pico.exec("""
def allocated():
    gc.collect()
    free = gc.mem_free()
    for _ in range(3):
        pool.arrive()
        r.update()
        r.update()
    return free - gc.mem_free()
print(allocated(), r.frames)
""")
    assert printed == "0 4\n"
    assert pico.breaches == []
