"""The pins as a VCD file, for PulseView, sigrok or GTKWave."""

from pathlib import Path

from vcd import VCDWriter

from ..files import MARK, whole
from .stage import Stage

MOST_CHANGES = 1_000_000  # a panel on PIO makes that many in 30 ms


class Trace:
    """Records every change of the pins, until it is full."""

    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._changes = [(stage.wire.now, stage.wire.levels)]
        self.full_at_ns: float | None = None
        stage.wire.watchers.append(self._record)
        stage.wire.recorders += 1

    def _record(self, now: float, levels: int) -> None:
        if self.full_at_ns is None:
            self._changes.append((now, levels))
            if len(self._changes) > MOST_CHANGES:
                self.full_at_ns = now
                self._stage.wire.recorders -= 1

    def save(self, path: Path) -> None:
        with (
            whole(path, marked=True) as part,
            open(part, "w", encoding="ascii") as file,
            VCDWriter(file, "1 ns", version=MARK) as writer,
        ):
            before = self._changes[0][1]
            signals = [
                (
                    pin,
                    writer.register_var(
                        "pins", name + f"_{i + 1}" * (i > 0), "wire", 1, before >> pin & 1
                    ),
                )
                for i, device in enumerate(self._stage.devices)
                for name, pin in device.names.items()
                if pin is not None and name != "GCLK"  # it is modelled as a rate, not as edges
            ]
            for now, levels in self._changes:
                for pin, signal in signals:
                    if (levels ^ before) >> pin & 1:
                        writer.change(signal, round(now), levels >> pin & 1)
                before = levels
            writer.close(round(self._changes[-1][0]) + 1000)
