"""MicroPython runs this at power-on."""

import micropython

micropython.kbd_intr(-1)  # a stray 0x03 on the port must not end a measurement; see console.py for the way in

from picogauge_firmware.app import run  # noqa: E402

run()
