"""From any of Pillow's modes to sRGB, upright, as a viewer shows it."""

import io
import struct
from contextlib import suppress
from typing import Any

import numpy as np
from PIL import Image, ImageCms, ImageOps

from ..messages import warn

_TIFF_BITS, _TIFF_PHOTOMETRIC, _TIFF_WHITE_IS_ZERO = 258, 262, 0


def _black_and_white(image: Image.Image, values: np.ndarray) -> tuple[float, float]:
    """The values that stand for each. Formats with 32 bits a pixel do not say."""
    bits = getattr(image, "tag_v2", {}).get(_TIFF_BITS, (16,))[0]
    if image.mode.startswith("I;16") or image.mode == "I" and image.format in ("PNG", "PPM"):
        return 0, 2**bits - 1
    low, high = float(values.min(initial=0)), float(values.max(initial=0))
    for least, white in ((0, 1), (16, 255), (4095, 65535)):
        if low >= -0.05 * white and least <= high <= 1.05 * white:  # filters overshoot a little
            return 0, white
    warn(f"the picture states no white, so its values from {low:g} to {high:g} are spread out.")
    return low, high


def in_8_bits(image: Image.Image) -> Image.Image:
    """Scale deep grey, which convert() would clip. What is no number is clear."""
    if image.mode[0] not in "IF":
        return image
    values = np.asarray(image).astype(np.float32)
    opaque = np.isfinite(values) & (values != image.info.get("transparency", np.nan))
    black, white = _black_and_white(image, values[opaque])
    grey = np.rint((np.nan_to_num(values).clip(black, white) - black) * (255 / (white - black)))
    if getattr(image, "tag_v2", {}).get(_TIFF_PHOTOMETRIC) == _TIFF_WHITE_IS_ZERO:
        grey = 255 - grey
    return Image.fromarray(np.dstack([grey, 255 * opaque]).astype(np.uint8))


def as_seen(image: Image.Image) -> Image.Image:
    """Return an RGBA picture, or RGB if nothing can be clear."""
    image.load()
    profile = image.info.get("icc_profile")
    plain = in_8_bits(image)
    # A paletted picture inside an ICNS does not show its palette, which may hold alpha.
    may_be_clear = plain.mode == "P" or plain.has_transparency_data
    seen = plain.convert("RGBA" if may_be_clear else "RGB")
    with suppress(ImageCms.PyCMSError, OSError, TypeError):  # a viewer ignores a bad profile
        if profile:
            source = image if image.mode in ("CMYK", "L") else seen.convert("RGB")
            srgb: Any = ImageCms.profileToProfile(
                source, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
            )
            if seen.mode == "RGBA":
                srgb.putalpha(seen.getchannel("A"))
            seen = srgb
    seen.info = dict(image.info)
    seen.info.pop("transparency", None)
    with suppress(SyntaxError, ValueError, TypeError, struct.error):  # and bad EXIF data
        ImageOps.exif_transpose(seen, in_place=True)
    return seen
