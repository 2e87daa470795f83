"""Colours and times as people type them. test_calc.py has the electrical units."""

from argparse import ArgumentTypeError

import pytest

from ledsink_host import units

ORANGE = (
    "0xFF8000|0Xff8000|#ff8000|FF8000|#FF8000FF|ff 80 00|'#ff8000'|255,128,0| 255, 128, 0 "
    "|255 128 0|255;128;0|(255, 128, 0)|[255,128,0]|rgb(255 128 0)|RGB(100%, 50%, 0%)"
    "|rgba(255, 128, 0, 1)"
    "|1.0, 0.5, 0|0xFF, 0x80, 0x00|hsl(30, 100%, 50%)|\uff12\uff15\uff15\uff0c128\uff0c0"
)
OTHERS = {
    "Light Blue": (173, 216, 230),
    "dark-red": (139, 0, 0),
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


@pytest.mark.parametrize("text, wanted", [("#ff000080", (255, 0, 0)), ("16711680", (22, 113, 22))])
def test_an_alpha_is_not_dropped_in_silence(text, wanted, capsys):
    assert units.colour(text) == wanted
    assert f"{wanted} and an alpha, which is ignored" in capsys.readouterr().err


@pytest.mark.parametrize(
    "text, seconds", [("90", 90), ("1,5 s", 1.5), ("1:30", 90), ("1:02:03.5", 3723.5)]
)
def test_moments(text, seconds):
    assert units.moment(text) == seconds
