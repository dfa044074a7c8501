import errno
import re

import pytest
import serial

from picogauge import PicogaugeError, boards, bundle
from picogauge.instrument import install, line
from picogauge.reports import wiring


@pytest.mark.parametrize("name", bundle.board_names())
def test_each_board_is_sound_and_its_pages_are_current(name):
    board, folder = bundle.board(name), bundle.ROOT / "boards" / name
    assert (folder / "wiring.svg").read_text(encoding="utf-8") == wiring.diagram(board)
    assert (folder / "parts.md").read_text(encoding="utf-8") == wiring.parts_list(board)
    assert {int(pin) for pin in re.findall(r"GP(\d+)", wiring.diagram(board))} == {p for p, _, _ in boards.pins(board)}


@pytest.mark.parametrize(
    ("part", "key", "value", "complaint"),
    [
        ("buzzer", "pin", 15, "GP15 serves both"),
        ("i2c", "sda", 2, "GP2 cannot be SDA of I2C0"),
        ("transducers", "sck", 27, "GP27 cannot be SCK of SPI0"),
        ("meter", "pin", 24, "not on the Pico's header"),
        ("battery", "pin", 3, "no ADC"),
        ("clock", "address", 0x3C, "share an address"),
    ],
)
def test_a_clash_or_an_unfit_pin_is_rejected(part, key, value, complaint):
    board = bundle.board("handheld")
    board["parts"][part][key] = value
    assert complaint in " ".join(boards.check(board))


@pytest.mark.parametrize(("mpy", "chip"), [(4870, "armv6m"), (7942, "armv7emsp"), (12038, "rv32imc")])
def test_the_firmware_compiles_for_the_pico_and_both_cores_of_the_pico_2(mpy, chip):
    assert install.architecture("rp2", [1, 25, 0], mpy) == chip
    header = bundle.compiled(bundle.board("tunnel"), chip)["picogauge_firmware/kernel.mpy"]
    assert header[1] | (header[2] & 3) << 8 | header[2] >> 2 << 10 == mpy


def test_install_explains_what_stands_in_its_way(monkeypatch):
    with pytest.raises(PicogaugeError, match=r"has MicroPython 1\.22.*newer \.uf2"):
        install.architecture("rp2", [1, 22, 1], 4614)
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    with pytest.raises(PicogaugeError, match="BOOTSEL"):
        line.find_port()
    for number, advice in ((errno.EBUSY, "busy; close"), (errno.EACCES, "permission denied.*group")):

        def refuse(*arguments, number=number, **options):
            raise serial.SerialException(number, "could not open port")

        monkeypatch.setattr(serial, "serial_for_url", refuse)
        with pytest.raises(PicogaugeError, match=advice):
            install.install("a-port", bundle.board("tunnel"))
