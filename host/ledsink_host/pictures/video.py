"""Video, through PyAV, which is an extra."""

from __future__ import annotations

import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PIL import Image

from ..errors import UserError
from ..messages import warn
from . import formats
from .clip import MOST_FRAMES, MOST_VIDEO_WORK, Clip, Frames, Part, check_limits

if TYPE_CHECKING:
    from av import VideoCodecContext, VideoFrame, VideoStream
    from av.container import InputContainer

# FFmpeg draws any text file as a terminal would, and takes a file's name for its format.
_NO_VIDEO = "tty", "bin", "xbin", "adf", "idf", "image2"
_HDR_CURVES = 16, 18  # PQ and HLG
# By the signs in a display matrix, which says where x and y go.
_TURNS = {
    (0, 1, -1, 0): Image.Transpose.ROTATE_270,
    (-1, 0, 0, -1): Image.Transpose.ROTATE_180,
    (0, -1, 1, 0): Image.Transpose.ROTATE_90,
    (-1, 0, 0, 1): Image.Transpose.FLIP_LEFT_RIGHT,
    (1, 0, 0, -1): Image.Transpose.FLIP_TOP_BOTTOM,
    (0, 1, 1, 0): Image.Transpose.TRANSPOSE,
    (0, -1, -1, 0): Image.Transpose.TRANSVERSE,
}


def _picture(frame: VideoFrame, pixel_shape: float) -> Image.Image:
    """As a player shows it: with square pixels, and upright."""
    clear = any(component.is_alpha for component in frame.format.components)
    image = Image.fromarray(frame.to_ndarray(format="rgba" if clear else "rgb24"))
    if pixel_shape != 1:
        size = max(1, round(image.width * pixel_shape)), image.height
        image = image.resize(size, Image.Resampling.BILINEAR)
    if (matrix := frame.side_data.get("DISPLAYMATRIX")) is not None:
        a, b, c, d = ((n > 0) - (n < 0) for n in struct.unpack_from("=2i4x2i", bytes(matrix)))
        if (a, b, c, d) in _TURNS:
            image = image.transpose(_TURNS[a, b, c, d])
    return image


class _Video:
    def __init__(
        self, path: Path, container: InputContainer, stream: VideoStream, part: Part
    ) -> None:
        self._path, self._container, self._stream, self._part = path, container, stream, part
        self._rate = float(stream.average_rate or stream.guessed_rate or 25)
        self._tick = stream.time_base or Fraction(1, 1000)  # seconds
        self._origin = float((stream.start_time or 0) * self._tick)
        self._pixels = stream.width * stream.height
        self.lost_frames = False
        if stream.duration:
            seconds = float(stream.duration * self._tick)
        else:
            seconds = (container.duration or 0) / 1e6
        seconds = min(max(0, seconds - (part.start or 0)), part.seconds or math.inf)
        self.length = round(seconds * min(self._rate, part.fps or math.inf))  # 0 if none is stated
        check_limits(path, self._pixels, 1)
        self._check_limits(round(seconds * self._rate), self.length)

    def _check_limits(self, decoded: int, kept: int) -> None:
        if kept > MOST_FRAMES:
            raise UserError(
                f"{self._path} has over {MOST_FRAMES:,} frames. Take a part with --start and"
                " --seconds, or fewer frames with --fps."
            )
        if decoded * self._pixels > MOST_VIDEO_WORK:
            raise UserError(
                f"{self._path} is over a video's limit on pixels times frames, which is"
                f" {MOST_VIDEO_WORK:,}. Take a part with --start and --seconds."
            )

    def _decoded(self) -> Iterator[VideoFrame]:
        import av
        from av.error import InvalidDataError

        stream = self._stream
        decoder = stream.codec_context
        has_alpha = {key.lower(): value for key, value in stream.metadata.items()}.get("alpha_mode")
        if has_alpha == "1" and decoder.name in ("vp8", "vp9"):  # which only libvpx decodes
            name = "libvpx-vp9" if decoder.name == "vp9" else "libvpx"
            decoder = cast("VideoCodecContext", av.CodecContext.create(name, "r"))
        # Only these formats have an index. In others, a seek may land after the time asked for.
        if self._part.start and self._container.format.name.startswith(("mov", "matroska")):
            at = (self._origin + self._part.start) / self._tick
            self._container.seek(int(at), stream=stream)
        # An empty packet, which repeats a frame, would tell the decoder that the video has ended.
        packets = (packet for packet in self._container.demux(stream) if packet.size)
        for packet in chain(packets, [None]):
            try:
                yield from decoder.decode(packet)
            except InvalidDataError:  # as at the start of a recording off the air
                self.lost_frames = True

    def _starts(self) -> Iterator[tuple[VideoFrame, float]]:
        """Each frame with its start in milliseconds. Some files state none, or go backwards."""
        at, shift = None, 0.0
        for count, frame in enumerate(self._decoded(), 1):
            self._check_limits(count, 0)
            usual = 0 if at is None else at + 1000 / self._rate
            if frame.pts is None:
                at = usual
            else:
                stated = 1000 * (float(frame.pts * self._tick) - self._origin)
                if at is not None and stated + shift <= at:
                    shift = usual - stated
                at = stated + shift
            yield frame, at

    def __iter__(self) -> Frames:
        starts = self._starts()
        first = next(starts, None)
        if first is None:
            raise ValueError("no frame could be decoded")

        def timed() -> Iterator[tuple[VideoFrame, float]]:
            frame, at = first
            for following, then in starts:
                yield frame, then - at
                frame, at = following, then
            stated = 1000 * float((frame.duration or 0) * self._tick)
            yield frame, stated or 1000 / self._rate

        if self._stream.codec_context.color_trc in _HDR_CURVES:
            warn(f"{self._path} is HDR, so its colours come out pale. Export it as SDR.")
        shape = float(self._stream.sample_aspect_ratio or 1)
        selected = self._part.select(timed(), first[1] if self._part.start else 0)
        for count, (frame, ms) in enumerate(selected, 1):
            self._check_limits(0, count)
            yield _picture(frame, shape), ms


@contextmanager
def read(path: Path, part: Part) -> Iterator[Clip]:
    """Takes any file that is no picture, as FFmpeg knows more kinds of video than we do."""
    is_video = formats.kind_of(path) is formats.VIDEO
    try:
        import av
        from av.error import FFmpegError
        from av.stream import Disposition
    except ImportError:
        what = (
            "is a video, which needs" if is_video else "is no picture that we know. A video needs"
        )
        raise UserError(f"{path} {what} an extra. {formats.VIDEO.cure}") from None

    def refusal(error: Exception) -> UserError:
        if not is_video or formats.is_cut_off(path):
            return formats.refusal(path, None, None)
        return UserError(
            f"cannot decode {path} as a video ({getattr(error, 'strerror', error)})."
            " Export it as MP4 with H.264."
        )

    def frames(video: _Video) -> Frames:
        try:
            yield from video
        except (FFmpegError, ValueError) as error:
            raise refusal(error) from None
        if not part.ended_early and formats.is_cut_off(path):
            warn(f"{path} is cut off before its end, and so is the result.")
        elif video.lost_frames:
            warn(f"some frames of {path} could not be decoded, and are left out.")

    with open(path, "rb") as file:
        try:  # with no protocol, a playlist cannot make FFmpeg open other files or addresses
            options = {"protocol_whitelist": "none"}
            container = av.open(file, "r", container_options=options, metadata_errors="replace")
        except (FFmpegError, OSError, ValueError) as error:
            raise refusal(error) from None
        with container:
            if container.format.name in _NO_VIDEO:
                raise formats.refusal(path, None, None)
            cover = Disposition.attached_pic
            streams = [each for each in container.streams.video if not each.disposition & cover]
            if not streams and container.streams.audio:
                raise UserError(f"{path} has sound, but no picture. Name a video.")
            if not streams or not streams[0].codec_context:
                raise refusal(ValueError("it has no stream that FFmpeg can decode"))
            video = _Video(path, container, streams[0], part)
            yield Clip(frames(video), video.length or None, 0)
