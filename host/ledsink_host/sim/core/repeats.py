"""Finds that the hardware is as it once was, so that the time since then can be repeated."""

from collections.abc import Hashable

from .wire import Wire


class Repeats:
    """Once `period` is known, any stretch of that length gives the same light as any other.

    That holds until something disturbs the hardware, and the caller must then call forget().
    """

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._seen: dict[Hashable, float] = {}  # when each state was
        self._devices = wire.devices[:0]  # those that are taking notes
        self._next_event = 0.0
        self.period = 0.0  # ns

    def forget(self) -> None:
        if self._seen or self.period:
            self._seen.clear()
            self.period = 0.0
            for device in self._devices:
                device.forget()

    def note(self, state: Hashable) -> None:
        """Take the state of whatever drives the pins. If all has been so before, set `period`."""
        wire = self._wire
        # A static HX5042 device on a wave of GCLK works its own light out, for any length of time.
        devices = [device for device in wire.devices if device.repeats or device.scan > 1]
        if wire.recorders or not all(device.repeats for device in devices):
            self.forget()
            return
        if devices != self._devices or wire.next_event != self._next_event:
            self.forget()
            self._devices, self._next_event = devices, wire.next_event
        for device in devices:
            device.open_round()
        key = state, wire.levels, *(device.state() for device in devices)
        then = self._seen.setdefault(key, wire.now)
        if then < wire.now:
            self.period = wire.now - then
            for device in devices:
                device.close_round(then)

    def holds_until(self, time: float) -> bool:
        """Say whether a period is known, and nothing on the wire breaks in on it by a time."""
        if self._wire.recorders or self._wire.next_event != self._next_event:
            self.forget()
        return bool(self.period) and time < self._next_event

    @property
    def covers_all(self) -> bool:
        """Whether the period tells the light of every device."""
        return self._devices == self._wire.devices

    def skip(self, time: float) -> float:
        """Move on by as many periods as end by a time. Return the ns."""
        wire = self._wire
        if not self.holds_until(wire.now):
            return 0
        times = int((min(time, wire.next_event) - wire.now) // self.period)
        if times <= 0:
            return 0
        for device in self._devices:
            device.skip_rounds(times)
        wire.now += times * self.period
        return times * self.period
