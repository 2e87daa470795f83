"""displayio's Group and TileGrid."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .bitmaps import Bitmap
from .checks import fixed, instance, integer, place, whole
from .files import OnDiskBitmap
from .shaders import CLEAR, shader


class Layer:
    """What a group holds. Like a native object, it takes no attributes but its own."""

    __slots__ = ("_sim_hidden", "_sim_in_group", "_sim_x", "_sim_y")
    x, y = whole("x"), whole("y")
    hidden = property(
        lambda self: self._sim_hidden, lambda self, value: setattr(self, "_sim_hidden", bool(value))
    )

    def __init__(self, x: int, y: int) -> None:
        self._sim_x, self._sim_y = integer("x", x), integer("y", y)
        self._sim_hidden = self._sim_in_group = False

    def _sim_paint(self, xs: Any, ys: Any, colours: Any) -> None:
        """Paint over the colours of these points, which are in the parent's coordinates."""
        if not self._sim_hidden:
            self._sim_draw(xs - self._sim_x, ys - self._sim_y, colours)

    def _sim_draw(self, xs: Any, ys: Any, colours: Any) -> None:
        raise NotImplementedError


class Shaded(Layer):
    __slots__ = ("_sim_shader",)
    pixel_shader = property(
        lambda self: self._sim_shader,
        lambda self, value: setattr(self, "_sim_shader", shader(value)),
    )

    def _sim_put(self, inside: Any, values: Any, colours: Any) -> None:
        shades = self.pixel_shader._sim_shade(values)
        colours[inside] = np.where(shades == CLEAR, colours[inside], shades)


class Group(Layer):
    __slots__ = ("_sim_layers", "_sim_scale")
    scale = whole("scale", 1)

    def __init__(self, *, scale: int = 1, x: int = 0, y: int = 0) -> None:
        super().__init__(x, y)
        self._sim_scale = integer("scale", scale, 1)
        self._sim_layers: list[Layer] = []

    @staticmethod
    def _sim_adopt(layer: Any) -> Layer:
        if not isinstance(layer, Layer):
            raise ValueError("Layer must be a Group or TileGrid subclass")
        if layer._sim_in_group:
            raise ValueError("Layer already in a group")
        layer._sim_in_group = True
        return layer

    def append(self, layer: Layer, /) -> None:
        self._sim_layers.append(self._sim_adopt(layer))

    def insert(self, index: int, layer: Layer, /) -> None:
        if not -len(self._sim_layers) <= index <= len(self._sim_layers):
            raise IndexError("Group index out of range")
        self._sim_layers.insert(index, self._sim_adopt(layer))

    def index(self, layer: Layer, /) -> int:
        if layer not in self._sim_layers:
            raise ValueError("object not in sequence")
        return self._sim_layers.index(layer)

    def pop(self, i: int = -1) -> Layer:
        layer = self._sim_layers.pop(i)
        layer._sim_in_group = False
        return layer

    def remove(self, layer: Layer, /) -> None:
        Group.pop(self, Group.index(self, layer))

    def sort(self, *, key: Any = None, reverse: bool = False) -> None:
        self._sim_layers.sort(key=key, reverse=reverse)

    def __len__(self) -> int:
        return len(self._sim_layers)

    def __iter__(self) -> Iterator[Layer]:
        return iter(self._sim_layers)

    def __getitem__(self, index: int) -> Layer:
        if isinstance(index, slice):
            raise NotImplementedError("Slices not supported")
        return self._sim_layers[index]

    def __setitem__(self, index: int, layer: Layer) -> None:
        old = Group.__getitem__(self, index)
        self._sim_layers[index] = self._sim_adopt(layer)
        old._sim_in_group = False

    def __delitem__(self, index: int) -> None:
        Group.pop(self, index)

    def _sim_draw(self, xs: Any, ys: Any, colours: Any) -> None:
        xs, ys = xs // self._sim_scale, ys // self._sim_scale
        for layer in self._sim_layers:
            layer._sim_paint(xs, ys, colours)


class TileGrid(Shaded):
    __slots__ = (
        "_sim_bitmap",
        "_sim_tile_height",
        "_sim_tile_width",
        "_sim_tiles",
        "flip_x",
        "flip_y",
        "transpose_xy",
    )
    tile_width, tile_height = fixed("tile_width"), fixed("tile_height")
    width = property(lambda self: self._sim_tiles.shape[1])
    height = property(lambda self: self._sim_tiles.shape[0])

    def __init__(
        self,
        bitmap: Any,
        *,
        pixel_shader: Any,
        width: int = 1,
        height: int = 1,
        tile_width: int = 0,
        tile_height: int = 0,
        default_tile: int = 0,
        x: int = 0,
        y: int = 0,
    ) -> None:
        super().__init__(x, y)
        self._sim_bitmap = instance("bitmap", bitmap, Bitmap, OnDiskBitmap)
        self._sim_shader = shader(pixel_shader)
        self._sim_tile_width = integer("tile_width", tile_width, 0) or bitmap.width
        self._sim_tile_height = integer("tile_height", tile_height, 0) or bitmap.height
        if bitmap.width % (self._sim_tile_width or 1):
            raise ValueError("Tile width must exactly divide bitmap width")
        if bitmap.height % (self._sim_tile_height or 1):
            raise ValueError("Tile height must exactly divide bitmap height")
        shape = integer("height", height, 0), integer("width", width, 0)
        self._sim_tiles = np.full(shape, integer("default_tile", default_tile, 0, 65535))
        self.flip_x = self.flip_y = self.transpose_xy = False

    @property
    def bitmap(self) -> Any:
        return self._sim_bitmap

    @bitmap.setter
    def bitmap(self, bitmap: Any) -> None:
        old, new = self._sim_bitmap, instance("bitmap", bitmap, Bitmap, OnDiskBitmap)
        if (new.width, new.height) != (old.width, old.height):
            raise ValueError("New bitmap must be same size as old bitmap")
        self._sim_bitmap = new

    def contains(self, touch_tuple: tuple[int, int, int]) -> bool:
        x, y = touch_tuple[0] - self._sim_x, touch_tuple[1] - self._sim_y
        return 0 <= x < self.width * self.tile_width and 0 <= y < self.height * self.tile_height

    def __getitem__(self, index: Any) -> int:
        return int(self._sim_tiles[place(index, *self._sim_tiles.shape[::-1])[::-1]])

    def __setitem__(self, index: Any, tile: int) -> None:
        bitmap = self._sim_bitmap
        count = bitmap.width // self._sim_tile_width * (bitmap.height // self._sim_tile_height)
        at = place(index, *self._sim_tiles.shape[::-1])[::-1]
        self._sim_tiles[at] = integer("tile", tile, 0, count - 1)

    def _sim_draw(self, xs: Any, ys: Any, colours: Any) -> None:
        wide, high, grid = self._sim_tile_width, self._sim_tile_height, self._sim_bitmap._sim_grid()
        height, width = self._sim_tiles.shape[0] * high, self._sim_tiles.shape[1] * wide
        if self.transpose_xy:
            xs, ys = ys, xs
        inside = (xs >= 0) & (xs < width) & (ys >= 0) & (ys < height)
        if inside.any():
            xs = width - 1 - xs[inside] if self.flip_x else xs[inside]
            ys = height - 1 - ys[inside] if self.flip_y else ys[inside]
            row, column = np.divmod(self._sim_tiles[ys // high, xs // wide], grid.shape[1] // wide)
            values = grid[row * high + ys % high, column * wide + xs % wide]
            self._sim_put(inside, values.astype(np.int64), colours)
