"""A named board on stock firmware, from the panel_config.py that `deploy` writes."""

import pytest
from controllers import WAVESHARE
from deploying import deploy, held
from support import assert_levels, boot, noise, on_wire

pytestmark = pytest.mark.firmware


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_the_written_files_light_a_waveshare(runtime, tmp_path):
    picture = noise(16, 16)
    deploy(tmp_path, "--board", "waveshare", "--chip", "jxi5020", "--size", "16x16")
    files = held(tmp_path)
    mine = {name: files[name] for name in ("panel_config.py", "boot.py")}
    pico = boot(runtime, mine | {"frame": picture.tobytes()})
    leds = pico.attach(WAVESHARE.panel(16, 16, "JXI5020"))
    oe = pico.mcu.gpio[WAVESHARE.oe]
    assert pico.run(3, lambda: oe.output_enable and oe.output_value), "boot.py drives OE"
    pico.exec("import sys, panel_config; p = panel_config.make_panel(depth=4)")
    assert pico.exec("print(p.engine, 'ledsink.panel._boards' in sys.modules)") == "pio False\n"
    pico.exec("p.show_rgb888(open('frame', 'rb').read())")
    pico.sleep(0.005)
    assert_levels(pico.look(leds, 0.04), on_wire(picture, 4, 2.2))
    assert not any(map(pico.wire.get, WAVESHARE.address[3:]))
    pico.exec("p.deinit()")
    assert leds.dark and pico.breaches == []
