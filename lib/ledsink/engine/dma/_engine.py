"""The DMA engine: a ring of descriptors plays the panel's every clock, with no CPU."""

from array import array

from ... import port
from ..._core import const
from ...planes import RGB565_SIZE
from ...port.micropython.parallel import CLOCK, DESCRIPTOR, addressof, blocks, describe, link
from .. import CannotServe, Engine
from .._wires import darken, take
from ._words import Plan, stamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..._types import Bytes, Sequence
    from ...planes import Planes
    from ...port._contract import Hook
    from ...port.micropython.parallel import Block
    from .. import Spec

_POLL_US = const(50)


class _Frame:
    """A frame's words, and the chain that plays them from its head to its tail."""

    def __init__(self, words: memoryview, chain: memoryview) -> None:
        self.words, self.chain = words, chain
        self.head = self.tail = addressof(chain)


class DmaEngine(Engine):
    """Between frames, DMA idles on a descriptor that plays the dark rest buffer again and again.

    There are two of those, so that a frame can be played once: from one, to end in the other.
    """

    name = "dma"
    depth = 8
    hungry = True
    _block: "Block | None" = None
    _hook: "Hook | None" = None
    _selects: "Sequence[int]" = ()  # of the routed pins, OE first
    _planes: "Planes"
    _frames: "list[_Frame]"  # front, back
    _idles: "list[_Frame]"  # where DMA is or last was, and the other
    _holds: memoryview
    _rest: memoryview
    _due = 0  # the marked descriptor that DMA is bound for; 0 unless it runs

    def __init__(self, spec: "Spec") -> None:
        self.depth, self.background = spec.depth or self.depth, spec.auto_refresh
        self._wires, self._blocks = spec.wires, blocks()
        try:
            from ...port.micropython.parallel.ram import sparingly

            sparingly(lambda: self._allocate(spec))
        except ImportError as error:
            raise CannotServe(f"DMA needs more of this firmware: {error}. Use the CPU.") from None

    def _allocate(self, spec: "Spec") -> None:
        """Take all the RAM that the engine will need."""
        from ...port.micropython.parallel.ram import internal
        from . import _check  # noqa: F401
        from ._fit import Fit

        self._fit = fit = Fit(spec, self.depth, self._blocks[0].swap)
        self.hz, self.duty = fit.schedule.hz, fit.schedule.duty
        self._planes, self._timing, self._passes = fit.planes, fit.timing, fit.schedule.passes
        self._rows = bytes(row[-1] >> 8 for row in fit.rows)
        self._polls = int(3e6 * len(self._passes) / self.hz + 20_000) // _POLL_US
        fit.planes.kernel(RGB565_SIZE)
        sizes = [fit.frame_bytes] * 2 + [fit.chain_bytes] * 2
        buffers = internal(sizes + [fit.hold_bytes, 2 * fit.rest_words, DESCRIPTOR, DESCRIPTOR])
        self._frames = [_Frame(buffers[i], buffers[2 + i]) for i in range(2)]
        for frame in self._frames:
            fit.planes.clear(frame.words)
        self._holds, self._rest = buffers[4:6]
        self._idles = [_Frame(self._rest, chain) for chain in buffers[6:]]
        fit.fill_holds(self._holds)
        whole = array("I", (addressof(self._rest), 0, len(self._rest)))
        for idle in self._idles:
            describe(idle.chain, idle.head, whole, 3, 1, 0)
            link(idle.head, idle.head)

    def start(self) -> None:
        from ._check import check_pads, take_block

        fit, self._fit, wires = self._fit, None, self._wires  # it would keep its module in RAM
        assert fit
        self._block = block = take_block(self._blocks)
        self._hook = port.on_soft_reset(self._cut)
        outputs = take(wires, self._timing.block + 8)
        lines = fit.lines[:-1] + [(wires.clk, CLOCK, 0)]
        self._selects = [block.select(wires.oe)] + [block.select(pin) for pin, _, _ in lines]
        for pin, bit, invert in lines:
            block.route(block.select(pin), bit, invert)
        check_pads(block, self._idles[0].head, self._rest, fit, outputs, wires.clk)

        # With OE still held, a whole cycle tries every descriptor, and clears the row driver.
        block.run(self._idles[0].head, fit.half)
        try:
            self.refresh()
        except OSError:
            raise CannotServe("DMA stopped partway through a frame. Use engine='cpu'.") from None
        block.route(self._selects[0], *fit.lines[-1][1:])
        if self.background:
            self._loop(self._idles[0])

    def _wait(self) -> None:
        """Wait until DMA has left the back frame."""
        block = self._block
        if self._due and block:
            for _ in range(self._polls):
                if block.reached() == self._due:
                    return
                port.delay_us(_POLL_US)
            self._cut()
            raise OSError("the panel's DMA has stopped. Call deinit(), and construct it anew.")

    def _go(self, old: _Frame, new: _Frame, then: _Frame) -> None:
        """Have DMA go from the end of one chain through another, and then stay in a third."""
        link(then.tail, then.head)
        link(new.tail, then.head)
        try:
            link(old.tail, new.head)
        finally:
            self._due = then.head

    def _loop(self, old: _Frame) -> None:
        self._go(old, self._frames[0], self._frames[0])

    def _flip(self) -> None:
        self._frames.reverse()
        if self._due and self.background:
            self._loop(self._frames[1])

    def show(self, source: "Bytes", size: int) -> None:
        self._wait()
        self._planes.convert(source, size, self._frames[1].words)
        self._flip()

    def dim(self, brightness: float) -> None:
        """Each frame in turn gets the new times, while DMA plays the other."""
        plan = Plan(self._timing, self._passes, len(self._rows), brightness)
        front, back = self._frames
        self._wait()
        back.words[:] = front.words
        self._retime(back, plan)
        self._flip()
        self._wait()
        self._retime(front, plan)

    def _retime(self, frame: _Frame, plan: Plan) -> None:
        stamp(frame.words, plan, self._rows, self._planes.swap)
        words, holds, rest = (addressof(each) for each in (frame.words, self._holds, self._rest))
        at = 0
        for pieces, rows in plan.runs(words, holds, rest, len(self._rest) // 2):
            at = describe(frame.chain, frame.head, pieces, len(pieces), rows, at)
        frame.tail = frame.head + at - DESCRIPTOR

    def refresh(self) -> None:
        self._wait()
        self._idles.reverse()
        self._go(self._idles[1], self._frames[0], self._idles[0])
        self._wait()

    def _cut(self) -> None:
        """Go dark at once, and stop DMA. A soft reset calls this, so it allocates nothing."""
        block = self._block
        if block and self._selects:
            block.unroute(self._selects[0])
            block.halt()
            for select in self._selects:
                block.unroute(select)

    def stop(self) -> None:
        try:
            if self._due and self.background:  # let the cycle end, so that no flash is cut short
                self._go(self._frames[0], self._idles[1], self._idles[1])
                link(self._frames[1].tail, self._due)
            self._wait()
        except OSError:
            pass
        finally:
            self._due = 0
            self._cut()
            if self._hook:
                self._hook.cancel()
            if self._block:
                self._block.release()
            # The next panel may need their RAM, and `del` would not free it on a board.
            self._frames = self._idles = self._holds = self._rest = self._planes = None  # type: ignore[assignment]
            if self._selects:
                darken(self._wires, self._timing.block + 8)
