"""Parallel output on an ESP32-S3: LCD_CAM in i8080 mode, fed by a GDMA channel.

Every address here is too big for a small int, so none is worked out where nothing may allocate.
"""

from machine import mem32

from ...._core import const
from ... import delay_us
from . import Block, pulse, switch

_GATES = const(0x600C001C)
_RESETS = const(0x600C0024)
_LCD_CAM_BIT = const(1 << 8)  # in those two
_GDMA_BIT = const(1 << 6)

_LCD = const(0x60041000)

_CLOCK = const(_LCD + 0x00)
_CLK_EN = const(1 << 31)
_PLL_160M = const(3 << 29)
_DIV_NUM = const(9)
_PRESCALE_2 = const(1)  # with the edge bits clear, the clock rises in the middle of a word

_RGB_YUV = const(_LCD + 0x10)

_USER = const(_LCD + 0x14)
_ALWAYS_OUT = const(1 << 13)
_UPDATE = const(1 << 20)
_16_BITS = const(1 << 23)
_DATA_PHASE = const(1 << 24)
_DUMMY_PHASE = const(1 << 29 | 1 << 25)  # of two clocks, which DMA needs to get ahead
_START = const(1 << 27)
_RESET = const(1 << 28)

_MISC = const(_LCD + 0x18)
_NEXT_FRAME = const(1 << 25)
_BLANK_REGION = const(1 << 26)
_FIFO_RESET = const(1 << 27)

_CTRL = const(_LCD + 0x1C)  # 0 is i8080 mode
_DOUT_MODE = const(_LCD + 0x38)

# ESP-IDF hands out the lowest free channel, so the last one is ours.
_GDMA = const(0x6003F000)
_CHANNEL = const(0xC0)  # bytes of registers
_OURS = const(_GDMA + 4 * _CHANNEL)

_OUT_CONF0 = const(_OURS + 0x60)
_OUT_RESET = const(1 << 0)
_BURSTS = const(1 << 5 | 1 << 4)  # for data, and for descriptors

_OUT_CONF1 = const(_OURS + 0x64)  # with no owner check, a ring runs for ever

_OUT_LINK = const(_OURS + 0x80)
_LINK_ADDRESS = const(0xFFFFF)
_LINK_STOP = const(1 << 20)
_LINK_START = const(1 << 21)

_OUT_EOF_DES_ADDR = const(_OURS + 0x88)

_OUT_PRI = const(_OURS + 0xA4)
_HIGHEST = const(5)

_OUT_PERI_SEL = const(_OURS + 0xA8)
_TO_LCD = const(5)
_TO_NOTHING = const(63)


def _hold_gdma() -> None:
    """Have ESP-IDF keep GDMA on for good.

    It resets all of GDMA when its first user comes, and stops its clock when the last one goes:
    SPI, TLS or Wi-Fi would freeze the panel. Once AES has run, mbedtls never lets go.
    """
    try:
        from cryptolib import aes
    except ImportError:
        raise OSError("this firmware has no cryptolib, by which GDMA is kept running") from None
    aes(bytes(16), 2, bytes(16)).encrypt(bytes(256))  # from ESP-IDF 6.1, less or ECB takes no DMA
    if not mem32[_GATES] & _GDMA_BIT:
        raise OSError("this firmware's cryptolib does not keep GDMA running")


class LcdCam(Block):
    base = _LCD
    _signal, _clock_signal, _marked = 133, 154, _OUT_EOF_DES_ADDR

    def _open(self) -> None:
        _hold_gdma()
        others = [mem32[_OUT_PERI_SEL - _CHANNEL * n] for n in range(1, 5)]
        if _TO_LCD in others or mem32[_OUT_PERI_SEL] not in (_TO_LCD, _TO_NOTHING):
            raise OSError("another driver has it, or has GDMA channel 4")
        switch(_GATES, _LCD_CAM_BIT, True)
        switch(_RESETS, _LCD_CAM_BIT, False)  # not pulsed: a camera may be using the other half

    def run(self, descriptor: int, half: int) -> None:
        mem32[_CLOCK] = _CLK_EN | _PLL_160M | half << _DIV_NUM | _PRESCALE_2
        mem32[_USER] = _RESET
        mem32[_CTRL] = mem32[_RGB_YUV] = mem32[_DOUT_MODE] = 0
        mem32[_MISC] = mem32[_MISC] & ~_NEXT_FRAME | _BLANK_REGION
        mem32[_USER] = _ALWAYS_OUT | _16_BITS | _DATA_PHASE | _DUMMY_PHASE
        mem32[_OUT_PERI_SEL] = _TO_LCD
        mem32[_OUT_CONF0], mem32[_OUT_CONF1], mem32[_OUT_PRI] = _BURSTS, 0, _HIGHEST
        pulse(_OUT_CONF0, _OUT_RESET)
        mem32[_MISC] |= _FIFO_RESET
        mem32[_OUT_LINK] = descriptor & _LINK_ADDRESS | _LINK_START
        delay_us(100)  # for the FIFO to fill
        mem32[_USER] |= _UPDATE
        mem32[_USER] |= _START

    def halt(self) -> None:
        mem32[_USER] = _UPDATE
        if mem32[_OUT_PERI_SEL] == _TO_LCD:  # or ESP-IDF has handed the channel out since
            mem32[_OUT_LINK] = _LINK_STOP
            mem32[_OUT_PERI_SEL] = _TO_NOTHING


def blocks() -> "list[Block]":
    return [LcdCam()]
