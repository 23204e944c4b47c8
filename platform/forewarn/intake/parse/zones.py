"""Time zones as files name them, and the way between a zone's clocks and UTC.

Every rule comes from `zoneinfo`, as the calendar's do. Polars has a copy of its own, which can be older.
"""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache, partial
from zoneinfo import ZoneInfo, available_timezones

import polars as pl

from forewarn.errors import InputError, suggest
from forewarn.model.records import TIME

DAY_MS = 86_400_000
# An offset, a name such as Europe/London, or an abbreviation. Both Python and Polars read this pattern.
WRITTEN = r"(?:UTC|GMT)?\s?[+-]\d{1,2}(?::?\d\d)?|[A-Za-z]+/[A-Za-z0-9_/+-]+|[A-Za-z]{1,5}"

_OFFSET = re.compile(r"(?i)\(?(?:UTC|GMT)?\s*([+-])\s*(\d{1,2})(?:[:.]?([0-5]\d))?(?::00)?(?:\).*)?")
# Hours ahead of UTC. The zone in use comes first, so PST is Manila's time in Manila.
_ABBREVIATIONS = {
    **{"WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3},
    **{"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8},
    **{"HST": -10, "WAT": 1, "CAT": 2, "SAST": 2, "EAT": 3, "PKT": 5, "SGT": 8, "HKT": 8, "JST": 9, "KST": 9},
    **{"AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
}
ABBREVIATIONS = (*_ABBREVIATIONS, "CST", "IST", "AST", "ADT", "GST", "IDT")
_CONTINENTS = ("africa/", "america/", "asia/", "australia/", "europe/")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)
_RANGE = (-700_000 * DAY_MS, 2_900_000 * DAY_MS)  # within the years that Python's dates have


@cache
def _by_lower_case() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones() if "/" in zone}


@cache
def cities() -> set[str]:
    """The places after which zones are named, in lower case."""
    return {city_of(zone) for zone in _by_lower_case() if zone.startswith(_CONTINENTS) and zone.count("/") == 1}


def city_of(zone: str) -> str:
    return zone.rpartition("/")[2].replace("_", " ").lower()


def _fixed(minutes: float) -> str | None:
    hours, rest = divmod(round(abs(minutes)), 60)
    return "UTC" if not minutes else f"UTC{'-' if minutes < 0 else '+'}{hours:02}:{rest:02}" if hours <= 14 else None


def find_zone(name: str) -> str | None:
    """The one spelling of a zone that is given by its IANA name, in any case, or as an offset."""
    name = name.strip().replace("\u2212", "-")
    if re.fullmatch(r"(?i)UTC?|GMT|Z|Zulu|0|00:?00", name):
        return "UTC"
    if offset := _OFFSET.fullmatch(name):
        return _fixed((int(offset[2]) * 60 + int(offset[3] or 0)) * (-1 if offset[1] == "-" else 1))
    return _by_lower_case().get(name.lower()) if "/" in name else None


def require_zone(name: str) -> str:
    if zone := find_zone(name):
        return zone
    hint = suggest(name, sorted(available_timezones()))
    raise InputError(f"--zone takes a name such as Europe/London or UTC, but got '{name}'. {hint[:60]}")


def rules_of(zone: str) -> tzinfo:
    if offset := _OFFSET.fullmatch(zone):
        return timezone(timedelta(hours=int(offset[2]), minutes=int(offset[3])) * (-1 if offset[1] == "-" else 1))
    return ZoneInfo(zone)


def seasons(zone: str) -> dict[str, float]:
    """The zone's abbreviations for winter and summer, each with its minutes ahead of UTC."""
    moments = (datetime(datetime.now(UTC).year, month, 15, tzinfo=rules_of(zone)) for month in (1, 7))
    return {moment.tzname() or "": _ahead(moment) / 60_000 for moment in moments}


@lru_cache(maxsize=1024)
def zone_written(text: str, local: str) -> str | None:
    """The zone that stands beside one time. An abbreviation is a fixed offset, as `local` uses it if it does."""
    if number := re.fullmatch(r"([+-]?)([0-9]{1,5}(?:\.[0-9]+)?|[0-9][0-9]?:[0-5][0-9])", text):
        return _counted(number[1] or "+", number[2])
    if zone := find_zone(text):
        return zone
    if (own := seasons(local).get(text.upper())) is not None:
        return _fixed(own)
    return _fixed(_ABBREVIATIONS[text.upper()] * 60) if text.upper() in _ABBREVIATIONS else None


def _counted(sign: str, size: str) -> str | None:
    """An offset may count hours, minutes or seconds. Sizes tell these apart, but -300 may also be -03:00."""
    if ":" in size or re.fullmatch(r"(0\d|1[0-4])(00|30|45)", size):
        return find_zone(sign + size)
    count = float(size)
    minutes = count * 60 if count <= 14 else count if count <= 840 else count / 60
    if re.fullmatch(r"\d(00|30|45)", size):
        return find_zone(sign + size) if minutes % 15 or count > 840 else None
    return None if minutes % 15 else _fixed(-minutes if sign == "-" else minutes)


def _ahead(moment: datetime) -> int:
    return (moment.utcoffset() or timedelta()) // _MILLISECOND


def _at_clock(rules: tzinfo, fold: int, ms: int) -> int:
    return _ahead((_EPOCH + ms * _MILLISECOND).replace(tzinfo=rules, fold=fold))


def _at_instant(rules: tzinfo, ms: int) -> int:
    return _ahead((_EPOCH + ms * _MILLISECOND).astimezone(rules))


def _offsets(ms: pl.Series, at: Callable[[int], int]) -> pl.Series:
    """Asks once a day, and for each time only on the days around a clock change."""
    ms = ms.clip(*_RANGE)
    days = ms // DAY_MS
    around = {day: {at((day + n) * DAY_MS) for n in (-1, 0, 1, 2)} for day in days.drop_nulls().unique()}
    steady = {day: min(found) for day, found in around.items() if len(found) == 1}
    offsets = days.replace_strict(steady, default=None, return_dtype=pl.Int64)
    if len(steady) == len(around):
        return offsets
    each = {time: at(time) for time in ms.filter(offsets.is_null()).drop_nulls().unique()}
    return offsets.fill_null(ms.replace_strict(each, default=None, return_dtype=pl.Int64))


def to_utc(clocks: pl.Series, zone: str) -> pl.DataFrame:
    """`time`, and `shifted` where a clock change repeats or skips it. There it takes the offset from before."""
    ms, rules = clocks.cast(pl.Int64), rules_of(zone)
    before, after = (_offsets(ms, partial(_at_clock, rules, fold)) for fold in (0, 1))
    return pl.DataFrame({"time": (ms - before).cast(TIME), "shifted": (before != after).fill_null(False)})


def to_clock(times: pl.Series, zone: str) -> pl.Series:
    """What the zone's clocks show at those times."""
    ms = times.dt.epoch("ms")
    return (ms + _offsets(ms, partial(_at_instant, rules_of(zone)))).cast(pl.Datetime("ms"))


def local_day(time: pl.Expr, zone: str) -> pl.Expr:
    return time.map_batches(partial(to_clock, zone=zone), pl.Datetime("ms"), is_elementwise=True).dt.date()


def to_text(times: pl.Series, zone: str) -> pl.Series:
    """ISO 8601, by the zone's clocks and with its offset."""
    clocks = to_clock(times, zone)
    ahead = clocks.cast(pl.Int64) - times.dt.epoch("ms")
    spelled = {
        ms: _EPOCH.replace(tzinfo=timezone(ms * _MILLISECOND)).isoformat()[19:] for ms in ahead.drop_nulls().unique()
    }
    offsets = ahead.replace_strict(spelled, default=None, return_dtype=pl.String)
    return clocks.dt.to_string("%Y-%m-%dT%H:%M:%S%.f") + offsets
