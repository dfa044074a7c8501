"""A gauging's times are local, in ISO 8601. They end in their offset from UTC where the file gives it."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

OFFSET = r"(?:Z|[-+]\d\d:\d\d)"
DAY_S = 86_400
FARTHEST_ZONE_H = 14
# Not CST, AST, BST or IST, each of which names several zones.
_HOURS = {"UTC": 0, "GMT": 0, "Z": 0, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "JST": 9, "AEST": 10, "AEDT": 11}
_HOURS |= {"NZST": 12, "NZDT": 13, "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_HOURS |= {"AKST": -9, "AKDT": -8, "HST": -10}
_BY_NUMBER = re.compile(r"(?i)(?:UTC|GMT)? ?([-+]?)(\d\d?)(?::?([0-5]\d)(?::00)?|[.,](\d+))? ?h?")


def zone_at(hours: float) -> tzinfo | None:
    return timezone(timedelta(minutes=round(60 * hours))) if abs(hours) <= FARTHEST_ZONE_H else None


def zone_named(text: str) -> tzinfo | None:
    """From such as `UTC-8`, `+05:30`, `PST` or `Europe/Berlin`. None unless it can mean only one zone."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if text.upper() in _HOURS:
        return zone_at(_HOURS[text.upper()])
    if parts := _BY_NUMBER.fullmatch(text):
        hours = float(f"{parts[2]}.{parts[4] or 0}") + int(parts[3] or 0) / 60
        return zone_at(-hours if parts[1] == "-" else hours)
    try:
        return ZoneInfo(text) if re.fullmatch(r"[A-Za-z]{1,20}(/[A-Za-z_-]{1,30}){1,2}", text) else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


def offset(time: str) -> str:
    found = re.search(rf"T[\d:.]+({OFFSET})$", time)
    return found[1] if found else ""


def in_zone(time: str, zone: tzinfo | None) -> str:
    """A local time gains its offset, and one that has an offset is moved to the zone. A bare date stays as it is."""
    if zone is None or "T" not in time:
        return time
    try:
        moment = datetime.fromisoformat(time.replace("Z", "+00:00"))
        return (moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)).isoformat()
    except (ValueError, OverflowError):
        return time


def zone_text(time: str) -> str:
    """Such as `UTC-08:00`; empty if the time has no offset."""
    return "UTC" + offset(time).removeprefix("Z").removeprefix("+00:00") if offset(time) else ""


def shown(time: str) -> str:
    return f"{time.removesuffix(offset(time)).replace('T', ' ')} {zone_text(time)}".strip()


def moment(time: str) -> datetime | None:
    """None for what is no time. A bare date is its midnight."""
    try:
        return datetime.fromisoformat(time.replace("Z", "+00:00"))
    except ValueError:
        return None


def moved(end: str, old_start: str, new_start: str) -> str:
    """An end that is as long after the new start as it was after the old. Where either start is a bare date, it moves
    by whole days. Where the old start is not known, it stays."""
    last, old, new = moment(end), moment(old_start), moment(new_start)
    if not (last and old and new):
        return end
    if "T" in old_start and "T" in new_start:
        step = new.replace(tzinfo=None) - old.replace(tzinfo=None)
    else:
        step = new.date() - old.date()
    try:
        return (last + step).replace(tzinfo=new.tzinfo or last.tzinfo).isoformat()
    except OverflowError:
        return end
