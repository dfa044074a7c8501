"""Everything that the serial commands and the panel both work on."""

import gc
import sys

import machine

from picogauge_core import __version__

from . import storage
from .board import Board
from .clock import Clock
from .gauger import Gauger, room_warning, unfinished
from .sensing import Sensing
from .tables import Tables
from .upload import Upload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Instrument:
    def __init__(self) -> None:
        storage.prepare()
        self.settings = storage.Settings()
        self.board = Board(self.settings)
        self.clock = Clock(self.board.clock)
        self.tables = Tables(self.settings, reserve=self.board.transducers is not None)
        self.upload = Upload(self.tables)
        self.sensing = Sensing(self.board, self.settings, self.tables)
        self.gauger = Gauger(self)
        self.stream: Any = None
        self.serial = "".join(f"{byte:02x}" for byte in machine.unique_id())

    def tick(self) -> None:
        self.clock.tick()
        self.board.tick()
        self.gauger.tick()

    def configure(self, changes: "dict[str, Any]") -> None:
        if "table" in changes:
            raise ValueError("choose a table with TABLe:SELect, or `picogauge config table=NAME`")
        rescaled = any(changes.get(key, self.settings[key]) != self.settings[key] for key in ("range", "transfer"))
        if rescaled and "zero_pa" not in changes:
            changes["zero_pa"] = None  # it belonged to the other parts
        self.settings.change(changes)
        if rescaled:
            self.board.configure_transducers(self.settings)

    def info(self) -> "dict[str, Any]":
        gc.collect()
        free_heap = gc.mem_free()
        parts = self.board.self_test(self.sensing.faults())
        problems = (self.settings.problem, self.tables.problem, self.upload.problem(), room_warning())
        transducers = self.board.transducers
        return {
            "version": __version__,
            "runtime": sys.implementation.name,
            "board": self.board.name,
            "serial": self.serial,
            "time": self.clock.now(),
            "battery_v": self.board.battery_v(),
            "free_heap_bytes": free_heap,
            "free_flash_bytes": storage.free_bytes(),
            "table": self.tables.name,
            "table_info": self.tables.describe(),
            "tables": storage.names("tables"),
            "resolution_pa": transducers.step_pa if transducers else None,
            "zeroed": self.settings["zero_pa"] is not None,
            "journals": len(storage.names("journals")),
            "unfinished": unfinished(),
            "parts": parts,
            "warnings": [problem for problem in problems if problem],
        }
