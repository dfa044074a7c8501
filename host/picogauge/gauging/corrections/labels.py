"""Where and when a gauging was made."""

from collections.abc import Iterator
from functools import partial

from picogauge_core.gauging.river import River

from .. import times
from ..record import Record
from ..site_name import site_key
from .observation import Observation


def _zoned(record: Record, time: str) -> str:
    """A time that is typed with no offset is in the gauging's zone."""
    if times.offset(time):
        return time
    return times.in_zone(time, times.zone_named(record.zone) or times.zone_named(times.offset(record.gauging.time)))


def _start(record: Record, typed: str) -> None:
    """The end moves as far, for a clock that was wrong was wrong throughout."""
    gauging, time = record.gauging, _zoned(record, typed)
    if times.offset(time) and times.in_zone(time, times.zone_named(record.zone)) != time:
        record.zone = ""  # the typed offset says otherwise
    gauging.end_time = times.moved(gauging.end_time, gauging.time, time)
    gauging.time = time


def _end(record: Record, typed: str) -> None:
    record.gauging.end_time = _zoned(record, typed)


def _site(record: Record, site: str) -> None:
    """The rating that the instrument used was the other site's, unless only the capitals or the spaces were wrong."""
    gauging = record.gauging
    if isinstance(gauging, River) and site_key(site) != site_key(gauging.site):
        gauging.curve = None
    gauging.site = site


def observations(record: Record) -> Iterator[Observation]:
    gauging = record.gauging
    yield Observation("site", "Site", gauging.site or None, partial(_site, record))
    yield Observation("time", "Time", gauging.time or None, partial(_start, record))
    if gauging.end_time:
        yield Observation("time of end", "Time of the end", gauging.end_time, partial(_end, record))
