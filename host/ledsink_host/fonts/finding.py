"""Finds a font by its path, its file's name or its family, or by the letters that it must have."""

import difflib
import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from ..errors import UserError
from ..messages import warn
from .faces import BUILT_IN, Face, best_size, faces_in, letters
from .folders import font_folders

_Test = Callable[[set[str]], bool]  # of the letters that a face has

_OUTLINES = re.compile(r"(?i)\.(ttf|otf|ttc|otc|otb|woff2?)$")
_BITMAPS = re.compile(r"(?i)\.(bdf|pcf)(\.gz)?$")
# What Linux, Windows and macOS bring, best first.
_GENERIC = {
    "sansserif": "DejaVu Sans, Noto Sans, Liberation Sans, Segoe UI, Arial, Helvetica",
    "serif": "DejaVu Serif, Noto Serif, Liberation Serif, Times New Roman, Times",
    "monospace": "DejaVu Sans Mono, Noto Sans Mono, Liberation Mono, Consolas, Menlo, Courier New",
}
_GENERIC |= {"sans": _GENERIC["sansserif"], "mono": _GENERIC["monospace"]}
_FOR_OTHER_SCRIPTS = (
    "Noto Sans CJK SC, Microsoft YaHei, PingFang SC, Hiragino Sans GB, WenQuanYi Micro Hei,"
    " Malgun Gothic, Apple SD Gothic Neo, Noto Color Emoji, Apple Color Emoji, Segoe UI Emoji"
)


def _key(name: str) -> str:
    """What is left of a name, however it is typed."""
    name = unicodedata.normalize("NFKC", name).casefold().replace("oblique", "italic")
    return re.sub(r"\b(regular|book|normal)\b|[\W_]", "", name)


def _files(ending: re.Pattern[str]) -> Iterator[Path]:
    for folder in font_folders():
        for root, folders, names in os.walk(folder):
            folders.sort()
            yield from (Path(root, name) for name in sorted(names) if ending.search(name))


def _installed(ending: re.Pattern[str]) -> list[Face]:
    found = []
    for path in _files(ending):
        with suppress(UserError, OSError):  # one bad font must not hide the others
            found += faces_in(path)
    return found


def _misfit(face: Face, size: int) -> int:
    """Outlines fit any size, and any bitmap that fits is better than one that is too tall."""
    if not face.sizes or face.is_colour:
        return 0
    spare = size - best_size(face.sizes, size)
    return spare if spare >= 0 else size - spare


def _named(name: str, faces: list[Face]) -> list[Face]:
    """The faces of a full name, or else of a family."""
    key = _key(name)
    exact = [face for face in faces if key in map(_key, face.full_names)]
    return exact or [face for face in faces if key in map(_key, face.families)]


def _by_file_name(name: str) -> Path | None:
    """With its ending or without. A match of case comes first, and then a TTF."""
    files = [
        (path, (path.name, ending.sub("", path.name)))
        for ending in (_OUTLINES, _BITMAPS)
        for path in _files(ending)
    ]
    for fold in (str, str.casefold):
        if paths := [path for path, names in files if fold(name) in map(fold, names)]:
            return min(paths, key=lambda path: path.suffix != ".ttf")
    return None


def _by_family(name: str, faces: list[Face], size: int, suits: _Test) -> Face | None:
    for each in (name, *_GENERIC.get(_key(name), name).split(", ")):
        if _key(each) and (found := _named(each, faces)):
            found.sort(key=lambda face: (face.unusual // 100, _misfit(face, size), face.unusual))
            suited = (face for face in found if not face.is_bitmap or suits(letters(face)))
            return next(suited, found[0])
    return None


def find(name: str, size: int, suits: _Test) -> Face:
    """Return the face that a user means.

    A family of bitmap fonts has a file for each size and encoding. Of those, it takes the nearest
    to `size` pixels whose letters suit.
    """
    path = Path(os.path.expanduser(name))
    if os.path.isfile(path):
        return faces_in(path)[0]._replace(name=name)
    if file := _by_file_name(path.name):
        if path.parent != Path():
            warn(f"there is no file {name}, so the installed {file} is used.")
        return faces_in(file)[0]._replace(name=name)
    faces = []
    for ending in (_OUTLINES, _BITMAPS):  # X11 has a thousand of the latter, which are slow to open
        faces += _installed(ending)
        if face := _by_family(name, faces, size, suits):
            return face
    known = {_key(each): each for face in faces for each in (face.name, *face.families)}
    close = [known[key] for key in difflib.get_close_matches(_key(name), known)]
    raise UserError(
        f"there is no font {name}. "
        + (f"Close to it: {', '.join(close)}. " if close else "")
        + "Name an installed family, or the path of a TTF, OTF, BDF or PCF file."
    )


def defaults(size: int) -> Iterator[tuple[Face, set[str]]]:
    """Yield the faces to try when none is named, best first, each with its letters."""
    yield BUILT_IN, letters(BUILT_IN)
    liked = [_key(name) for name in f"{_GENERIC['sans']}, {_FOR_OTHER_SCRIPTS}".split(", ")]

    def rank(face: Face) -> tuple[int, ...]:
        places = [liked.index(key) for key in map(_key, face.families) if key in liked]
        place = min(places, default=len(liked))
        return face.unusual // 100, place, _misfit(face, size), face.unusual

    for ending in (_OUTLINES, _BITMAPS):
        for face in sorted(_installed(ending), key=rank):
            # A last-resort font claims every letter, and draws a box for each.
            if not face.axes and "lastresort" not in _key(face.name):
                with suppress(UserError, OSError):
                    yield face, letters(face)
