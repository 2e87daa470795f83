"""Picture files, read as a viewer shows them."""

import warnings
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from PIL import EpsImagePlugin, Image, ImageFile, PngImagePlugin, UnidentifiedImageError

from ..errors import UserError
from ..messages import warn
from . import bmp, formats, video
from .clip import MOST_FRAMES, MOST_PIXELS, Clip, Frames, Part, check_limits, too_many_pixels
from .gif import Gif
from .modes import as_seen
from .png import Png

# In other formats, what Pillow calls frames are pages, layers, sizes or a camera's extra views.
_ANIMATED, _PAGED = ("WEBP", "AVIF", "FLI"), ("TIFF", "DCX", "SPIDER", "IM", "MIC")


@contextmanager
def _decoding(path: Path, name: str | None = None) -> Iterator[None]:
    """Hold Pillow to our limits. Its decoders raise errors of any class."""
    before = Image.MAX_IMAGE_PIXELS, PngImagePlugin.MAX_TEXT_CHUNK
    Image.MAX_IMAGE_PIXELS = MOST_PIXELS // 2  # it stops at twice that
    PngImagePlugin.MAX_TEXT_CHUNK = PngImagePlugin.MAX_TEXT_MEMORY  # editors store long histories
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (UserError, PermissionError):
        raise
    except Image.DecompressionBombError:
        raise too_many_pixels(path) from None
    except UnidentifiedImageError:
        raise formats.refusal(path, name, None) from None
    except Exception as error:
        raise formats.refusal(path, name, error) from None
    finally:
        Image.MAX_IMAGE_PIXELS, PngImagePlugin.MAX_TEXT_CHUNK = before


def _add_heic_reader(path: Path) -> None:
    try:
        import pillow_heif
    except ImportError:
        raise UserError(
            f"{path} is a HEIC picture, which needs an extra. {formats.HEIC.cure}"
        ) from None
    pillow_heif.register_heif_opener()  # pyright: ignore[reportPrivateImportUsage]


def _open_bmp(path: Path, closing: ExitStack) -> Image.Image:
    try:
        image = closing.enter_context(Image.open(path, formats=["BMP"]))
        image.load()
    except (OSError, ValueError):
        if not (image := bmp.decode(path)):
            raise
    return image


def _check_decoder(path: Path, image: Image.Image) -> None:
    """Pillow knows some formats only by name, or draws them with another program."""
    if image.format == "EPS" and not EpsImagePlugin.has_ghostscript():
        raise UserError(
            f"{path} is PostScript, which Pillow draws by running Ghostscript. Install that, or"
            " export the picture as PNG."
        )
    if image.format == "EPS":
        warn(f"{path} is PostScript, so Ghostscript is run to draw it.")
    drawn_by_windows = image.format == "WMF" and hasattr(Image.core, "drawwmf")
    if isinstance(image, ImageFile.StubImageFile) and not drawn_by_windows:
        raise ValueError("Pillow knows the format, but has no decoder for it on this computer")


def _each(image: Image.Image, count: int) -> Frames:
    for number in range(count):
        if number:
            image.seek(number)
        yield as_seen(image), image.info.get("duration", 0)


def _by_pillow(path: Path, image: Image.Image) -> Clip:
    _check_decoder(path, image)
    count = getattr(image, "n_frames", 1) if image.format in _ANIMATED else 1
    check_limits(path, image.width * image.height, count)
    if image.format in _PAGED and getattr(image, "is_animated", False):
        warn(f"{path} has several pages, and only the first is used.")
    return Clip(_each(image, count), count, image.info.get("loop", 0))


def _open(path: Path, name: str | None, closing: ExitStack) -> tuple[Clip, str | None]:
    """Also return the format's name."""
    if name == "GIF":
        gif = Gif(path.read_bytes(), MOST_FRAMES + 1)
        check_limits(path, gif.most_pixels, len(gif.frames))
        return Clip(iter(gif), len(gif.frames), gif.plays), name
    if name == "PNG":
        png = Png(path.read_bytes())
        check_limits(path, png.size[0] * png.size[1], len(png.frames))
        return Clip(iter(png), len(png.frames), png.plays), name
    if name == "HEIC":
        _add_heic_reader(path)
    image = _open_bmp(path, closing) if name == "BMP" else closing.enter_context(Image.open(path))
    with _decoding(path, image.format):
        return _by_pillow(path, image), image.format


def _pillow_knows(path: Path) -> bool:
    with _decoding(path):
        try:
            with Image.open(path) as image:
                return image.format != "MPEG"  # of which it reads only the size
        except UnidentifiedImageError:
            return False


@contextmanager
def read(path: Path, part: Part) -> Iterator[Clip]:
    """Open a picture, an animation or a video. A still picture ignores `part`."""
    if not path.is_file():
        what = f"{path} is no file" if path.exists() else f"there is no file {path}"
        raise UserError(f"{what}. Check its name and folder.")
    if not path.stat().st_size:
        raise UserError(f"{path} is empty. Fetch or save it again.")
    kind = formats.kind_of(path)
    if kind is formats.VIDEO or not kind and not _pillow_knows(path):
        with video.read(path, part) as clip:
            yield clip
        return
    with ExitStack() as closing:
        with _decoding(path):
            clip, name = _open(path, kind.name if kind else None, closing)
        still = clip.length == 1

        def timed() -> Generator[tuple[Image.Image, float], None, None]:
            with _decoding(path, name):
                for frame, ms in clip.frames:  # browsers slow the shortest delays down
                    yield frame, 1000 if still else ms if ms > 10 else 100

        frames = timed()
        closing.callback(frames.close)
        if still:
            yield Clip(frames, 1, 0)
        else:
            length = clip.length if part == Part() else None
            yield Clip(part.select(frames), length, min(clip.plays, 65535))
