"""`ledsink calc`."""

import pytest

from ledsink_host import units
from ledsink_host.cli import main


@pytest.mark.parametrize(
    "read, texts, value",
    [
        (units.ohms, "1200|1.2k|1k2|1,2K|1,200|1.2 k\u2126|1200R|1k2 ohms", 1200),
        (units.milliamps, "20|20mA|20 MA|0.02A|0,02 a", 20),
        (units.volts, "3.3|3,3V|3V3|3300mV| 3.3 v", 3.3),
        (units.share, "0.25|25%|1/4|0,25", 0.25),
        (units.celsius, "-10|-10C|\u221210 \u00b0C", -10),
    ],
)
def test_values_as_people_type_them(read, texts, value):
    for text in texts.split("|"):
        assert read(text) == pytest.approx(value)


@pytest.mark.parametrize(
    "line, status, wanted",
    [
        ("hx5020 20mA", 0, ["931 ohm", "19.98 mA", "328 mA", "23.3 MHz", "74AHCT245"]),
        ("Tc5020hj --rext 744", 0, ["25.81 mA", "13.7 MHz"]),
        ("JXI5020 1k86 --vdd 3,3V --count 1", 0, ["10.00 mA", "25.0 MHz", "not needed"]),
        ("hx5042 4k5 --gain 1.231", 0, ["110000", "2.46 mA", "DC table implies 3.8 mA"]),
        ("hx5020 744 --vf 2 --duty 50%", 0, ["0.64 W", "allows 1.42 W", "88 ohm"]),
        ("hx5020 744 --vf 2 --ambient 60", 1, ["1.24 W", "allows 1.02 W", "overheats"]),
        ("hx5020 390", 1, ["47.7 mA", "582 ohm", "overloaded"]),
        ("hx5020 20mA --vf 3 --vled 3.2", 1, ["Raise --vled to 3.4 V"]),
        ("hx5020 20mA --rext 1k", 1, ["Give one"]),
        ("hx5020 lots", 1, ["cannot read 'lots'"]),
        ("hx5020 0mA", 1, ["not valid"]),
        ("hx5042 --vdd 3.3", 1, ["vdd=3.3"]),
        ("jxi5020 45mA --vf 3.2", 1, ["145 C", "125 C", "overheats"]),
        ("jxi5020 20mA --vf 3.2", 0, ["81 C", "70 ns"]),
        ("tc5020hj 744 --vf 2 --package sdip24", 0, ["allows 1.95 W", "500 ns"]),
        ("jxi5020 --package sop24", 1, ["--package='SOP24'"]),
        ("hx5042 --ambient 90", 1, ["--ambient=90"]),
        ("hx5020 --vdd 3.0", 0, ["stand 3.2 V at most"]),
        ("tc5020hj --vdd 3.0", 0, ["stand 3.2 V at most"]),
        ("jxi5020 --vdd 3.0", 0, ["not needed"]),
        ("hx5020 --vdd 3.3 --logic 5", 0, ["stand 3.5 V", "only 2.9 V"]),
        ("hx5020 --vdd 4.2", 0, ["needed on SDO", "4.2k or more"]),
        ("hx5020 --vdd 3.3 --logic 1.8", 0, ["74LVC8T245"]),
        ("hx5042 107 --gain 0.3", 1, ["power-up", "84.1 mA"]),
        ("hx5042 250 --gain 0.5", 0, ["WARNING", "power-up"]),
        ("hx5042 250", 0, ["WARNING", "56.0 mA, over its limit"]),
    ],
)
def test_reports(line, status, wanted, capsys):
    assert main(["calc", *line.split()]) == status
    printed = "".join(capsys.readouterr())
    assert [words for words in wanted if words not in printed] == []
