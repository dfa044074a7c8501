"""A file of pressures, as batches of readings that a table can solve.

The headings that the table was fitted from are looked for first. A table of a numbered cross also takes named holes.
If the calibration needed a zero or a scale, a file with its headings that is given none draws a warning.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import polars as pl

from picogauge_core.probe import flags
from picogauge_core.probe.flow import NUMBERED, READING
from picogauge_core.probe.fluid import ATMOSPHERE_PA, KELVIN, Gas

from ...errors import PicogaugeError
from ...files.source import Source
from ...probe import offsets, surveyed
from ...probe.tables import Table
from ..sheets.blocks import Block
from . import datum, deck, differences, holes
from .vocabulary import DIFFERENCES, NAMED


@dataclass
class Batch:
    kept: pl.DataFrame  # the input's cells
    pressures_pa: np.ndarray  # a column for each of the table's channels; NaN fills a row up to five
    p_ref_pa: np.ndarray
    temperature_c: np.ndarray
    progress: float
    logged_pa: np.ndarray | None = None  # the pressures as the file has them, where those are absolute
    # What one of our recordings knew of its transducers
    spoilt: np.ndarray | None = None  # the flags of rows whose pressures mean nothing
    offset_limit_pa: np.ndarray | None = None
    survey: surveyed.Doubts | None = None


class Readings(Protocol):
    has_temperature: bool
    labels: list[str]  # of the table's channels

    def blocks(self) -> Iterator[Block]:
        """None of them is empty."""

    def batch(self, block: Block) -> Batch:
        """Changes no state, so any thread may call it."""


def _spoilt(cells: pl.DataFrame) -> np.ndarray | None:
    if "flags" not in cells.columns or cells["flags"].dtype != pl.String:
        return None
    bits = np.zeros(len(cells), np.uint16)
    for bit in (flags.SATURATED, flags.SENSOR_FAULT):
        bits[cells["flags"].str.contains(flags.to_text(bit), literal=True).fill_null(False).to_numpy()] |= bit
    return bits


def _text(cells: pl.DataFrame, name: str) -> pl.Series:
    return cells[name].cast(pl.String).fill_null("") if name in cells.columns else pl.Series([""] * len(cells))


def _numbers(cells: pl.DataFrame, name: str) -> np.ndarray:
    """Of one of our own columns, which a spreadsheet may have taken away or given decimal commas."""
    return _text(cells, name).str.strip_chars().str.replace(",", ".").cast(pl.Float64, strict=False).to_numpy()


def _offset_limits(cells: pl.DataFrame) -> np.ndarray | None:
    return np.nan_to_num(_numbers(cells, offsets.COLUMN)) if offsets.COLUMN in cells.columns else None


def _survey_doubts(cells: pl.DataFrame) -> surveyed.Doubts | None:
    """A survey is known by its scatter."""
    if not any(name in cells.columns for name in surveyed.SCATTER.values()):
        return None
    zeros = [_numbers(cells, name) == 0 for name in cells.columns if name.startswith("zero_")]
    return surveyed.Doubts(
        stated={name: _numbers(cells, name) for name in surveyed.SCATTER},
        scatter={name: _numbers(cells, column) for name, column in surveyed.SCATTER.items()},
        unzeroed=np.all(zeros, axis=0) if zeros else np.zeros(len(cells), bool),
        drift_pa=_numbers(cells, "drift_pa"),
        step_pa=_numbers(cells, "step_pa"),
        flags=_text(cells, "flags").to_list(),
    )


class _SheetReadings:
    def __init__(self, source: Source, table: Table) -> None:
        count = table.probe.holes
        needs: list[Sequence[str]] = [table.probe.columns]
        if not table.probe.head:
            needs.append(NAMED[:count])
        needs.insert(0 if differences.wiring_of(table.headings) else len(needs), DIFFERENCES)
        self._sheet = sheet = holes.open_sheet(source, needs, table)
        differences.check_table(sheet, table, differences.are_read(sheet, holes.are_present(sheet), table))
        self._wiring = differences.wiring_for(sheet, table)
        if table.header.get("zeroed"):
            sheet.expect_zeros(self._wiring.headings if self._wiring else table.headings)
        self._table, self._fluid = table, table.probe.fluid
        self._named = not self._wiring and not table.probe.head and holes.are_named(sheet)
        self._keys: Sequence[str] = NAMED[:count] if self._named else NUMBERED[:count]
        if self._wiring:
            self._keys, self.labels = DIFFERENCES, table.headings
        elif missing := [key for key in self._keys if key not in sheet]:
            raise sheet.refusal("", missing)
        else:
            labels = np.array([[sheet.heading(key) or key for key in self._keys] + [""] * (5 - count)])
            self.labels = (table.channels(labels) if self._named else labels)[0].tolist()
        self._absolute: bool | None = None
        self._ref_key = "p_ref_pa"
        self._temperature_key = datum.temperature_key(sheet)
        has_both = self._temperature_key in sheet and "p_ref_pa" in sheet
        self._by_density = not has_both and "density_kg_m3" in sheet and isinstance(self._fluid, Gas)
        self.has_temperature = self._by_density or self._temperature_key in sheet
        # A row of units is not written out, and a position is of no use without its own.
        self._titles = {
            name: heading.text
            for name, heading in zip(sheet.names, sheet.headings)
            if heading.units_of("length") and heading.text not in sheet.names and sheet.headings.count(heading) == 1
        }

    def blocks(self) -> Iterator[Block]:
        for block in self._sheet.blocks(self._ours([*self._keys, "p_ref_pa", self._temperature_key])):
            if len(block.rows):
                if self._absolute is None:
                    self._find_datum(block)
                yield block

    def _ours(self, keys: Iterable[str]) -> list[str]:
        """Those under our own headings, which are written out as numbers."""
        sheet = self._sheet
        return [key for key in keys if key in sheet and sheet.heading(key) == key and not sheet.converts(key)]

    def _find_datum(self, block: Block) -> None:
        sheet = self._sheet
        if not np.isfinite(level := sheet.numbers(block, self._keys[0])).any():
            return
        ref = sheet.numbers(block, "p_ref_pa")
        self._absolute = not self._wiring and datum.is_absolute(sheet, self._keys, level, ref)
        datum.check_temperature(sheet, sheet.numbers(block, self._temperature_key))
        if self._wiring:
            with suppress(PicogaugeError):
                differences.check_static(sheet, level, sheet.numbers(block, "p_static_pa"))
        if "p_ref_pa" in sheet:
            return
        if self._absolute:
            sheet.source.warn("there is no reference pressure, so total and static are given above 101325 Pa")
            return
        with suppress(PicogaugeError):  # a static pressure that cannot be read is only carried along
            static = sheet.numbers(block, "p_static_pa")
            if (static > ATMOSPHERE_PA / 2).any():
                self._ref_key = "p_static_pa"
                sheet.source.warn(f"the holes are taken to be relative to {sheet.heading('p_static_pa')!r}")
                return
        harm = "Mach number" if self._by_density else "speed"
        sheet.source.warn(f"{datum.ASSUMED}; each 2 kPa is 1 % of {harm}, so give --value p_ref_pa=PRESSURE")

    def batch(self, block: Block) -> Batch:
        sheet = self._sheet
        values = {key: sheet.numbers(block, key) for key in (*self._keys, self._ref_key, self._temperature_key)}
        kept = block.cells.with_columns(pl.Series(key, values[key], nan_to_null=True) for key in self._ours(values))
        *columns, ref, temperature = values.values()
        if self._wiring:
            columns = list(self._wiring.holes(np.column_stack(columns)).T)
        pressures = np.array(columns + [np.full(len(ref), np.nan)] * (5 - len(columns))).T
        if self._ref_key not in sheet or self._absolute:
            ref = np.where(ref > 0, ref, ATMOSPHERE_PA)
        pressures, logged = self._table.channels(pressures) if self._named else pressures, None
        with np.errstate(all="ignore"):
            if self._absolute:
                pressures, logged = pressures - ref[:, None], pressures
            if self._by_density and isinstance(self._fluid, Gas):
                temperature = ref / (self._fluid.r * sheet.numbers(block, "density_kg_m3")) - KELVIN
        known = _spoilt(block.cells), _offset_limits(block.cells), _survey_doubts(block.cells)
        return Batch(kept.rename(self._titles), pressures, ref, temperature, min(block.progress, 1), logged, *known)


class _DeckReadings:
    has_temperature = False

    def __init__(self, source: Source, number: int | None) -> None:
        if source.options.wind_off:
            raise source.error("a card deck takes no wind-off file")
        self.labels = list(READING[:5])
        self._values = deck.readings_pa(source, deck.read_deck(source, number))

    def blocks(self) -> Iterator[Block]:
        if count := len(self._values):
            yield Block(pl.DataFrame(dict(zip(READING, self._values.T)), nan_to_null=True), np.arange(count) + 1, 1)

    def batch(self, block: Block) -> Batch:
        return Batch(block.cells, self._values[:, :5], self._values[:, 5], np.full(len(self._values), np.nan), 1)


def read_readings(source: Source, table: Table, deck_probe: int | None = None) -> Readings:
    """The readings of a sheet or a card deck. What has to be assumed of them is a warning on `source`."""
    return _DeckReadings(source, deck_probe) if deck.is_deck(source) else _SheetReadings(source, table)
