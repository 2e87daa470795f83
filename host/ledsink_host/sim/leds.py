"""Simulated chains and panels: chips and row drivers, and the light that they let through."""

from collections.abc import Hashable, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from .chips import LIMITS, Breach, OnOffChips, moved
from .core.wire import Wire
from .pwm_chips import PwmChips, Run
from .rounds import Flash, Light, OnOffRound, PwmRound
from .rows import Rows


class Leds:
    """Adds up, for every LED, the time for which its output and its row were both on."""

    def __init__(
        self,
        chip: str,
        count: int,
        data: Sequence[int],
        clk: int,
        le: int,
        *,
        oe: int | None = None,
        gclk: int | None = None,
        sdo: int | None = None,
        vdd: float = 5,
        oe_buffers: bool = False,
        address: Sequence[int | None] = (),
        rows: str = "binary",
        scan: int = 1,
        data_on: int = 1,
        oe_on: int = 0,
        invert_rows: bool = False,
        ghost_ns: float = 0,
        record: bool = False,
        wake: str | None = None,
        gclk_hz: float = 8_000_000,
        row_outputs: int | None = None,
    ) -> None:
        if chip not in LIMITS:
            raise ValueError(f"chip={chip!r} is not valid. Use one of {tuple(LIMITS)}.")
        wiring = LIMITS[chip][vdd < 4.5], count, data, clk, le, sdo
        self._chips: Any = (
            PwmChips(*wiring)
            if chip == "HX5042"
            else OnOffChips(*wiring, oe_buffers=oe_buffers, asleep=wake is not None)
        )
        self._pwm = chip == "HX5042"
        if self._pwm and gclk is None:  # it comes from elsewhere
            self._chips.set_clock(0, 1e9 / gclk_hz, 0.5e9 / gclk_hz)
        self.chip, self.count, self.scan, self.gclk = chip, count, scan, gclk
        self.breaches: list[Breach] = self._chips.breaches
        self.flashes: list[Flash] = []
        self.record = record
        self.longest_lit_ns = 0.0
        self.pulls = {le: 0} if oe is None else {le: 0, oe: 1 - oe_on}
        if oe is None:  # then the resistors hold the rows off
            blanks = {"lines": address, "sm5368": address[1:2], "tc7558": address[1:2]}
            self.pulls |= {pin: 1 - invert_rows for pin in blanks.get(rows, ()) if pin is not None}
        self.names = {"CLK": clk, "LE": le, "OE": oe, "SDO": sdo, "GCLK": gclk}
        self.names |= {f"D{i}" if len(data) > 1 else "SDI": pin for i, pin in enumerate(data)}
        self.names |= {f"A{i}": pin for i, pin in enumerate(address)}
        self._oe, self._gclk = (0 if pin is None else 1 << pin for pin in (oe, gclk))
        self._address = sum(1 << pin for pin in address if pin is not None)
        self._slow = self._oe | self._address
        self.controls = self._slow | self._gclk | self._chips.le
        self.shift_pins = self._chips.le | self._chips.clk | self._chips.data_mask
        self.mask = self.controls | self.shift_pins
        self._invert = self._oe * oe_on | self._address * invert_rows
        self._invert |= self._chips.data_mask * (1 - data_on)
        self._rows = Rows(rows, address, scan)
        self._row_outputs = (row_outputs or scan) if rows == "chain" else 0
        self._invert_rows = invert_rows
        self._ghost_ns = ghost_ns
        self._openings: dict[
            float, tuple[int, int]
        ] = {}  # by time: the notes so far, and the GCLKs
        self._noted_flashes: list[Flash] = []  # since the first opening
        self._noted_runs: list[tuple[int, Run]] = []  # or these, each with its row
        self._round: OnOffRound | PwmRound | None = None
        self._light = np.zeros((scan, len(data), 16 * count))

    def connect(self, wire: Wire) -> None:
        self._wire = self._chips.wire = wire
        self._since = self._row_since = wire.now
        self._off_at = -1e18
        self._enabled = not (wire.levels ^ self._invert) & self._oe
        self._powered = self._rows.follow(wire.levels ^ self._invert)
        self._follow_chain(wire.now)
        self._chips.drive_sdo(wire.now)

    def _follow_chain(self, now: float) -> None:
        """Switch the rows, if the chips' own outputs select them."""
        if self._row_outputs:
            levels = self._chips.outputs(now, now)[0, : self.scan] ^ self._invert_rows
            self._switch_rows(now, self._rows.select(levels), exposed=False)

    def _led_outputs(self, start: float, end: float) -> Any:
        """Return each output's share of a time spent on. Those that select rows have no LED."""
        outputs = self._chips.outputs(start, end)
        if self._row_outputs:
            outputs = outputs * (np.arange(outputs.shape[1]) >= self._row_outputs)
        return outputs

    def _settle(self, now: float) -> None:
        if self._enabled and self._powered and now > self._since:
            outputs, dark_from = self._outputs_until(now)
            if np.count_nonzero(outputs):
                self.longest_lit_ns = max(self.longest_lit_ns, dark_from - self._row_since)
                if dark_from < now:
                    self._row_since = now
                if len(self._powered) > 1:
                    self._chips.breach(now, "address", f"rows {self._powered} lit together")
                for row in self._powered:
                    self._light[row] += outputs * (now - self._since)
                    if self.record:
                        self.flashes.append(Flash(self._since, now, row, outputs))
                    if self._openings and not self._pwm:
                        self._noted_flashes.append(Flash(self._since, now, row, outputs))
            else:
                self._row_since = now
        self._since = now
        if self._pwm:
            self._chips.tick_times.clear()

    def _outputs_until(self, now: float) -> tuple[Any, float]:
        """Return each output's share of the time since the last call, and when the light ended."""
        chips = self._chips
        if not self._pwm or chips.free_running:
            return self._led_outputs(self._since, now), now
        runs = chips.runs(self._since, now)
        if self._openings:
            self._noted_runs += ((row, run) for row in self._powered for run in runs)
        blank = takewhile(lambda run: not run.values.any(), reversed(runs))
        light = sum(chips.run_light(run) for run in runs)
        return light / (now - self._since), now - sum(run.ticks * run.ns for run in blank)

    def power_up(self) -> None:
        """Have the chips' supply dip and return. They then hold junk, and their first status."""
        self._settle(self._wire.now)
        self._chips.power_up(self._wire.now)
        self._follow_chain(self._wire.now)
        self._wire.moves += 1  # so no refresh is taken to repeat

    def set_clock(self, now: float, period: float, high: float) -> None:
        self._settle(now)
        self._chips.set_clock(now, period, high)

    def edge(self, now: float, levels: int, changed: int) -> None:
        levels ^= self._invert
        chips = self._chips
        if changed & self._gclk:
            chips.tick_edge(now, levels & self._gclk)
            if len(chips.tick_times) > 4096:
                self._settle(now)
            if changed == self._gclk:
                return
        if not changed & self._slow and not (
            (levels | changed) & chips.le and chips.reaches_outputs(levels, changed)
        ):
            chips.edge(now, levels, changed)  # the light goes on as it was
            return
        self._settle(now)
        was_enabled, self._enabled = self._enabled, not levels & self._oe
        exposed = self.scan > 1 and self._oe and (was_enabled or self._enabled)
        if changed & self._address:
            self._switch_rows(now, self._rows.follow(levels), exposed)
        if changed & chips.le and exposed and not self._pwm:
            chips.breach(now, "LE", "data latched while the panel was lit")
        chips.edge(now, levels, changed)
        if changed & self._oe:
            self._row_since = now
            if not self._pwm:
                chips.enable_edge(now, self._enabled)
            if was_enabled and self._ghost_ns:
                self._off_at, self._fading = now, self._led_outputs(now, now)
        self._follow_chain(now)

    def _switch_rows(self, now: float, powered: tuple[int, ...], exposed: Any) -> None:
        if powered != self._powered:
            if exposed:
                self._chips.breach(now, "address", "the row changed while the panel was lit")
            tail = self._off_at + self._ghost_ns - now  # outputs that are still turning off
            for row in powered if tail > 0 else ():
                self._light[row] += self._fading * tail
                if self._openings and not self._pwm:
                    self._noted_flashes.append(Flash(now, now + tail, row, self._fading))
            self._powered, self._row_since = powered, now

    def _arrange(self, values: Any) -> Any:
        raise NotImplementedError

    def light(self) -> Any:
        """Return the nanoseconds for which each LED has been lit so far."""
        self._settle(self._wire.now)
        return self._arrange(self._light)

    def light_after(self, ns: float) -> Light:
        """Return what light() will, after more of a refresh that is known to repeat."""
        light = self.light()
        if ns:
            assert self._round
            times, rest = divmod(ns, self._round.period)
            light += self._arrange(self._round.light(self._wire.now, int(times), rest))
        return light

    def longest_gap_ns(self) -> Any:
        """Return each LED's longest wait from one flash's start to the next. Needs record=True."""
        last, gaps = np.full(self._light.shape, np.inf), np.zeros(self._light.shape)
        for start, _, row, outputs in self.flashes:
            gaps[row] = np.where(outputs, np.maximum(gaps[row], start - last[row]), gaps[row])
            last[row] = np.where(outputs, start, last[row])
        return self._arrange(np.where(gaps > 0, gaps, 1e18))  # one flash or none: for ever

    @property
    def dark(self) -> bool:
        """Whether no LED is lit now, nor will be until a pin moves."""
        now = self._wire.now
        outputs = self._led_outputs(now, now + 1e9)
        return not (self._enabled and self._powered and outputs.any())

    @property
    def status(self) -> list[int]:
        """Each HX5042's status word: lane by lane, chip 0 first."""
        return self._chips.status.ravel().tolist()

    def gains(self) -> Any:
        """Return each LED's current gain, shaped as light() is."""
        gains = self._chips.gains().repeat(16, axis=1) if self._pwm else 1.0
        return self._arrange(np.broadcast_to(gains, self._light.shape))

    # The wire hands over a run of plain clocks at once, through these four.

    def can_shift(self, clock: int, first_half: int, period: float) -> bool:
        chips = self._chips
        rises = clock & self.mask == chips.clk & ~first_half
        return rises and chips.keeps_up(period / 2, period / 2)

    def can_burst(self, data: int, clock: int, start: float, low: float, high: float) -> bool:
        """Say whether these pins can give it plain clocks from a time on, with no breach."""
        chips = self._chips
        return (
            clock == chips.clk
            and not (data & self.mask & ~chips.data_mask or self.latching(self._wire.levels))
            and chips.keeps_up(low, high)
            and chips.rested(start, high)
        )

    def latching(self, levels: int) -> bool:
        return bool(levels & self._chips.le)

    def shift(self, now: float, words: list[int], mask: int, others: int) -> None:
        words = words[-16 * self.count :]
        if self._chips.data_mask & (self._invert | ~mask):
            words = [(word & mask | others) ^ self._invert for word in words]
        self._chips.shift(now, words)

    # The simulator skips time that provably repeats, through these six.

    @property
    def repeats(self) -> bool:
        """Whether its light can be worked out from one round of the pins."""
        return not self._pwm or self._chips.repeats

    def state(self) -> Hashable:
        """Return something equal whenever its future will be the same."""
        # A round that adds a breach is no repeat, so each one is played and has its true time.
        return self._chips.state(), self._rows.register, len(self.breaches)

    def open_round(self) -> None:
        """Take notes from here on, as a round may start now."""
        now = self._wire.now
        self._settle(now)
        notes = len(self._noted_runs if self._pwm else self._noted_flashes)
        self._openings.setdefault(now, (notes, int(self._chips.ticks(now)) if self._pwm else 0))

    def close_round(self, start: float) -> None:
        """Keep the round that was opened at a time, as one that will come again and again."""
        now, (notes, ticks) = self._wire.now, self._openings[start]
        span = start, now - start, self._light.shape
        kept: OnOffRound | PwmRound
        if self._pwm:
            ticks = int(self._chips.ticks(now)) - ticks
            kept = PwmRound(self._noted_runs[notes:], *span, self._chips, ticks)
        else:
            kept = OnOffRound(self._noted_flashes[notes:], *span)
        self.forget()
        self._round = kept

    def skip_rounds(self, times: int) -> None:
        """Add the light of so many rounds, for time that the caller then skips."""
        now, kept = self._wire.now, self._round
        assert kept
        since, ns = now - kept.period, times * kept.period
        self._settle(now)
        self._light += kept.light(now, times)
        self._chips.skip(since, ns)
        if isinstance(kept, PwmRound):
            self._chips.skip_ticks(times * kept.ticks)
        self._since += ns
        self._row_since = moved(self._row_since, since, ns)
        self._off_at = moved(self._off_at, since, ns)

    def forget(self) -> None:
        self._openings, self._noted_flashes, self._noted_runs, self._round = {}, [], [], None

    # A caller that moves the pins and the time itself can repeat on/off chips' light with these.

    def mark(self) -> Light:
        self._settle(self._wire.now)
        return self._light.copy()

    def repeat(self, mark: Light, times: int, ns: float) -> None:
        """Add the light since a mark so many times, for ns that the caller then skips."""
        self._light += (self.mark() - mark) * times
        self._since += ns
        self._row_since += ns


class SimChain(Leds):
    """A chain of chips with one LED on each output. light() is indexed as the driver is."""

    def __init__(
        self, chip: str, count: int = 1, *, sdi: int, clk: int, le: int, **options: Any
    ) -> None:
        super().__init__(chip, count, (sdi,), clk, le, **options)

    def _arrange(self, values: Any) -> Any:
        return values[0, 0].copy()


class SimPanel(Leds):
    """A panel whose pixels[y][x] is (group, address, clock). light() is [y, x, RGB]."""

    def __init__(
        self,
        chip: str,
        pixels: Any,
        *,
        data: Sequence[int],
        clk: int,
        le: int,
        clocks: int | None = None,
        order: str = "RGB",
        interleaved: int = False,
        **options: Any,
    ) -> None:
        places = np.array([[place or (0, 0, -1) for place in row] for row in pixels])
        group, row, clock = places.transpose(2, 0, 1)
        clocks = clocks or int(clock.max()) + 1
        along = len(order) if interleaved else 1
        options.setdefault("scan", int(row.max()) + 1)
        outputs = clocks * along
        if options.get("rows") == "chain":
            outputs += options.get("row_outputs") or options["scan"]
        super().__init__(chip, -(-outputs // 16), data, clk, le, **options)
        self._fitted = (clock >= 0)[:, :, None]
        self._outputs = {}
        for i, colour in enumerate(order):
            lane = group if interleaved else group * len(order) + i
            block, within = np.divmod(clock.clip(0), interleaved or 1)
            shifted = (block * along + (i if interleaved else 0)) * (interleaved or 1) + within
            position = outputs - 1 - shifted
            self._outputs["RGB".index(colour)] = row, lane, position

    @staticmethod
    def straight(width: int, height: int, scan: int) -> list[list[tuple[int, int, int]]]:
        """Return the pixels of a plain indoor panel."""
        return [[(y // scan, y % scan, x) for x in range(width)] for y in range(height)]

    def _arrange(self, values: Any) -> Any:
        picture = np.zeros((*self._fitted.shape[:2], 3))
        for colour, outputs in self._outputs.items():
            picture[:, :, colour] = values[outputs]
        return picture * self._fitted
