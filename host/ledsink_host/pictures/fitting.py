"""Puts a picture of any size on a panel."""

from dataclasses import dataclass, field

from PIL import Image, ImageOps

from . import pixel_art
from .pixel_art import Art


@dataclass
class Fitter:
    """Fits frames, and notes which of its settings have mattered."""

    size: tuple[int, int]
    how: str  # contain, cover or stretch
    background: tuple[int, int, int]
    crisp: bool | None  # None: if the frame is enlarged, or is pixel art
    still: bool
    was_scaled: bool = field(default=False, init=False)
    had_other_shape: bool = field(default=False, init=False)
    showed_background: bool = field(default=False, init=False)
    lost_art_pixels: bool = field(default=False, init=False)

    def _flatten(self, image: Image.Image) -> Image.Image:
        if image.mode == "RGB":
            return image
        if image.getchannel("A").getextrema() == (255, 255):
            return image.convert("RGB")
        self.showed_background = True
        flat = Image.new("RGB", image.size, self.background)
        flat.paste(image, mask=image)
        return flat

    def _method(self, image: Image.Image, ratios: tuple[float, float]) -> Image.Resampling:
        enlarges, crisp = min(ratios) >= 1, self.crisp
        if crisp is None and not enlarges:
            art = pixel_art.detect(image, (1 / ratios[0], 1 / ratios[1]), noisy=self.still)
            self.lost_art_pixels |= art is Art.TOO_FINE
            crisp = art is not Art.NONE
        if crisp is False:
            return Image.Resampling.BICUBIC if enlarges else Image.Resampling.BOX
        return Image.Resampling.NEAREST

    def fit(self, image: Image.Image) -> Image.Image:
        """Return an RGB picture of the panel's size."""
        flat, size = self._flatten(image), self.size
        ratios = size[0] / image.width, size[1] / image.height
        self.had_other_shape |= ratios[0] != ratios[1]
        if self.how != "stretch":
            ratio = (min if self.how == "contain" else max)(ratios)
            ratios = ratio, ratio
        self.was_scaled |= ratios != (1, 1)
        method = self._method(flat, ratios)
        if self.how == "cover":
            return ImageOps.fit(flat, size, method)
        width, height = (max(1, round(side * ratios[i])) for i, side in enumerate(image.size))
        self.showed_background |= (width, height) != size
        result = Image.new("RGB", size, self.background)
        corner = (size[0] - width) // 2, (size[1] - height) // 2
        result.paste(flat.resize((width, height), method), corner)
        return result
