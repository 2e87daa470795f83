"""Colours and times as people type them. test_calc.py has the electrical units."""

from argparse import ArgumentTypeError

import pytest

from ledsink_host import units

ORANGE = (
    "0xFF8000|0Xff8000|#ff8000|FF8000|#FF8000FF|ff 80 00|'#ff8000'|255,128,0| 255, 128, 0 "
    "|255 128 0|255;128;0|(255, 128, 0)|[255,128,0]|rgb(255 128 0)|RGB(100%, 50%, 0%)"
    "|rgba(255, 128, 0, 1)|255,128,0,255|rgb(255 128 0 / 100%)|0x00FF8000|0xFF_80_00"
    "|hsl(30deg 100% 50%)|hsla(30, 100%, 50%, 1.0)|HSV(30, 100, 100)"
    "|1.0, 0.5, 0|0xFF, 0x80, 0x00|hsl(30, 100%, 50%)|\uff12\uff15\uff15\uff0c128\uff0c0"
)
OTHERS = {
    "Light Blue": (173, 216, 230),
    "dark-red": (139, 0, 0),
    "amber": (255, 191, 0),
    "warm white": (253, 245, 230),
    "888": (136, 136, 136),
    "GREY": (128, 128, 128),
    "#f80": (255, 136, 0),
    "1,1,1": (1, 1, 1),
    "0": (0, 0, 0),
    "0x0": (0, 0, 0),
}


@pytest.mark.parametrize(
    "text, wanted", (dict.fromkeys(ORANGE.split("|"), (255, 128, 0)) | OTHERS).items()
)
def test_colours(text, wanted, capsys):
    assert units.colour(text) == wanted
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    "text, words",
    [
        ("0xF800", "Write 0x00F800, or if it is RGB565, 0xFF0000"),
        ("0xFF800", r"Write 0x0FF800\.$"),
        ("0x1000000", "over 0xFFFFFF"),
        ("256,0,0", "from 0 to 255"),
        ("0,-1,0", "from 0 to 255"),
        ("255 128", "no colour"),
        ("ornage", "Is it orange"),
        ("", "no colour"),
    ],
)
def test_what_is_no_colour(text, words):
    with pytest.raises(ArgumentTypeError, match=words):
        units.colour(text)


def test_a_level_is_not_taken_for_hex_in_silence(capsys):
    assert units.colour("255") == (0x22, 0x55, 0x55)
    assert "is read as #255" in capsys.readouterr().err


@pytest.mark.parametrize(
    "text, wanted",
    [
        ("#ff000080", (255, 0, 0)),
        ("16711680", (22, 113, 22)),
        ("rgba(1, 0, 0, 0.5)", (1, 0, 0)),
        ("hsl(0 100% 50% / 50%)", (255, 0, 0)),
    ],
)
def test_an_alpha_is_not_dropped_in_silence(text, wanted, capsys):
    assert units.colour(text) == wanted
    assert f"{wanted} and an alpha, which is ignored" in capsys.readouterr().err


@pytest.mark.parametrize(
    "text, seconds", [("90", 90), ("1,5 s", 1.5), ("1:30", 90), ("1:02:03.5", 3723.5)]
)
def test_moments(text, seconds):
    assert units.moment(text) == seconds
