"""A recording's pressures solved with another table, as a new recording with notes of its own."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from picogauge_core import __version__

from ..files.source import Source
from ..instrument import notes, spool
from ..probe.tables import Table
from .reducing import Reduced, reduce_file


def solve_again(
    recording: Path, table_file: Path, target: Path, progress: Callable[[float], None] = lambda share: None
) -> Reduced:
    """The rows are those that `reduce` gives, with the transducers' step from the notes. No file is replaced."""
    with spool.held(recording):
        table, source, noted = Table.load(table_file), Source(recording), notes.read(recording)
    stream = noted.get("stream")
    if isinstance(stream, dict) and isinstance(holes := stream.get("holes"), int) and holes < table.probe.holes:
        raise source.error(f"it has the pressures of {holes} holes, and {table_file.name} needs {table.probe.holes}")
    step_pa = noted.get("resolution_pa")
    solve = partial(table.invert, resolution_pa=step_pa if isinstance(step_pa, float) else 0)
    with spool.held(target):
        spool.refuse_taken(target)
        result = reduce_file(source, target, solve, table, progress=progress)
        changes = {"table": table_file.stem, "table_info": table.describe(), "software": __version__}
        notes.write(target, noted | changes | {"solved_from": recording.name})
    return result
