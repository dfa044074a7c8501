"""A 128 × 64 display on I²C: Solomon's SSD1306, or the Sino Wealth SH1106 that is often sold as one.

Sources: the Linux driver drivers/video/fbdev/ssd1307fb.c, and the SH1106's commands in the library
yet-another-gauge/sh1106. Both chips take a page at a time. The SH1106 has 132 columns, of which the glass shows
the middle 128. The status values that tell them apart are from the probes in ss_oled and Meshtastic.

The status can mislead, so either chip is sent what an SSD1306 needs to light. u8g2 sends that to an SH1106 too, which
takes the arguments for a column's address. MicroPython's own driver sends 0xAD, with an argument, to every SSD1306.
Neither chip's datasheet was read.
"""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_COMMANDS = const(0x00)
_PIXELS = const(0x40)
_PAGE = const(0xB0)
_START_UP = (
    b"\xae"  # off
    b"\x40\xd3\x00"  # no start line, no offset
    b"\xa1\xc8"  # columns and rows mirrored, as modules are wired
    b"\xa8\x3f\xda\x12"  # 64 rows on alternating pins
    b"\xd5\x80\xd9\xf1\xdb\x30"  # clock, precharge, deselect level
    b"\x81\xff"  # full contrast, for daylight
    b"\xa4\xa6"  # show the memory, not inverted
)
_SH1106_CONVERTER = b"\xad\x8b"  # DC-DC converter on
_ON = b"\x20\x02\x8d\x14\xaf"  # the SSD1306's page addressing and charge pump; on


class Ssd1306:
    def __init__(self, i2c: "I2C", address: int, chip: str = "") -> None:
        """Without `chip`, its status tells: the low bits are 0 or 8 on an SH1106, and 3 to 7 on an SSD1306."""
        self._i2c, self._address = i2c, address
        self.sh1106 = chip == "SH1106"
        for _ in range(0 if chip else 2):  # Meshtastic does not trust the first read
            self.sh1106 = not i2c.readfrom_mem(address, _COMMANDS, 1)[0] & 7
        self._place = bytearray((_PAGE, 2 * self.sh1106, 0x10))  # the page; the column's low and high halves
        self.start()

    def start(self) -> None:
        self._i2c.writeto_mem(self._address, _COMMANDS, _START_UP + (_SH1106_CONVERTER if self.sh1106 else b"") + _ON)

    def write_page(self, page: int, columns: bytearray) -> None:
        """A page is eight rows of pixels, and a byte one column of it, lowest bit on top. About 3 ms at 400 kHz."""
        self._place[0] = _PAGE | page
        self._i2c.writeto_mem(self._address, _COMMANDS, self._place)
        self._i2c.writeto_mem(self._address, _PIXELS, columns)
