"""ledsink.ddp: on loopback, on the simulator's stand-ins, and on scripted sockets."""

import asyncio
import os
import random
import socket
import subprocess
import sys
from collections import deque
from types import SimpleNamespace
from unittest import mock

import pytest
from ddp_packets import PUSH, QUERY, REPLY, STORAGE, TIMECODE, packet, packets
from support import PINS, RGB, ROOT, assert_levels, noise, on_wire, plain_panel, watch
from test_board_code import MICROPYTHON, needs_micropython

import ledsink
from ledsink import HX5020, Hub75, Layout, Panel
from ledsink.ddp import Receiver
from ledsink_host import Simulator

HOME = "127.0.0.1"
COUNTERS = "packets frames partial skipped bad ignored floods".split()
FRAME, OTHER_FRAME = noise(64, 32, 1).tobytes(), noise(64, 32, 2).tobytes()
both_runtimes = pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
needs_their_sender = pytest.mark.skipif(
    sys.version_info < (3, 11), reason="python-led-ddp calls asyncio's sock_sendto()"
)


def counts(receiver):
    return {name: getattr(receiver, name) for name in COUNTERS if getattr(receiver, name)}


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind((HOME, 0))
        return udp.getsockname()[1]


def send(port, *datagrams):
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind((HOME, 0))
        for datagram in datagrams:
            udp.sendto(datagram, (HOME, port))


def their_sender(port, *frames, offset=0):
    """Send by python-led-ddp, with its defaults."""
    from ddp import ID, DDPConnection, PixelConfig

    async def write():
        sender = await DDPConnection.create(
            f"{HOME}:{port}", PixelConfig.default(), ID.DEFAULT, f"{HOME}:0"
        )
        for frame in frames:
            await sender.write_offset(frame, offset)
        await sender.close()

    asyncio.run(write())


def make_panel(width=16, height=8, **options):
    wiring = Hub75(rgb=RGB, **PINS)
    return Panel(HX5020, wiring, Layout(width, height, scan=height // 2), gamma=1, **options)


@needs_their_sender
@pytest.mark.parametrize("runtime", ["micropython", "circuitpython", "blinka"])
def test_another_senders_frame_reaches_the_leds(runtime):
    picture, port = noise(32, 16), free_port()  # two packets
    with Simulator(runtime) as sim:
        leds = sim.attach(plain_panel(32, 16, 8))
        panel = make_panel(32, 16, depth=3, auto_refresh=runtime != "blinka")
        with Receiver(panel, address=HOME, port=port) as receiver:
            assert receiver.update() is False
            their_sender(port, picture.tobytes())
            assert receiver.update() is True
            assert_levels(watch(sim, panel, leds), on_wire(picture, 3))
            picture[1, 2] = 255, 0, 255
            their_sender(port, picture[1, 2].tobytes(), offset=3 * 34)
            assert receiver.update()
            assert counts(receiver) == {"packets": 3, "frames": 2, "partial": 1}
        assert_levels(watch(sim, panel, leds), on_wire(picture, 3))


@both_runtimes
def test_the_leds_keep_a_frame_until_the_next_is_pushed(runtime):
    first, second, port = noise(16, 8, 1), noise(16, 8, 2), free_port()
    with Simulator(runtime) as sim:
        leds, panel = sim.attach(plain_panel()), make_panel(depth=4)
        receiver = Receiver(panel, address=HOME, port=port)
        send(port, *packets(first, 100), *packets(second, 100, last=0))
        assert [receiver.update() for _ in range(2)] == [True, False]
        assert_levels(watch(sim, panel, leds), on_wire(first, 4))
        send(port, packet(flags=PUSH, type=0x80))
        assert receiver.update()
        assert_levels(watch(sim, panel, leds), on_wire(second, 4))


@both_runtimes
def test_a_port_is_held_until_deinit(runtime):
    place = {"address": HOME, "port": free_port()}
    with Simulator(runtime):
        panel = make_panel()
        first = Receiver(panel, **place)
        with pytest.raises(OSError, match=f"port {place['port']} .*in use.* set port="):
            Receiver(panel, **place)
        first.deinit()
        first.deinit()
        with pytest.raises(ValueError, match="deinit"):
            first.update()
        Receiver(panel, **place)
        ledsink.deinit_all()
        Receiver(make_panel(), **place)


@needs_micropython
@needs_their_sender
def test_a_real_micropython_allocates_nothing():
    port, environment = free_port(), os.environ | {"MICROPYPATH": str(ROOT / "lib")}
    command = MICROPYTHON, ROOT / "host_tests/ddp_on_micropython.py", str(port)
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen(command, env=environment, text=True, bufsize=1, **pipes) as board:

        def update():
            print(file=board.stdin)
            numbers = dict(zip(COUNTERS, map(int, board.stdout.readline().split()), strict=True))
            return {k: n for k, n in numbers.items() if n}, bytes.fromhex(board.stdout.readline())

        assert board.stdout.readline() == "listening\n"
        assert update() == ({}, bytes(6144))
        their_sender(port, FRAME)
        assert update() == ({"packets": 5, "frames": 1}, FRAME)
        their_sender(port, FRAME, FRAME, OTHER_FRAME)
        assert update() == ({"packets": 20, "frames": 2, "skipped": 2}, OTHER_FRAME)
        junk = packet(bytes(900), 0, PUSH)[:500], packet(b"abc", 2**32 - 1, PUSH), b"\1\0" * 300
        send(port, *[packet(flags=QUERY, id=251)] * 60, *junk, *packets(FRAME, last=0))
        numbers, shown = update()
        assert (numbers["bad"], numbers["ignored"], shown) == (1, 60, OTHER_FRAME)
        assert numbers["floods"]
        send(port, packet(flags=PUSH))
        assert update()[1] == FRAME
    assert board.returncode == 0


@pytest.fixture
def no_sockets(monkeypatch):
    monkeypatch.setattr(socket.socket, "__init__", lambda *_: pytest.fail("a socket was opened"))


@pytest.mark.parametrize(
    "runtime, board",
    [("micropython", "Pico W"), ("circuitpython", "Pico W"), ("micropython", "ESP32-S3")],
)
def test_the_example_shows_what_is_delivered(runtime, board, no_sockets):
    picture, seen = (noise(64, 32) > 127).astype("u1") * 255, []
    with Simulator(runtime, board) as sim:
        # An empty datagram ends an ESP32's reading, unless the receiver revives it.
        for i, datagram in enumerate((b"", b"junk", *packets(picture))):
            sim.deliver(4048, datagram, 0.08 + 0.003 * i)
        for seconds in (0.12, 0.15):
            sim._clock.alarm(1e9 * seconds, lambda: seen.append(sim.devices[0].light()))
        sim.run(ROOT / "examples/ddp.py", 0.16)
        assert ((seen[1] > seen[0]) == (picture > 0)).all()
        assert sim.devices[0].dark


class Udp:
    """A socket that is filled by hand."""

    def __init__(self):
        self.waiting, self.closed = deque(), False

    def bind(self, address):
        pass

    settimeout = bind

    def close(self):
        self.closed = True


class PoolUdp(Udp):
    def recv_into(self, buffer):
        if not self.waiting:
            raise OSError(11)
        data = self.waiting.popleft()[: len(buffer)]
        buffer[: len(data)] = data
        return len(data)


class StreamUdp(Udp):
    """As MicroPython's py/stream.c reads."""

    def readinto(self, buffer):
        done = 0
        while done < len(buffer):
            if not self.waiting:
                return done or None
            data = self.waiting.popleft()[: len(buffer) - done]
            if not data:
                break
            buffer[done : done + len(data)] = data
            done += len(data)
        return done


def pool_of(udp):
    return SimpleNamespace(
        AF_INET=2, SOCK_DGRAM=2, socket=lambda *_: udp, getaddrinfo=lambda *a: [(a[:2],)]
    )


class Rig:
    """A receiver, its socket, and a 64x32 panel that lists what it is given."""

    width, height = 64, 32

    def __init__(self, udp, **options):
        self.udp, self.shown = udp, []
        self.receiver = Receiver(self, pool=pool_of(udp), **options)

    def show_rgb888(self, frame):
        self.shown.append(bytes(frame))

    def feed(self, *datagrams):
        """Return the frames that these bring."""
        self.udp.waiting += datagrams
        before, floods = len(self.shown), -1
        while floods != self.receiver.floods:
            floods = self.receiver.floods
            self.receiver.update()
        return self.shown[before:]


@pytest.fixture(params=["micropython", "circuitpython"])
def rig(request):
    kind = StreamUdp if request.param == "micropython" else PoolUdp
    with Simulator(request.param):
        yield lambda **options: Rig(kind(), **options)


SENDERS = {
    "xLights": packets(FRAME, type=0, sequence=15),
    "xLights, synchronised": [*packets(FRAME, 1410, last=0, type=1), packet(flags=PUSH, type=0x80)],
    "WLED and LedFx": packets(FRAME, type=0x0B, sequence=7),
    "with timecodes, to all": packets(FRAME, flags=TIMECODE, id=255),
    "splitting pixels": packets(FRAME, 1000),
}


@pytest.mark.parametrize("sender", SENDERS)
def test_each_senders_habits(rig, sender):
    rig = rig()
    for _ in range(2):
        assert rig.feed(*SENDERS[sender][:-1]) == []
        assert rig.feed(SENDERS[sender][-1]) == [FRAME]
    assert counts(rig.receiver) == {"packets": 2 * len(SENDERS[sender]), "frames": 2}


def test_a_sender_that_never_pushes(rig):
    strict, lenient, unpushed = rig(), rig(wait_for_push=False), packets(FRAME, last=0)
    assert strict.feed(*unpushed) + strict.feed(*unpushed) == []
    assert lenient.feed(*unpushed[:-1]) == []
    assert lenient.feed(unpushed[-1]) == [FRAME]
    assert lenient.feed(*packets(OTHER_FRAME), packet(flags=PUSH)) == [OTHER_FRAME]


def test_each_board_of_a_wall_takes_its_part_at_the_same_push(rig):
    boards = [rig(offset=2048 * i) for i in range(3)]
    *data, last = packets(FRAME + OTHER_FRAME + FRAME[::-1] + bytes(3000))
    assert [board.feed(each) for board in boards for each in data] == [[]] * 3 * len(data)
    assert [board.feed(last) for board in boards] == [[FRAME], [OTHER_FRAME], [FRAME[::-1]]]
    assert not any(board.receiver.partial or board.receiver.bad for board in boards)


DROPPED = {
    "bad": [
        b"",
        b"A",
        packet(flags=PUSH)[:9],
        packet(flags=PUSH | TIMECODE)[:12],
        b"\x81" + packet(b"abc")[1:],
        b"\x01" + packet(b"abc")[1:],
        packet(b"abc", 0, PUSH, length=4),
        packet(b"abc", 0, PUSH, length=2),
        packet(b"abc", 0, PUSH, length=65535),
        packet(b"abc", 2**32 - 1, PUSH),
        packet(bytes(9000), 0, PUSH),
    ],
    "ignored": [
        packet(flags=QUERY, id=251),
        packet(flags=QUERY | PUSH, length=100),
        packet(b"{}", 0, REPLY | QUERY | PUSH),
        packet(b"name", 0, STORAGE | PUSH),
        packet(b"{}", 0, PUSH, id=246),
        packet(b"abc", 0, PUSH, id=2),
        *(packet(bytes(12), 0, PUSH, type=type) for type in (0x1B, 0x0C, 0x13, 0x23, 0x8B)),
        packet(b"abc", 6144),
    ],
}


@pytest.mark.parametrize("counter", DROPPED)
def test_what_is_dropped_is_counted_and_changes_nothing(rig, counter):
    rig = rig()
    rig.feed(*packets(FRAME, last=0))
    for count, datagram in enumerate(DROPPED[counter], 1):
        assert rig.feed(datagram) == []
        assert counts(rig.receiver) == {"packets": 5, counter: count}
    assert rig.feed(packet(flags=PUSH)) == [FRAME]


def test_a_push_with_no_new_pixels_leaves_the_panel_alone(rig):
    rig = rig()
    assert rig.feed(packet(flags=PUSH)) == []
    assert rig.feed(*packets(FRAME), packet(flags=PUSH)) + rig.feed(packet(flags=PUSH)) == [FRAME]


@pytest.mark.parametrize(
    "datagram", [b"", b"junk" * 9, packet(b"abc", 0, PUSH), b"\1\0" * 700], ids=len
)
def test_a_flood_holds_no_update_up_and_passes(rig, datagram):
    rig = rig()
    rig.udp.waiting += [datagram] * 100_000
    for _ in range(3):
        assert rig.receiver.update() == (datagram[:1] == b"A")
    assert rig.receiver.floods == 3
    assert sum(counts(rig.receiver).get(n, 0) for n in ("packets", "bad", "ignored")) <= 3 * 44
    rig.udp.waiting.clear()
    rig.feed()
    assert rig.feed(*packets(FRAME)) == [FRAME]


def test_counters_wrap_before_they_would_allocate(rig):
    rig = rig()
    rig.receiver.packets = 2**29 - 1
    rig.feed(packet(b"abc"))
    assert rig.receiver.packets == 0


def picture(rng):
    """Noise, or bytes that look much like headers."""
    if rng.random() < 0.5:
        return rng.randbytes(6144)
    return bytes(rng.choices((0, 0, 1, 0x0B, 0x40, 0x41), k=6144))


def pieces(rng, frame, offset):
    """Return a frame in packets of any size, some twice, in any order, with no push."""
    at, found = 0, []
    while at < len(frame):
        size = rng.choice((rng.randint(1, 40), rng.randint(1, 1440)))
        flags, sequence = rng.choice((0, TIMECODE)), rng.randrange(16)
        found.append(packet(frame[at : at + size], offset + at, flags, sequence=sequence))
        at += size
    found += rng.sample(found, 2)
    rng.shuffle(found)
    return found


def in_bursts(rng, rig, datagrams):
    """Feed no more at a time than a Pico W holds."""
    shown = []
    while datagrams:
        count = rng.randint(1, 4)
        shown += rig.feed(*datagrams[:count])
        datagrams = datagrams[count:]
    return shown


def test_frames_come_whole_however_they_are_cut_and_ordered(rig):
    for seed in range(40):
        rng = random.Random(seed)
        before = rng.randrange(1000)
        board = rig(offset=before)
        for _ in range(3):
            frame = picture(rng)
            stream = rng.randbytes(3 * before) + frame + rng.randbytes(rng.randrange(2000))
            assert in_bursts(rng, board, pieces(rng, stream, 0)) == [], seed
            assert board.feed(packet(flags=PUSH)) == [frame], seed
        assert not board.receiver.bad + board.receiver.partial, seed


def test_no_damaged_packet_reaches_a_frame_or_costs_a_good_one(rig):
    for seed in range(150):
        rng, board = random.Random(seed), rig()
        frame, datagrams = picture(rng), []
        for good in pieces(rng, frame, 0):
            if rng.random() < 0.3:
                wrong = packet(b"\xee" * 1440, rng.randrange(4000), PUSH)
                cut, junk = wrong[: rng.randrange(1450)], rng.randbytes(rng.randrange(1472))
                datagrams.append(rng.choice((cut, junk)))
            datagrams.append(good)
        assert in_bursts(rng, board, datagrams) == [], seed
        assert board.feed(packet(flags=PUSH)) == [frame], seed


def test_a_frame_is_found_behind_damage(rig):
    for damage in (b"junk", packets(OTHER_FRAME)[0][:700], b"\1\0" * 99):
        assert rig().feed(damage, *packets(FRAME)) == [FRAME]


def test_a_packet_that_overflows_the_buffer_is_not_shown_in_part():
    with Simulator("micropython"):
        rig = Rig(StreamUdp())
        rig.feed(*packets(FRAME), *packets(OTHER_FRAME))
        assert rig.shown == [FRAME[:1440] + OTHER_FRAME[1440:]]
        assert (rig.receiver.bad, rig.receiver.partial) == (1, 1)


def test_random_headers_raise_nothing(rig):
    rng, board = random.Random(0), rig(offset=100)
    for _ in range(3000):
        datagram = bytearray(packet(rng.randbytes(rng.randrange(60)), rng.randrange(7000), PUSH))
        for _ in range(rng.randrange(3)):
            datagram[rng.randrange(10)] = rng.randrange(256)
        board.udp.waiting.append(datagram)
        if rng.random() < 0.3:
            board.receiver.update()
    assert {len(frame) for frame in board.shown} == {6144}
    assert board.receiver.bad and board.receiver.ignored


@pytest.mark.parametrize(
    "options, error, words",
    [
        ({"port": 0}, ValueError, "port=0"),
        ({"port": "4048"}, ValueError, "port='4048'"),
        ({"offset": -1}, ValueError, "offset=-1"),
        ({"offset": 2**23}, ValueError, "offset=8388608"),
        ({"address": (HOME, 4048)}, TypeError, "Use a string"),
    ],
)
def test_mistakes_are_named(rig, options, error, words):
    with pytest.raises(error, match=words):
        rig(**options)


@both_runtimes
def test_a_failure_is_named_and_leaves_no_socket(runtime, monkeypatch):
    def fail(error):
        def raising(*_):
            raise error

        return raising

    with Simulator(runtime):
        with pytest.raises(TypeError, match="Pass a Panel"):
            Receiver(None)
        foreign, starved = Udp(), Udp()
        foreign.bind = fail(OSError(99, "no such address"))
        with pytest.raises(OSError, match="this board's own"):
            Rig(foreign, address="192.0.2.7")
        monkeypatch.setattr("ledsink.ddp.Frames", fail(MemoryError()))
        with pytest.raises(MemoryError, match="two frames of 6144 bytes"):
            Rig(starved)
        assert foreign.closed and starved.closed


@pytest.mark.filterwarnings("ignore:dropping")
@pytest.mark.parametrize(
    "stray", [b"\0", b"M-SEARCH * HTTP/1.1", b"\1\0" * 30, packet(bytes(90))[:40]]
)
@pytest.mark.parametrize("place", range(6))
@pytest.mark.parametrize("id", [1, 255])
def test_a_stray_packet_costs_no_frame(rig, stray, place, id):
    rig, good = rig(), packets(FRAME, id=id)
    datagrams = [*good[:place], stray, *good[place:]]
    assert rig.feed(*datagrams[:4]) + rig.feed(*datagrams[4:]) == [FRAME]
    assert rig.feed(*packets(OTHER_FRAME)[:4]) + rig.feed(packets(OTHER_FRAME)[4]) == [OTHER_FRAME]


@pytest.mark.parametrize(
    "datagrams, words",
    [
        ([b"junk"], "not DDP"),
        ([packet(bytes(12), 0, PUSH, type=0x1B)], "Set the sender to RGB"),
        ([packet(b"abc", 6144)], "offset="),
        ([packet(b"abc", 0, PUSH)], "lack pixels"),
        (packets(FRAME)[:4], "lose their last packets"),
        (packets(FRAME, last=0), "wait_for_push=False"),
    ],
)
def test_what_is_dropped_is_said_once(rig, datagrams, words):
    rig = rig()
    with pytest.warns(UserWarning, match=words) as said:
        for _ in range(6):
            for datagram in datagrams:
                rig.feed(datagram)
    assert len(said) == 1


STREAM = """
from ledsink import HX5020, Hub75, Layout, Panel
from ledsink.ddp import Receiver

wiring = Hub75(rgb=(0, 1, 2, 3, 4, 5), address=(6, 7, 8, 9), clk=11, le=12, oe=13)
panel = Panel(HX5020, wiring, Layout(64, 32, scan=16), depth=1)
receiver = Receiver(panel)
for _ in range(30):
    receiver.update()
    panel.sleep(0.05)
"""


@pytest.mark.filterwarnings("ignore:DDP frames lose")
@pytest.mark.parametrize("gap, pixels", [(0.0004, 2048), (0, 4 * 480)])
def test_a_stream_gets_through_a_pico_ws_queue(gap, pixels, tmp_path):
    """A burst overflows it, and then the frame is shown without its last packet."""
    (tmp_path / "sign.py").write_text(STREAM)
    with Simulator(board="Pico W") as sim:
        for frame in range(3):
            for i, datagram in enumerate(packets(b"\xff\0\0" * 2048)):
                sim.deliver(4048, datagram, 0.11 + 0.1 * frame + gap * i)
        assert sim.run(tmp_path / "sign.py", 3)["receiver"].frames == 3
        assert (sim.look(sim.devices[0], 0.02) > 0).sum() == pixels
        assert any("holds only 4" in note for note in sim.notes) == (not gap)


def test_a_ctrl_c_within_the_sockets_callback_comes_out_of_update():
    with Simulator(board="Pico W"):
        udp, callbacks = StreamUdp(), []
        udp.setsockopt = lambda level, option, callback: callbacks.append(callback)
        rig = Rig(udp)
        with mock.patch.object(udp, "readinto", side_effect=KeyboardInterrupt):
            callbacks[0](udp)
        with pytest.raises(KeyboardInterrupt):
            rig.receiver.update()
        assert rig.feed(*packets(FRAME)) == [FRAME]
