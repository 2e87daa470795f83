"""The datasheets' worked examples, in this runtime's own floats. Needs no board."""

from ledsink import datasheet
from ledsink.datasheet import gain, heat
from ledsink.datasheet._limits import check


def near(value, wanted, within=0.05):
    assert abs(value - wanted) <= within, (value, wanted)


for sheet, rext, ma in (
    (datasheet.HX5020, 744, 25),
    (datasheet.HX5020, 1860, 10),
    (datasheet.JXI5020, 744, 25),
    (datasheet.JXI5020, 1860, 10),
    (datasheet.TC5020HJ, 744, 25.8),
    (datasheet.TC5020HJ, 1860, 10.3),
    (datasheet.HX5042, 4500, 2),
    (datasheet.HX5042, 360, 25),
):
    near(sheet.current_ma(rext), ma)
    near(sheet.rext_for(ma), rext, rext / 200)

near(gain.gain_of(0b101011), 1, 1e-6)
near(gain.gain_of(0b110000), 1.231, 0.0005)
assert [gain.code_for(gain.gain_of(code)) for code in range(64)] == list(range(64))
near(datasheet.HX5042.current_ma(560) * gain.TABLE_FACTOR, 25)
near(datasheet.HX5042.current_ma(7000) * gain.TABLE_FACTOR, 2)

near(datasheet.TC5020HJ.clock_hz(2, 5) / 1e6, 13.7)
assert datasheet.TC5020HJ.clock_hz(1, 5) == 25_000_000
near(heat.allowed_w(datasheet.HX5020, 25), 1.42, 0.005)
near(heat.allowed_w(datasheet.HX5020, 25, "GF"), 125 / 75, 0.005)  # lower than the sheet's 1.74
near(heat.allowed_w(datasheet.JXI5020, 85), 65 / 91, 0.005)

try:
    check(datasheet.HX5020, 390, 5)
except ValueError as error:
    assert str(error) == (
        "rext=390 sets 47.7 mA; the HX5020 allows 32 mA at 5 V. Use 582 ohm or more."
    ), error
else:
    raise AssertionError("47.7 mA was allowed")
print("ok")
