"""Dates and timestamps as the numbers that a file has for them. Each cast is Spark's."""

import math
import re
from datetime import date, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

UTC = timezone.utc
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
TIMES = ("date", "timestamp", "timestamp_ntz")
OFFSET = re.compile(r"(?:UTC|GMT|UT)?([+-])(\d\d?)(?::?(\d\d))?(?::?(\d\d))?")
ISO = re.compile(
    r"(\d{4})-(\d\d?)-(\d\d?)"
    r"(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?\s*(Z|[+-]\d\d:?\d\d)?)?",
    re.ASCII,
)


def zone_of(name: str) -> tzinfo:
    offset = OFFSET.fullmatch(name)
    if not offset:
        return UTC if name in ("Z", "UT", "UTC") else ZoneInfo(name)
    hours, minutes, seconds = (int(part or 0) for part in offset.groups()[1:])
    span = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return timezone(-span if offset[1] == "-" else span)


def time_number(value: object, wanted: str, zone: tzinfo) -> float:
    """A date is days since 1970, and a timestamp seconds."""
    moment = _moment(value)
    if wanted != "timestamp":
        # A text shows its own clock, whatever its offset.
        is_instant = moment.tzinfo is not None and not isinstance(value, str)
        clock = (moment.astimezone(zone) if is_instant else moment).replace(tzinfo=UTC)
        return (clock - EPOCH).days if wanted == "date" else _seconds(clock)
    if moment.tzinfo is not None:
        return _seconds(moment)
    if isinstance(value, (pd.Timestamp, np.datetime64)):
        # Where the clocks go back, PySpark takes a time of pandas' to be the second.
        return max(_seconds(moment.replace(tzinfo=zone, fold=fold)) for fold in (0, 1))
    return _seconds(moment.replace(tzinfo=zone))


def time_of(number: float, wanted: str, zone: tzinfo) -> date:
    if wanted == "date":
        return EPOCH.date() + timedelta(days=number)
    moment = EPOCH + timedelta(seconds=number)
    return moment.astimezone(zone) if wanted == "timestamp" else moment.replace(tzinfo=None)


def _seconds(moment: datetime) -> float:
    """Far from 1970 a double has no room for microseconds, and must stay inside its second."""
    span = moment - EPOCH
    whole = span.days * 86_400 + span.seconds
    if span.microseconds == 0:
        return float(whole)
    least, most = math.nextafter(whole, math.inf), math.nextafter(whole + 1, -math.inf)
    return min(max(whole + span.microseconds / 1e6, least), most)


def _moment(value: object) -> datetime:
    if isinstance(value, str) and (match := ISO.fullmatch(value.strip())):
        year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
        micros = int((match[7] or "")[:6].ljust(6, "0"))
        zone = zone_of(match[8]) if match[8] else None
        return datetime(year, month, day, hour, minute, second, micros, zone)
    if isinstance(value, (pd.Timestamp, np.datetime64)):
        value = pd.Timestamp(value).to_pydatetime(warn=False)
    if isinstance(value, datetime):
        return value
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    raise ValueError
