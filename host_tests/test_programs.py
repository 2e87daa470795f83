"""A program sees a board: its runtime's language, modules, clock and files, and no socket."""

import calendar
import socket
import sys
import textwrap
import threading
import time

import pytest
from board_names import TABLE, listing
from support import image_of

from ledsink_host import Simulator
from ledsink_host.firmware.pico import Pico

MP, CP = "micropython", "circuitpython"
BOTH = pytest.mark.parametrize("runtime", [MP, CP])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The script's folder, which is not the working one."""
    for name in ("board", "elsewhere"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    return tmp_path / "board"


@pytest.fixture
def run(folder, monkeypatch):
    """Run source, and return its globals, or None if it was stopped. run.sim is the simulator."""

    def no_socket(*arguments, **options):
        pytest.fail("a socket was opened")

    def run(source, runtime=MP, board="Pico W", seconds=5, files=(), before=lambda sim: None):
        for name, content in (dict(files) | {"script.py": source}).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(textwrap.dedent(content), "utf-8")
        with Simulator(runtime, board) as sim:
            run.sim = sim
            before(sim)
            return sim.run(folder / "script.py", seconds)

    monkeypatch.setattr(socket.socket, "__init__", no_socket)
    return run


def noted(run, words):
    return any(words in note for note in run.sim.notes)


# Each gives `x` this value on stock firmware too, which a firmware test holds.
FACTS = [
    (MP, "import time; x = len(time.localtime())", 8),
    (MP, "import time; x = type(time.time()).__name__", "int"),
    (MP, "import utime; x = utime.gmtime(86400 * 365)", (1971, 1, 1, 0, 0, 0, 4, 1)),
    (MP, "import time; x = time.mktime((1970, 13, 2, 25, 0, 0, 0, 0))", 86400 * 367 + 3600),
    (MP, "import time; x = time.sleep(-1)", None),
    (
        MP,
        "import machine, time; machine.RTC().datetime((2024, 2, 29, 3, 23, 59, 0, 0))\n"
        "x = time.localtime()[:5]",
        (2024, 2, 29, 23, 59),
    ),
    (MP, "import ujson, json; x = ujson.dumps({'a': 'é'}) == json.dumps({'a': 'é'})", True),
    (MP, "import json; x = json.dumps(['é'])", '["é"]'),
    (MP, "import ustruct, ubinascii; x = ubinascii.hexlify(ustruct.pack('<H', 258))", b"0201"),
    (MP, "import uos, urandom, ure, uio, usys, uerrno, ucollections, uselect; x = 1", 1),
    (MP, "import sys; x = sys.platform, sys.implementation.name", ("rp2", MP)),
    (CP, "import microcontroller as m; x = len(m.nvm)", 4096),
    (MP, "import array; x = len(bytes(array.array('L', [1])))", 4),
    (MP, "import gc; x = gc.mem_free() > 10000 < gc.mem_alloc() + 10000", True),
    (MP, "def f(a: Unknown) -> Missing: return a\nx: Nothing = f(1)", 1),
    (MP, "@micropython.native\ndef f(): return 2\nx = f()", 2),
    (MP, "@micropython.viper\ndef f(p: ptr8) -> int: return p[1]\nx = f(b'ab')", 98),
    (MP, "try:\n import typing\nexcept ImportError:\n x = 0", 0),
    (MP, "import time; x = hasattr(time, 'monotonic'), hasattr(time, 'ticks_ms')", (False, True)),
    (MP, "x = [1, 2, 3][::-1], 'abc'[::1]", ([3, 2, 1], "abc")),
    (
        MP,
        "import asyncio\nx = []\nasync def f(n):\n await asyncio.sleep_ms(n); x.append(n)\n"
        "asyncio.create_task(f(5))\nasyncio.run(f(10))",
        [5, 10],
    ),
    (CP, "import time; x = tuple(time.localtime(946684800))", (2000, 1, 1, 0, 0, 0, 5, 1, -1)),
    (CP, "import time; x = time.localtime(946688400).tm_hour", 1),
    (
        CP,
        "import rtc, time; rtc.RTC().datetime = time.struct_time((2024, 2, 29, 1, 2, 0, 3, -1, -1))"
        "\nx = time.localtime()[:5]",
        (2024, 2, 29, 1, 2),
    ),
    (CP, "import sys; x = sys.platform, sys.implementation.name", ("RP2040", CP)),
    (CP, "import os; x = os.getenv('PATH'), os.getcwd()", (None, "/")),
    (
        CP,
        "from rainbowio import colorwheel\nx = [colorwheel(n) for n in (0, 10, 85, 200, 255, 300)]",
        [0xFF0000, 0xE11E00, 0x00FF00, 0x5A00A5, 0xFF0000, 0x7B8400],
    ),
]
# Each fails so on stock firmware too. The words are the simulator's cure.
FAULTS = [
    (MP, "import time; time.monotonic()", AttributeError, "ticks_ms"),
    (MP, "import time; time.localtime().tm_hour", AttributeError, "tm_hour"),
    (MP, "import time; time.sleep_ms(1.5)", TypeError, r"Use int\(\)"),
    (MP, "import os; os.path", AttributeError, "Join paths"),
    (MP, "from random import shuffle", ImportError, "randrange"),
    (MP, "import json; json.dumps(1, indent=2)", TypeError, "indent"),
    (MP, "import board", ImportError, "--runtime circuitpython"),
    (MP, "import esp32", ImportError, "--board"),
    (MP, "from secrets import ssid", ImportError, "beside the script"),
    (MP, "'7'.zfill(2)", AttributeError, "02d"),
    (MP, "'ab'[::-1]", NotImplementedError, "reversed"),
    (MP, "match 1:\n case 1: pass", SyntaxError, "a board cannot compile"),
    (MP, "x = [*range(2), 3]", SyntaxError, "a board cannot compile"),
    (MP, "open('missing.txt')", OSError, "board's files"),
    (CP, "import time; time.ticks_ms()", AttributeError, "monotonic"),
    (CP, "import machine", ImportError, "--runtime micropython"),
    (CP, "import utime", ImportError, "--runtime micropython"),
    (CP, "import math; math.tanh(1)", AttributeError, "It has acos"),
    (CP, "x = {**{}}", SyntaxError, "a board cannot compile"),
    (CP, "x = (*[1], 2)", SyntaxError, "a board cannot compile"),
    (CP, "'a'.title()", AttributeError, "upper"),
    (CP, "(1, 2)[::2]", NotImplementedError, "list"),
]


@pytest.mark.parametrize("runtime, source, value", FACTS)
def test_what_a_board_gives(run, runtime, source, value):
    assert run(source, runtime)["x"] == value


@pytest.mark.parametrize("runtime, source, error, cure", FAULTS)
def test_what_a_board_refuses(run, runtime, source, error, cure):
    with pytest.raises(error, match=cure):
        run(source, runtime)


@pytest.mark.firmware
@BOTH
def test_stock_firmware_agrees(runtime):
    pico = Pico(image_of(runtime), {})
    for _, source, value in (each for each in FACTS if each[0] == runtime):
        assert pico.exec(f"{source}\nprint(x == {value!r} or x)") == "True\n", source
    for _, source, error, _ in (each for each in FAULTS if each[0] == runtime):
        attempt = f"try:\n exec({source!r}, {{}})\nexcept {error.__name__}:\n print('refused')"
        assert pico.exec(attempt) == "refused\n", source


@pytest.mark.firmware
@BOTH
def test_the_table_of_names_is_that_of_stock_firmware(runtime):
    pico = Pico(image_of(runtime), {})
    if pico.exec("import sys; print(sys.implementation.version[:2])") not in "(1, 28)\n(10, 2)\n":
        pytest.skip("the table is of MicroPython 1.28 and CircuitPython 10.2")
    lines = TABLE.read_text().splitlines()
    assert listing(runtime, pico) == [line for line in lines if line.startswith(runtime)]


@BOTH
def test_every_module_of_a_board_can_be_imported(run, runtime):
    lines = [line.split() for line in TABLE.read_text().splitlines() if line.startswith(runtime)]
    names = [name for _, name, *_ in lines]
    found = run("\n".join(f"import {name}" for name in names), runtime)
    assert set(names) <= found.keys()


@pytest.mark.parametrize(
    "runtime, source, name",
    [
        (MP, "from machine import I2S\nI2S(0)", "machine.I2S"),
        (MP, "import dht\ndht.DHT22(1)", "dht.DHT22"),
        (MP, "import machine\nmachine.TouchPad", "machine.TouchPad"),
        (MP, "import rp2\n@rp2.asm_pio()\ndef f(): pass", "rp2.asm_pio"),
        (MP, "@micropython.asm_thumb\ndef f(): nop()\nf()", "inline assembler"),
        (CP, "import alarm.time\nalarm.time.TimeAlarm()", "alarm.time"),
    ],
)
def test_what_is_not_modelled_says_so(run, runtime, source, name):
    with pytest.raises(NotImplementedError, match=f"does not model {name}"):
        run(source, runtime)


def test_a_module_of_the_hosts_alone_works_with_a_note(run):
    source = "from dataclasses import dataclass\n@dataclass\nclass A:\n n: int = 3\nx = A().n"
    assert run(source)["x"] == 3
    assert noted(run, "script.py:1: MicroPython has no dataclasses")


def test_blinka_keeps_the_hosts_python(run):
    source = "import pathlib, time, mine\nx = '7'.zfill(2), time.monotonic() < 1, mine.N"
    assert run(source, "blinka", "RP2040", files={"mine.py": "N = 4"})["x"] == ("07", True, 4)
    assert run.sim.notes == []


def test_an_esp32_counts_from_2000(run):
    assert run("import time; x = time.gmtime(0)[0]", board="ESP32")["x"] == 2000


def test_the_rtc_runs_on_the_virtual_clock(run):
    source = """
        import machine, time
        machine.RTC().datetime((2023, 12, 31, 6, 23, 59, 58, 0))
        time.sleep(3.5)
        x = machine.RTC().datetime()
    """
    assert run(source)["x"] == (2024, 1, 1, 0, 0, 0, 1, 0)


def test_a_button_interrupts_on_the_edges_asked_for(run):
    source = """
        import time
        from machine import Pin
        x = []
        button = Pin(15, Pin.IN, Pin.PULL_UP)
        button.irq(lambda pin: x.append((time.ticks_ms(), pin.value())), Pin.IRQ_FALLING)
        time.sleep(1)
        x.append(button.value())
    """
    assert run(source, before=lambda sim: sim.press(15, after=0.3))["x"] == [(300, 0), 1]


def test_an_interrupt_wakes_a_task_at_once(run):
    source = """
        import asyncio, time
        from machine import Pin
        flag = asyncio.ThreadSafeFlag()
        Pin(15, Pin.IN, Pin.PULL_UP).irq(lambda pin: flag.set())
        asyncio.run(flag.wait())
        x = time.ticks_ms()
    """
    assert run(source, before=lambda sim: sim.press(15, after=0.25))["x"] == 250


def test_a_signal_may_be_inverted(run):
    source = "from machine import *; p = Pin(2, Pin.OUT); s = Signal(p, invert=True); s.off()"
    assert run(source + "\nx = p(), s()")["x"] == (1, 0)


def test_keys_give_events(run):
    source = """
        import board, keypad, time
        keys = keypad.Keys((board.GP14, board.GP15), value_when_pressed=False)
        time.sleep(1)
        x = [(event.key_number, event.pressed) for event in (keys.events.get(), keys.events.get())]
    """
    assert run(source, CP, before=lambda sim: sim.press(15, after=0.1))["x"] == [(1, 1), (1, 0)]


def test_a_task_that_fails_is_reported_and_the_rest_go_on(run, capsys):
    source = """
        import uasyncio as asyncio
        async def bad(): 1 / 0
        async def main():
            asyncio.create_task(bad())
            await asyncio.sleep(1)
            return await asyncio.gather(bad(), asyncio.sleep(0, 5), return_exceptions=True)
        x = asyncio.get_event_loop().run_until_complete(main())[1]
    """
    assert run(source)["x"] == 5
    assert capsys.readouterr().err.count("ZeroDivisionError") == 1


def test_a_thread_shares_the_clock_and_ends_with_the_program(run):
    source = """
        import _thread, time
        lock, x = _thread.allocate_lock(), []
        def count():
            while True:
                with lock:
                    x.append(time.ticks_ms() // 100)
                time.sleep(0.1)
        _thread.start_new_thread(count, ())
        time.sleep(0.25)
        with lock:
            time.sleep(0.3)
        time.sleep(0.01)
    """
    before = threading.active_count()
    assert run(source)["x"] == [0, 1, 2, 5]
    time.sleep(0.05)
    assert threading.active_count() <= before


ENDLESS = [
    "def f():\n while True: pass\nf()",
    "x = [n for n in range(10**12) if n < 0]",
    "sum(range(10**15))",
    "max(map(lambda n: n, range(10**15)))",
    "exec('while True: pass')",
    "exec(compile('while 1: pass', 'x', 'exec'), {})",
    "import spin",
    "import deep.spin",
    "while True:\n try:\n  while True: pass\n except BaseException: pass",
    "try:\n while True: pass\nfinally:\n while True: pass",
    "@micropython.native\ndef f():\n while True: pass\nf()",
    "@micropython.viper\ndef f():\n while True: pass\nf()",
    "import machine\nmachine.disable_irq()\nwhile True: pass",
    "import machine, time\ndef f(t):\n while True: pass\n"
    "machine.Timer(period=1, callback=f)\ntime.sleep(9)",
    "import _thread, time\ndef f():\n while True: pass\n"
    "_thread.start_new_thread(f, ())\ntime.sleep(9)",
    "import _thread\nlock = _thread.allocate_lock()\nlock.acquire()\nlock.acquire()",
    "import asyncio\nasyncio.run(asyncio.Event().wait())",
    "import asyncio\nasync def f():\n while True: await asyncio.sleep(0)\nasyncio.run(f())",
    "import socket\ns = socket.socket()\ns.listen(1)\ns.accept()",
    "import select, sys\np = select.poll()\np.register(sys.stdin, select.POLLIN)\np.poll()",
    "input()",
]


@pytest.mark.parametrize("source", ENDLESS)
def test_any_code_is_stopped(run, source, monkeypatch):
    monkeypatch.setattr(sys, "stdin", open(__file__))
    sys.stdin.read()
    monkeypatch.setattr("ledsink_host.sim.program.runner._GRACE_NS", 1e8)
    files = dict.fromkeys(("spin.py", "lib/deep/spin.py"), "while True: pass")
    assert run(source, seconds=0.05, files=files) is None
    assert 0.05 <= run.sim.seconds < 0.3
    sys.stdin.close()


def test_a_program_that_is_stopped_in_a_task_leaves_the_panel_dark(run):
    source = """
        import asyncio
        from panel_config import make_panel
        async def main():
            with make_panel() as panel:
                panel.fill(0xFFFF)
                panel.show()
                await asyncio.sleep(99)
        asyncio.run(main())
    """
    dark = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ledsink._core.deinit_all", lambda: dark.append(run.sim.devices[0].dark))
        assert run(source, seconds=0.1) is None
    assert dark == [True]
    assert run.sim.devices[0].light().all()


def test_the_scripts_folder_is_the_file_system(run, folder):
    source = """
        import os
        os.mkdir("/logs")
        os.chdir("logs")
        with open("../../../a.txt", "w") as file:
            file.write(open("/data/in.txt").read() + "°\\n")
        os.rename("/a.txt", "b.txt")
        x = os.getcwd(), os.listdir(), os.stat("b.txt")[6], [e[:2] for e in os.ilistdir("/data")]
    """
    found = run(source, files={"data/in.txt": "21"})["x"]
    assert found == ("/logs", ["b.txt"], 5, [("in.txt", 0x8000)])
    assert run.sim.written == {folder / "logs/b.txt": "21°\n".encode()}
    assert not (folder / "logs").exists()
    assert sorted(path.name for path in folder.parent.iterdir()) == ["board", "elsewhere"]
    assert not list((folder.parent / "elsewhere").iterdir())


def test_libraries_see_the_same_files(run, folder):
    from PIL import Image

    Image.new("RGB", (3, 2)).save(folder / "Logo.bmp")
    source = """
        import adafruit_imageload, displayio
        x = adafruit_imageload.load("/logo.bmp")[0].width, displayio.OnDiskBitmap("LOGO.BMP").height
    """
    assert run(source, CP)["x"] == (3, 2)


def test_a_file_in_the_working_folder_is_read_with_a_note(run, folder):
    (folder.parent / "elsewhere/a.txt").write_text("near")
    assert run("x = open('a.txt').read()")["x"] == "near"
    assert noted(run, "a.txt is outside the script's folder")


def test_settings_come_from_settings_toml(run):
    files = {"settings.toml": '# a\nSSID = "Café \\"1\\"" # b\nN=5\n[table]\nLATE = "x"'}
    source = "import os; x = [os.getenv(key) for key in ('SSID', 'N', 'LATE')]"
    assert run(source, CP, files=files)["x"] == ['Café "1"', "5", None]


@BOTH
def test_its_files_shadow_nothing_of_the_simulators(run, runtime):
    names = "numpy typing math gc struct array warnings code micropython ledsink/__init__".split()
    files = dict.fromkeys((name + ".py" for name in names), "1 / 0")
    files |= {"lib/colorsys.py": "from tools import N", "lib/tools/__init__.py": "from .a import N"}
    files |= {"lib/tools/a.py": "N = 7"}
    source = """
        import colorsys, gc, math
        from panel_config import make_panel
        with make_panel() as panel:
            panel.text("a", 0, 0, colorsys.N << 11)
            panel.show()
            panel.sleep(0.02)
    """
    run(source, runtime, files=files)
    assert run.sim.devices[0].light().any()
    assert not hasattr(sys.modules.get("colorsys"), "N")


def test_a_compiled_library_names_its_cure(run):
    with pytest.raises(ImportError, match="thing.mpy is compiled for a board"):
        run("import thing", CP, files={"lib/thing.mpy": "C"})


def utc_now():
    return pytest.approx(time.time(), abs=300)


def test_a_wifi_clock_runs_on_micropython(run):
    source = """
        import machine, network, ntptime, socket, struct, time, urequests
        machine.RTC().datetime((2021, 1, 1, 4, 0, 0, 0, 0))
        wlan = network.WLAN(network.STA_IF)
        wlan.active(True)
        assert not wlan.isconnected()
        wlan.connect("name", "password")
        assert network.WLAN().status() == network.STAT_GOT_IP and wlan.ifconfig()[0]
        ntptime.settime()
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        udp.sendto(bytes(48), socket.getaddrinfo("time.example", 123)[0][-1])
        x = [time.gmtime(), struct.unpack("!I", udp.recv(48)[40:44])[0] - 2208988800]
        try:
            urequests.get("http://weather.example")
        except OSError as error:
            x.append(str(error))
    """
    date, seconds, error = run(source, board="ESP32")["x"]
    assert calendar.timegm(date) == utc_now()
    assert seconds == utc_now()
    assert "offline, so it cannot reach http://weather.example" in error
    assert noted(run, "the network is a stand-in")


def test_a_wifi_clock_runs_on_circuitpython(run):
    source = """
        import adafruit_ntp, adafruit_requests, rtc, socketpool, ssl, time, wifi
        wifi.radio.connect("name", "password")
        pool = socketpool.SocketPool(wifi.radio)
        rtc.RTC().datetime = adafruit_ntp.NTP(pool, tz_offset=2).datetime
        x = time.time() - 7200
        try:
            adafruit_requests.Session(pool, ssl.create_default_context()).get("https://a.example")
        except OSError:
            failed = True
    """
    found = run(source, CP)
    assert found["x"] == utc_now()
    assert found["failed"]


def test_a_datagram_can_be_delivered(run):
    source = """
        import socket, time
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        udp.bind(("0.0.0.0", 5000))
        x = udp.recv(9), time.ticks_ms()
    """
    assert run(source, before=lambda sim: sim.deliver(5000, b"hi", 0.4))["x"] == (b"hi", 400)


@pytest.mark.parametrize("name", ["urllib.request", "http.client", "socket"])
def test_the_hosts_network_modules_are_out_of_reach(run, name):
    with pytest.raises(ImportError, match="no module named"):
        run(f"import {name}", CP)


DRAW = "from panel_config import make_panel\np = make_panel()\n"


@BOTH
@pytest.mark.parametrize(
    "call, words",
    [
        ("p.text('a', p.width / 2, 0, 9)", r"float to int: text\(\) got x=32.0.*//"),
        ("p.pixel(1, 2.5, 9)", "y=2.5"),
        ("p.line(0, 0, 9, 1.0, 9)", "y2=1.0"),
        ("p.fill((255, 0, 0))", r"panel.rgb\(255, 0, 0\)"),
        ("p.hline(0, 0, 4, 'red')", r"panel.rgb\(red, green, blue\)"),
        ("p.rgb(0.5, 0, 0)", "red=0.5"),
        ("p.text(21, 0, 0, 9)", r"Use str\(\)"),
    ],
)
def test_a_mistake_in_drawing_gets_cause_and_cure(run, runtime, call, words):
    with pytest.raises(TypeError, match=words):
        run(DRAW + call, runtime)


def test_only_micropython_refuses_keywords_in_drawing(run):
    source = DRAW + "p.rect(0, 0, 4, 4, 9, f=True)\nx = p.pixel(1, 1)"
    assert run(source, CP)["x"] == 9
    with pytest.raises(TypeError, match=r"rect\(x, y, w, h, c, f\)"):
        run(source)


@pytest.mark.parametrize(
    "call, words",
    [
        ("p.fill(0xFF0000)", "script.py:3: fill() takes an RGB565 colour"),
        ("GREEN = 0x00FF00; p.pixel(0, 0, GREEN)", "panel.rgb(0, 255, 0)"),
        ("p.text('a', 0, 0)", "default colour"),
        ("p.fill(0xFF00); p.fill(0xFFFFFF); p.fill(0x000000); p.text('a', 0, 0, 0xFFFF)", None),
    ],
)
def test_a_colour_that_will_not_look_as_meant_gets_a_note(run, call, words):
    run(DRAW + call)
    assert noted(run, words) if words else run.sim.notes == []
