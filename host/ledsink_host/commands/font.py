"""Cut a font down to the letters wanted, as a PCF file that a board reads."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from .. import saved_text
from ..errors import UserError
from ..files import check_writable

_NAMED = {
    "all": "0-FFFE",
    "ascii": "20-7E",
    "latin": "20-7E,A0-17F,218-21B,2013-2014,2018-201E,2026,20AC",
    "greek": "370-3FF",
    "cyrillic": "400-4FF",
}


def _letter_set(text: str) -> set[str]:
    """Read a name, an encoding, or ranges of code points."""
    ranges = _NAMED.get(text.lower(), text).upper().replace("U+", "").replace("0X", "")
    ranges = ranges.replace(" ", "").replace("..", "-")
    if re.fullmatch(r"([\dA-F]{1,4}(-[\dA-F]{1,4})?(,|$))+", ranges):
        ends = ([int(end, 16) for end in each.split("-")] for each in ranges.strip(",").split(","))
        return {chr(code) for each in ends for code in range(min(each), max(each) + 1)}
    try:
        return {chr(code) for code in range(0x10000) if chr(code).encode(text, "ignore")}
    except (LookupError, UnicodeError):
        raise ArgumentTypeError(
            f"cannot read {text!r}. Give one of {', '.join(_NAMED)}; an encoding, such as gb2312; "
            "or code points, such as 0400-04FF."
        ) from None


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("font", help="a family, or a TTF, OTF, BDF or PCF file")
    add("-o", "--out", type=Path, help="by default, the font's name and size with .pcf")
    add("--size", "--font-size", type=int, help="in pixels (16, or a bitmap font's own)")
    add = parser.add_argument_group(
        "letters, beside ASCII (with none of these: latin)"
    ).add_argument
    add("--text", "--letters", action="append", default=[], help="those of this text")
    add("--text-file", type=Path, action="append", default=[], help="those of this file")
    add(
        "--set",
        type=lambda text: (text.lower(), _letter_set(text)),
        action="append",
        default=[],
        help="as cyrillic, gb2312, 400-4FF",
    )
    add("--no-ascii", action="store_true", help="only what is asked for")


def _read(path: Path) -> str:
    if not path.is_file():
        raise UserError(f"there is no file {path}. Check its name and folder.")
    data = path.read_bytes()
    try:
        return data.decode("utf-16" if saved_text.is_wide(data) else "utf-8-sig")
    except UnicodeError:  # a guess at its code page would cut out the wrong letters
        raise UserError(f"{path} is not in UTF-8. Save it as that.") from None


def run(options: Namespace) -> int:
    if options.size is not None and not 4 <= options.size <= 128:
        raise UserError(f"--size is {options.size}. Give a number from 4 to 128.")
    text = "".join([*options.text, *map(_read, options.text_file)])
    if (options.text or options.text_file) and not text.strip():
        raise UserError("the text is empty. Give some letters.")
    sets = dict(options.set) if text or options.set else {"": _letter_set("latin")}
    extra = set() if options.no_ascii else _letter_set("ascii")

    from ..fonts.cutting import Cut  # the font libraries are slow to import

    cut = Cut(options.font, options.size, text, sets, extra)
    out = options.out or Path(f"{cut.stem}-{cut.size}.pcf")
    check_writable(out, "pcf", [Path(options.font), *cut.sources, *options.text_file])
    cut.write(out)
    return 0
