"""Picture files, read as a viewer shows them."""

import io
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageCms, ImageOps, UnidentifiedImageError

from ..errors import UserError
from .gif import Gif

MOST_PIXELS, MOST_FRAMES = 100_000_000, 10_000
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP", "TIFF")
Frames = Iterator[tuple[Image.Image, float]]  # each with its time in milliseconds


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    before, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, MOST_PIXELS // 2  # it stops at twice
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Image.DecompressionBombError:
        raise UserError(f"{path} has over 100 megapixels. Scale it down first.") from None
    except UnidentifiedImageError:
        raise UserError(
            f"{path} is no picture that we read. Save it as PNG, JPEG, BMP or GIF."
        ) from None
    except (OSError, ValueError, SyntaxError, EOFError, IndexError, struct.error) as error:
        raise UserError(f"{path} is cut off or damaged ({error}). Save it again.") from None
    finally:
        Image.MAX_IMAGE_PIXELS = before


def _to_rgba(image: Image.Image) -> Image.Image:
    profile, clear = image.info.get("icc_profile"), image.info.get("transparency")
    with suppress(SyntaxError, struct.error):  # a viewer ignores damaged EXIF data
        image = ImageOps.exif_transpose(image) or image
    if image.mode.startswith("I"):  # 16 bits of grey, which convert() would clip
        deep = np.asarray(image).astype(np.int64)
        both = np.dstack([(deep.clip(0, 65535) + 128) // 257, 255 * (deep != clear)])
        image = Image.fromarray(both.astype(np.uint8))
    rgba = image.convert("RGBA")
    with suppress(ImageCms.PyCMSError, OSError):  # and a damaged profile
        if profile:
            source = image if image.mode in ("CMYK", "L") else rgba.convert("RGB")
            srgb: Any = ImageCms.profileToProfile(
                source, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
            )
            srgb.putalpha(rgba.getchannel("A"))
            return srgb
    return rgba


def _each(image: Any, numbers: range) -> Frames:
    for number in numbers:
        image.seek(number)
        image.load()
        yield _to_rgba(image), image.info.get("duration", 0)


@contextmanager
def read(path: Path) -> Iterator[tuple[Frames, int]]:
    """Yield a file's frames as RGBA, and how often they play: 0 is for ever."""
    if not path.is_file():
        raise UserError(f"there is no file {path}. Check its name and folder.")
    with open(path, "rb") as file:
        with _reading(path):
            image: Any = Image.open(file, formats=_FORMATS)
            if image.format == "GIF":
                gif = Gif(path.read_bytes(), MOST_FRAMES + 1)
                frames, count, plays = iter(gif), len(gif.frames), gif.plays
            else:
                count = image.n_frames if image.format in ("PNG", "WEBP") else 1
                numbers = range(int(count > 1 and image.info.get("default_image", False)), count)
                frames, plays = _each(image, numbers), image.info.get("loop", 0)
        if count > MOST_FRAMES:
            raise UserError(f"{path} has over {MOST_FRAMES:,} frames. Shorten it first.")

        def timed() -> Frames:
            with _reading(path):
                for frame, ms in frames:  # browsers slow the shortest delays down
                    yield frame, 1000 if count == 1 else ms if ms > 10 else 100

        yield timed(), 0 if count == 1 else min(plays, 65535)


def fit(image: Image.Image, size: tuple[int, int], how: str, background: Any) -> Image.Image:
    """Return an RGB picture of a size. Enlarging keeps the pixels sharp."""
    flat = Image.new("RGB", image.size, background)
    flat.paste(image, mask=image)
    ratios = size[0] / image.width, size[1] / image.height
    if how != "stretch":
        ratios = ((min if how == "contain" else max)(ratios),) * 2
    method = Image.Resampling.NEAREST if min(ratios) >= 1 else Image.Resampling.BOX
    if how == "cover":
        return ImageOps.fit(flat, size, method)
    width, height = (max(1, round(side * ratios[i])) for i, side in enumerate(image.size))
    result = Image.new("RGB", size, background)
    result.paste(
        flat.resize((width, height), method), ((size[0] - width) // 2, (size[1] - height) // 2)
    )
    return result
