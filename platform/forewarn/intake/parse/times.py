"""Times as people write them. The whole file decides between day-first and month-first."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo, available_timezones

import polars as pl

from forewarn.errors import InputError, suggest
from forewarn.model.records import TIME

ORDERS = ("day-first", "month-first")
COUNTS = ("unix", "unix-ms", "excel")

_LOCAL = pl.Datetime("ms")
_NUMBER = r"^-?\d+(?:[.,]\d+)?$"
_COMPACT = r"^((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[T _-]?([0-2]\d)([0-5]\d)([0-5]\d)?(\.\d+)?(Z|[+-][\d:]+)?)?$"
_STAMP = (
    r"(?i)^(?<date>.+?)(?:(?:T|,?\s+(?:at\s+)?)(?<hour>\d{1,2})[:.](?<minute>[0-5]\d)"
    r"(?:[:.](?<second>[0-5]\d)?(?:[.,](?<fraction>\d+))?)?\s*(?:(?<half>[ap])\.?m\.?)?\s*"
    r"(?<zone>Z|UTC|GMT|(?:UTC|GMT)?(?<sign>[+-])(?<ahead>[01]?\d)(?::?(?<ahead_minutes>[0-5]\d))?)?)?$"
)
_MONTHS = (  # noqa: SIM905
    "january february march april may june july august september october november december"
).split()
_SERIALS = (32874, 73051)  # the years 1990 to 2099
_SERIAL_OF_1970 = 25569
_DAY_MS = 86_400_000


def find_zone(name: str) -> str | None:
    """The IANA name of a zone given in any case, or as UTC+2. Abbreviations such as BST or EST are ambiguous."""
    if offset := re.fullmatch(r"(?i)(?:UTC|GMT|Z|Zulu)\s*(?:([+-])0?(\d{1,2})(?::?00)?)?", name):
        hours = int(offset[2] or 0)
        name = f"Etc/GMT{'-' if offset[1] == '+' else '+'}{hours}" if hours else "UTC"  # Etc counts westwards
    zones = {zone.lower(): zone for zone in available_timezones() if "/" in zone} if "/" in name else {}
    return "UTC" if name == "UTC" else zones.get(name.lower())


def require_zone(name: str) -> str:
    if zone := find_zone(name):
        return zone
    hint = suggest(name, sorted(available_timezones()))
    raise InputError(f"--zone takes a name such as Europe/London or UTC, but got '{name}'. {hint[:60]}")


@lru_cache(maxsize=2**16)
def _day(text: str, order: str | None) -> date | None:
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", "", text.lower())
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    parts = re.findall(r"[0-9]+|[^\W\d]+", text)
    if len(parts) != 3 or re.search(r"[^\w\s.,/-]", text):
        return None
    if named := [part for part in parts if part.isalpha()]:
        months = [n for n, month in enumerate(_MONTHS, 1) if len(named[0]) > 2 and month.startswith(named[0])]
        parts.remove(named[0])
        day, year = reversed(parts) if len(parts[0]) == 4 else parts
        month = str(months[0]) if months else ""
    elif len(parts[0]) == 4:
        year, month, day = parts
    elif order:
        day, month, year = parts if order == "day-first" else (parts[1], parts[0], parts[2])
    else:
        return None
    try:
        century = {2: 1900 if int(year) > 68 else 2000, 4: 0}[len(year)]
        return date(century + int(year), int(month), int(day))
    except (KeyError, ValueError, OverflowError):
        return None


class TimeReader:
    """Shown every time of a file with `survey`, it then reads them all one way."""

    def __init__(self, form: str | None, origin: str | None, zone: str) -> None:
        if form and "%" not in form and form not in ORDERS + COUNTS:
            raise InputError(
                f"--time-format takes {', '.join(ORDERS + COUNTS)} or a pattern such as '%d/%m/%Y %H:%M', "
                f"but got '{form}'."
            )
        self._pattern = form.replace(".%f", "%.f") if form and "%" in form else None
        self._count = form if form in COUNTS else None
        self._order = form if form in ORDERS else {"%d": ORDERS[0], "%m": ORDERS[1]}.get((form or "")[:2])
        self._origin = _parse_origin(origin, zone) if origin else None
        self._first: dict[str, tuple[int, str]] = {}
        self._seen = self._small = 0

    def survey(self, lines: pl.Series, texts: pl.Series) -> None:
        text = pl.col("text")
        frame = pl.DataFrame({"line": lines, "text": texts}).drop_nulls()
        self._seen += frame.height
        frame = frame.filter(~text.str.contains("^[0-9]{4}-"))
        number = _number(text)
        serial = number.is_between(*_SERIALS)
        small = (number < 1e8) & ~text.str.contains(_COMPACT)
        left, right = (
            text.str.extract(r"^(?:[A-Za-z]+,? )?([0-9]{1,2})[./ -]+([0-9]{1,2})[./ -]+\d\d", group).cast(pl.Int64)
            for group in (1, 2)
        )
        tests = {
            "day-first": left.is_between(13, 31) & (right <= 12),
            "month-first": right.is_between(13, 31) & (left <= 12),
            "doubt": (left != right) & (left <= 12) & (right <= 12),
            "serial": serial,
            "relative": small & ~serial,
        }
        frame = frame.with_columns(small=small, **tests)
        self._small += int(frame["small"].sum())
        for name in tests.keys() - self._first.keys():
            if (found := frame.filter(name)).height:
                self._first[name] = found.row(0)[:2]

    def decide(self, name: str) -> list[str]:
        """Settles how the file is read, and says so where that took a judgement."""
        notes = []
        shown = [order for order in ORDERS if order in self._first]
        mend = "--time-format day-first or --time-format month-first"
        if not self._order and not self._pattern:
            if len(shown) == 2:
                (line, text), (other_line, other) = (self._first[order] for order in ORDERS)
                raise InputError(
                    f"{name}: line {line} has the day first ({text}), but line {other_line} has the month first "
                    f"({other}). Mend one, or give {mend}."
                )
            if not shown and "doubt" in self._first:
                line, text = self._first["doubt"]
                raise InputError(
                    f"{name}, line {line}: {text} may have the day or the month first, and no other date shows "
                    f"which. Give {mend}."
                )
            self._order = shown[0] if shown else ORDERS[0]
            notes += [f"read dates {order}, as line {self._first[order][0]} shows" for order in shown]
        if not (self._origin or self._count or self._pattern) and self._small * 2 > self._seen:
            if "relative" in self._first:
                line, text = self._first["relative"]
                raise InputError(
                    f"{name}, line {line}: the time {text} is no date. If times are seconds from some start, "
                    "give that start with --origin. If they are spreadsheet serials, give --time-format excel."
                )
            self._count = "excel"
            notes.append("read times as spreadsheet serials. If they are seconds, give --origin")
        return notes

    def parse(self, texts: pl.Series, zone: str, end: bool = False) -> pl.DataFrame:
        """`time` in UTC, null where the text is no time, and `shifted` where a clock change made it doubtful.

        As an `end`, a date alone includes its whole day.
        """
        if texts.is_empty():
            return pl.DataFrame(schema={"time": TIME, "shifted": pl.Boolean})
        frame = pl.DataFrame({"text": texts})
        reading = self._by_pattern(frame) if self._pattern else _by_iso(frame)
        for way in (self._by_count, self._by_parts):
            if (unread := reading["clock"].is_null() & texts.is_not_null()).any():
                other = way(frame.select(pl.col("text").str.normalize("NFKC")))
                reading = pl.DataFrame([other[name].zip_with(unread, reading[name]) for name in reading.columns])
        clock = pl.col("clock") + pl.duration(days=(pl.col("alone") & end).cast(pl.Int64), time_unit="ms")
        first, last = (_in_zone(clock, zone, which) for which in ("earliest", "latest"))
        if reading["utc"].all():
            return reading.select(time=clock.dt.replace_time_zone("UTC").cast(TIME), shifted=False)
        # A time that the clocks skipped is read as if they had not yet changed.
        skipped = _in_zone(clock - timedelta(days=1), zone, "earliest") + timedelta(days=1)
        return reading.select(
            time=pl.when("utc").then(clock.dt.replace_time_zone("UTC")).otherwise(first.fill_null(skipped)).cast(TIME),
            shifted=~pl.col("utc") & ~pl.col("alone") & clock.is_not_null() & (first != last).fill_null(True),
        )

    def _by_pattern(self, frame: pl.DataFrame) -> pl.DataFrame:
        pattern = self._pattern or ""
        try:
            clock = frame["text"].str.to_datetime(pattern, time_unit="ms", strict=False)
        except pl.exceptions.PolarsError as error:
            raise InputError(f"--time-format '{pattern}' is no usable pattern: {error}") from error
        return (
            clock.dt.replace_time_zone(None)
            .to_frame("clock")
            .with_columns(
                utc=bool(re.search(r"%[:#]*z|%s|%\+|Z$", pattern)), alone=not re.search(r"%-?[HIklTRXsc+]", pattern)
            )
        )

    def _by_count(self, frame: pl.DataFrame) -> pl.DataFrame:
        text = pl.col("text")
        number = _number(text)
        serial = self._count == "excel" and not self._origin
        if serial:
            # A serial's last digits are rounding noise, which could put 09:00 into the hour before.
            ms = ((number - _SERIAL_OF_1970) * 86_400).round() * 1000
        elif self._origin or self._count:
            start = self._origin.timestamp() * 1000 if self._origin else 0
            ms = start + number * (1 if self._count == "unix-ms" else 1000)
        else:
            scale = pl.when(number < 1e10).then(1e3).when(number < 1e13).then(1.0).when(number < 1e16).then(1e-3)
            ms = pl.when((number >= 1e8) & ~text.str.contains(_COMPACT)).then(number * scale.otherwise(1e-6))
        clock = pl.when(ms.abs() < 1e13).then(ms.round().cast(pl.Int64, strict=False)).cast(_LOCAL)
        return frame.select(clock=clock, utc=not serial, alone=(number % 1 == 0) & serial)

    def _by_parts(self, frame: pl.DataFrame) -> pl.DataFrame:
        text = pl.col("text").str.replace(_COMPACT, "$1-$2-$3 $4:$5:$6$7$8").str.strip_suffix(" ::")
        parts = frame.select(text.str.extract_groups(_STAMP)).unnest("text")
        days = {day: _day(day, self._order) for day in parts["date"].drop_nulls().unique()}
        hour, minute, second, ahead, ahead_minutes = (
            pl.col(name).cast(pl.Int64, strict=False).fill_null(0)
            for name in ("hour", "minute", "second", "ahead", "ahead_minutes")
        )
        half = pl.col("half").str.to_lowercase()
        sound = pl.when(half.is_null()).then(hour * 3600 + minute * 60 + second <= 86_400).otherwise(hour <= 12)
        hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + (half == "p") * 12)
        offset = (ahead * 60 + ahead_minutes) * pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
        fraction = pl.col("fraction").str.pad_end(3, "0").str.head(3).cast(pl.Int64, strict=False).fill_null(0)
        day = pl.col("date").replace_strict(days, default=None, return_dtype=pl.Date).cast(pl.Int64)
        ms = day * _DAY_MS + (hour * 3600 + (minute - offset) * 60 + second) * 1000 + fraction
        return parts.select(
            clock=pl.when(sound).then(ms).cast(_LOCAL), utc=pl.col("zone").is_not_null(), alone=pl.col("hour").is_null()
        )


def _by_iso(frame: pl.DataFrame) -> pl.DataFrame:
    """The usual form, several times faster than by its parts."""
    text = pl.col("text")
    plain = pl.when(text.str.contains(r"^[0-9-]{10}[T ][0-9:]{6}[0-5][0-9](Z|\+00:00)?$")).then(text.str.head(19))
    clock = plain.str.replace(" ", "T", literal=True).str.to_datetime(
        "%FT%T", time_unit="ms", strict=False, cache=False
    )
    return frame.select(clock=clock, utc=text.str.len_bytes() > 19, alone=False)


def _number(text: pl.Expr) -> pl.Expr:
    return pl.when(text.str.contains(_NUMBER)).then(text.str.replace(",", ".").cast(pl.Float64, strict=False))


def _in_zone(clock: pl.Expr, zone: str, ambiguous: str) -> pl.Expr:
    local = clock.dt.replace_time_zone(zone, ambiguous=pl.lit(ambiguous), non_existent="null")
    return local.dt.convert_time_zone("UTC")


def _parse_origin(text: str, zone: str) -> datetime:
    try:
        origin = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"--origin takes a time such as 2026-01-05T09:00, but got '{text}'.") from None
    return origin if origin.tzinfo else origin.replace(tzinfo=ZoneInfo(zone))
