"""One .uf2 for a new Pico: the user's stock MicroPython, and a file system that holds the firmware."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from ..building import boards, bundle
from ..errors import PicogaugeError
from . import littlefs_image, uf2
from . import micropython_releases as releases
from .micropython_releases import ADVISED, NEWEST, OLDEST

if TYPE_CHECKING:
    from picogauge_core.board_file import BoardFile

    from ..probe.tables import Table

ERASES = "Dragging it onto a board erases every table, journal and setting there. To upgrade, use `picogauge install`."
# By the SDK's name for each: ours, its flash, and the code for each family of .uf2 that it runs.
_RP2040, _RP2350 = {uf2.RP2040: "armv6m"}, {uf2.RP2350_ARM: "armv7emsp", uf2.RP2350_RISCV: "rv32imc"}
PICOS = {
    "pico": ("Pico", 2 << 20, _RP2040),
    "pico_w": ("Pico W", 2 << 20, _RP2040),
    "pico2": ("Pico 2", 4 << 20, _RP2350),
    "pico2_w": ("Pico 2 W", 4 << 20, _RP2350),
}


@dataclass
class Image:
    data: bytes
    pico: str
    micropython: str
    architecture: str
    warnings: list[str] = field(default_factory=list)


def file_system(files: dict[str, bytes], size: int) -> bytes:
    """A littlefs with the sizes that the rp2 port's _boot.py gives it, holding `files`."""
    return littlefs_image.holding(files, size, uf2.SECTOR_BYTES, uf2.PAGE_BYTES)


def _warnings(release: tuple[int, int]) -> list[str]:
    """A .uf2 does not say which format of compiled code it loads. A running board does."""
    if release <= NEWEST:
        return releases.warnings(release)
    return [
        f"MicroPython {releases.name(release)} is newer than picogauge knows. If the instrument does not start, "
        f"use {releases.name(ADVISED)}, or run `picogauge install`; that asks the board what code it loads"
    ]


def _join(stock: uf2.Uf2, board: "BoardFile", files: dict[str, bytes]) -> Image:
    """Everything is taken from what the program says of itself, and nothing from its file's name."""
    texts, drives = stock.information()
    version = re.match(r"v(\d+)\.(\d+)\.\d+", texts.get(uf2.VERSION, ""))
    if texts.get(uf2.NAME) != "MicroPython" or not version:
        raise ValueError("it does not say that it is MicroPython")
    release = int(version[1]), int(version[2])
    if release < OLDEST or release[0] != NEWEST[0]:
        raise ValueError(f"it is MicroPython {version[0]}, and not {releases.name(OLDEST)} or a later {NEWEST[0]}.x")
    pico, flash_bytes, architectures = PICOS.get(texts.get(uf2.BOARD, ""), ("", 0, {}))
    if stock.family not in architectures:
        raise ValueError(f"it is for the board {texts.get(uf2.BOARD)!r}, with the family id {stock.family:#x}")
    if len(drives) != 1 or sum(drives[0]) != uf2.FLASH + flash_bytes or drives[0][0] % uf2.SECTOR_BYTES:
        raise ValueError("it does not name one file system at the end of the flash")
    address, size = drives[0]
    if max(stock.pages) >= address:
        raise ValueError("it already holds a file system")
    architecture = architectures[stock.family]
    # The whole file system is sent, since littlefs could take what an earlier one left for newer than its own.
    stock.put(address, file_system(files | bundle.compiled(board, architecture), size))
    return Image(stock.to_bytes(), pico, version[0], architecture, _warnings(release))


def image(stock: Path, board: "BoardFile", table: "Table | None" = None, table_name: str = "probe") -> Image:
    if table:
        table.require_real_holes()
    if table and (holes := table.describe()["holes"]) > (channels := len(boards.channels(board))):
        raise PicogaugeError(f"the table is for {holes} holes, and the board {board['name']} reads {channels}")
    files = bundle.table_files(table_name, table.data) if table else {}
    try:
        return _join(uf2.Uf2.parse(stock.read_bytes()), board, files)
    except ValueError as error:
        raise PicogaugeError(
            f"{stock}: {error}. Give micropython.org's image of {releases.name(ADVISED)} for a Pico, Pico W, Pico 2 "
            "or Pico 2 W; or put yours on the board, and run `picogauge install`"
        ) from None
