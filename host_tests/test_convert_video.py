"""`ledsink convert` on video."""

import sys
from pathlib import Path

import av
import numpy as np
import pytest
from converting import BLUE, GREEN, RED, convert, refusal

from ledsink_host.pictures import video

pytestmark = pytest.mark.usefixtures("installed")


def film(name, codec="mpeg4", rotation=0):
    """Two seconds at 25 frames a second. The left is red and then blue, and the right is green."""
    with av.open(name, "w") as container:
        stream = container.add_stream(codec, rate=25, width=64, height=32)
        if rotation:
            stream.set_display_rotation(rotation)
        for number in range(50):
            pixels = np.full((32, 64, 3), GREEN, np.uint8)
            pixels[:, :32] = RED if number < 25 else BLUE
            container.mux(stream.encode(av.VideoFrame.from_ndarray(pixels, "rgb24")))
        container.mux(stream.encode())
    return name


def near(*pixels):
    return pytest.approx(np.array(pixels), abs=20)


@pytest.mark.parametrize(
    "name, codec",
    [("a.mp4", "h264"), ("a.webm", "libvpx"), ("a.avi", "mpeg4"), ("a.ts", "mpeg2video")],
)
def test_containers(name, codec, capsys):
    _, plays, delays, frames = convert(film(name, codec))
    assert (plays, delays) == (0, [40] * 50)
    assert (frames[24][0], frames[25][0]) == (near(RED, GREEN), near(BLUE, GREEN))
    assert "warning" not in capsys.readouterr().err


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.avi"])
def test_a_part(name):
    _, _, delays, frames = convert(
        film(name), "--start", "0:00.8", "--seconds", "0.6", "--fps", "5"
    )
    assert delays == [200] * 3
    assert np.array([frame[0, 0] for frame in frames]) == near(RED, BLUE, BLUE)


def test_a_phone_held_upright():
    assert convert(film("a.mp4", rotation=-90), size="1x2")[3][0][:, 0] == near(RED, GREEN)


def test_a_cut_off_video(capsys):
    for name in ("a.mp4", "a.mkv", "a.avi"):
        data = Path(film(name)).read_bytes()  # it is cut where its last frame starts
        Path(name).write_bytes(data[: data.rindex(b"\0\0\1\xb6")])
    assert "cut off" in refusal(capsys, "a.mp4")
    for name in ("a.mkv", "a.avi"):
        assert len(convert(name)[3]) < 50
        assert "cut off before its end, and so is the result" in capsys.readouterr().err


@pytest.mark.parametrize(
    "limit, value, words",
    [("MOST_VIDEO_WORK", 64 * 32 * 49, "pixels times frames"), ("MOST_FRAMES", 49, "49 frames")],
)
def test_a_part_brings_a_video_within_its_limits(limit, value, words, monkeypatch, capsys):
    monkeypatch.setattr(video, limit, value)
    assert words in refusal(capsys, film("a.mp4"))
    assert len(convert("a.mp4", "--seconds", "1")[3]) == 25


def test_a_frame_that_cannot_be_decoded_is_left_out(capsys):
    before, start, after = Path(film("a.mkv")).read_bytes().rpartition(b"\0\0\1\xb6")
    Path("a.mkv").write_bytes(before + bytes(len(start)) + after)
    assert len(convert("a.mkv")[3]) == 49
    assert "some frames of a.mkv could not be decoded" in capsys.readouterr().err


def test_a_start_after_the_end(capsys):
    assert "--start is after the last frame" in refusal(capsys, film("a.mp4"), "--start", "3")


def test_sound_alone(capsys):
    with av.open("a.wav", "w") as container:
        stream = container.add_stream("pcm_s16le", rate=8000, layout="mono")
        frame = av.AudioFrame.from_ndarray(np.zeros((1, 800), np.int16), layout="mono")
        frame.rate = 8000
        container.mux(stream.encode(frame))
    assert "sound, but no picture" in refusal(capsys, "a.wav")


def test_without_the_extra(monkeypatch, capsys):
    film("a.mp4")
    monkeypatch.setitem(sys.modules, "av", None)
    assert 'is a video, which needs an extra. Run `pip install ".[video]"`' in refusal(
        capsys, "a.mp4"
    )
