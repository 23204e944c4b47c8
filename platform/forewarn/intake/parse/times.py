"""Times as people write them. The whole file decides between day-first and month-first."""

import re
from datetime import UTC, datetime

import polars as pl

from forewarn.errors import InputError
from forewarn.intake.options import Options
from forewarn.intake.parse import zones
from forewarn.intake.parse.days import ORDERS, read_day, year_may_be_first
from forewarn.intake.parse.zones import DAY_MS
from forewarn.intake.questions import QuestionError
from forewarn.model.records import TIME

COUNTS = ("unix", "unix-ms", "excel")

_LOCAL = pl.Datetime("ms")
_NUMBER = r"^-?\d+(?:[.,]\d+)?$"
_COMPACT = (
    r"^((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[T _-]?([0-2]\d)([0-5]\d)([0-5]\d)?(\.\d+)?( ?[A-Z]{1,5}| ?[+-][\d:]+)?)?$"
)
_STAMP = (
    r"(?i)^(?<date>.+?)(?:(?:T|_|,?\s+(?:(?:at|à|um|om|kl\.?|klo|ore|alle|às|a las|-)\s+)?)"
    r"(?<hour>\d{1,2})[:.h](?<minute>[0-5]\d)(?:[:.](?<second>[0-5]\d)?(?:[.,:](?<fraction>\d+))?)?"
    rf"\s*(?:(?<half>[ap])\.? ?m\b\.?|uhr|hrs|h\b)?\s*[(\[]?(?<zone>{zones.WRITTEN})?[)\]]?)?$"
)
# Other programs' ways, each with the usual way of writing the same.
_REWRITTEN = {
    _COMPACT: "$1-$2-$3 $4:$5:$6$7$8",
    r" ::$": "",
    r"^((?:19|20)\d\d)([01]\d)([0-3]\d)([T ])": "$1-$2-$3$4",
    r"([+-]\d\d:?\d\d) ?(?:[(\[][^)\]]*[)\]]|[A-Z]{3,5})$": "$1",  # an offset, and then its name
    r"^(\w{3} \w{3} +\d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$": "$1 $3 $2",  # Unix's `date`
    r"^\[?(\d\d/\w{3}/\d{4}):([^\]]*)\]?$": "$1 $2",  # a web server's log
    r"^(\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?),? (\d+[./-]\w+[./-]\d+)$": "$2 $1",
}
_SERIALS = (32874, 73051)  # the years 1990 to 2099
SERIAL_OF_1970 = 25569
_ORDER_LABELS = dict(zip(ORDERS, ("The day comes first", "The month comes first", "The year comes first"), strict=True))


def _orders(*orders: str) -> dict[str, Options]:
    return {_ORDER_LABELS[order]: Options(time_format=order) for order in orders}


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
        opening = dict(zip(("%d", "%m", "%y"), ORDERS, strict=True))
        self._order = form if form in ORDERS else opening.get((form or "")[:2])
        self._origin = _parse_origin(origin, zone) if origin else None
        self._first: dict[str, tuple[int, str]] = {}
        self._short_dates: set[str] = set()
        self._seen = self._small = 0

    def survey(self, lines: pl.Series, texts: pl.Series) -> None:
        text = pl.col("text")
        frame = pl.DataFrame({"line": lines, "text": texts}).drop_nulls()
        self._seen += frame.height
        frame = frame.filter(~text.str.contains("^[0-9]{4}-"))
        number = _number(text)
        serial = number.is_between(*_SERIALS)
        small = (number < 1e8) & ~text.str.contains(_COMPACT)
        in_numbers = r"^(?:\p{L}+\.?,? |\d+:[\d:]+(?: ?[AaPp][Mm])?,? )?([0-9]{1,2})[./ -]+([0-9]{1,2})[./ -]+\d\d"
        left, right = (text.str.extract(in_numbers, group).cast(pl.Int64) for group in (1, 2))
        short = text.str.extract(r"^([0-9]{2}[./-][0-9]{1,2}[./-][0-9]{2})(?:\D|$)")
        tests = {
            "day-first": left.is_between(13, 31) & (right <= 12),
            "month-first": right.is_between(13, 31) & (left <= 12),
            "doubt": (left != right) & (left <= 12) & (right <= 12),
            "short": short.is_not_null(),
            "serial": serial,
            "relative": small & ~serial,
        }
        frame = frame.with_columns(small=small, date=short, **tests)
        self._small += int(frame["small"].sum())
        self._short_dates.update(frame["date"].drop_nulls().unique())
        for name in tests.keys() - self._first.keys():
            if (found := frame.filter(name)).height:
                self._first[name] = found.row(0)[:2]

    def decide(self, name: str) -> list[str]:
        """Settles how the file is read, and says so where that took a judgement."""
        notes = [] if self._order or self._pattern else self._decide_order(name)
        if not (self._origin or self._count or self._pattern) and self._small * 2 > self._seen:
            if "relative" in self._first:
                line, text = self._first["relative"]
                raise QuestionError(
                    f"{name}, line {line}",
                    f"the time {text} is no date. It may count seconds from some start, which must then be given.",
                    {},
                    "Give that start with --origin. If times are spreadsheet serials, give --time-format excel.",
                )
            self._count = "excel"
            notes.append("read times as spreadsheet serials. If they are seconds, give --origin")
        return notes

    def _decide_order(self, name: str) -> list[str]:
        shown = [order for order in ORDERS if order in self._first]
        if len(shown) == 2:
            (line, text), (other_line, other) = (self._first[order] for order in shown)
            doubt = f"line {line} has the day first ({text}), but line {other_line} has the month first ({other})."
            raise QuestionError(name, doubt, _orders(*shown))
        if not shown and "doubt" in self._first:
            line, text = self._first["doubt"]
            doubt = f"{text} may have the day or the month first, and no other date shows which."
            raise QuestionError(f"{name}, line {line}", doubt, _orders(*ORDERS[:2]))
        self._order = shown[0] if shown else ORDERS[0]
        if year_may_be_first(self._short_dates, self._order, datetime.now(UTC).date()):
            line, text = self._first["short"]
            doubt = f"{text} may have the year first or last."
            raise QuestionError(f"{name}, line {line}", doubt, _orders("year-first", self._order))
        return [f"read dates {order}, as line {self._first[order][0]} shows" for order in shown]

    def parse(self, texts: pl.Series, zone: str, end: bool = False, beside: pl.Series | None = None) -> pl.DataFrame:
        """`time` in UTC, null where the text is no time, and `shifted` where a clock change made it doubtful.

        A time is in the zone that it names, else in the one `beside` it in its row, else in `zone`. Where it names
        one that is not known, it is `unzoned`. As an `end`, a date alone includes its whole day.
        """
        if texts.is_empty():
            return pl.DataFrame(schema={"time": TIME, "shifted": pl.Boolean, "unzoned": pl.Boolean})
        frame = pl.DataFrame({"text": texts})
        reading = self._by_pattern(frame) if self._pattern else _by_iso(frame)
        for way in (self._by_count, self._by_parts):
            if (unread := reading["clock"].is_null() & texts.is_not_null()).any():
                other = way(frame.select(pl.col("text").str.normalize("NFKC").str.replace("\u2212", "-")))
                reading = pl.DataFrame([other[name].zip_with(unread, reading[name]) for name in reading.columns])
        clock = pl.col("clock") + pl.duration(days=(pl.col("alone") & end).cast(pl.Int64), time_unit="ms")
        reading = reading.with_row_index().with_columns(clock, pl.coalesce("zone", pl.lit(beside, pl.String)))
        parts = []
        for (written,), rows in reading.group_by("zone"):
            known = zones.zone_written(written, zone) if written else zone
            found = zones.to_utc(rows["clock"] if known else rows["clock"].clear(rows.height), known or "UTC")
            unzoned = rows["clock"].is_not_null() & (known is None)
            parts.append(found.with_columns(rows["index"], pl.col("shifted") & ~rows["alone"], unzoned=unzoned))
        return pl.concat(parts).sort("index").drop("index")

    def _by_pattern(self, frame: pl.DataFrame) -> pl.DataFrame:
        pattern = re.sub(rf"\b(UTC|GMT|{'|'.join(zones.ABBREVIATIONS)})\b(?!%[:#]*z)", "%Z", self._pattern or "")
        text, zone = frame["text"], pl.lit("UTC" if re.search(r"%[:#]*z|%s|%\+|[^%]Z$", pattern) else None, pl.String)
        if "%Z" in pattern:  # Polars would pass over the zone
            before, _, after = pattern.partition("%Z")
            parts = text.str.extract_groups(f"^({_shape(before)})({zones.WRITTEN})({_shape(after)})$").struct.unnest()
            text, zone, pattern = parts["1"] + parts["3"], zone.fill_null(parts["2"]), before + after
        try:
            clock = text.str.to_datetime(pattern, time_unit="ms", strict=False)
        except pl.exceptions.PolarsError as error:
            raise InputError(f"--time-format '{self._pattern}' is no usable pattern: {error}") from error
        alone = not re.search(r"%-?[HIklTRXsc+]", pattern)
        return clock.dt.replace_time_zone(None).to_frame("clock").with_columns(zone=zone, alone=alone)

    def _by_count(self, frame: pl.DataFrame) -> pl.DataFrame:
        text = pl.col("text")
        number = _number(text)
        serial = self._count == "excel" and not self._origin
        if serial:
            # A serial's last digits are rounding noise, which could put 09:00 into the hour before.
            ms = ((number - SERIAL_OF_1970) * 86_400).round() * 1000
        elif self._origin or self._count:
            start = self._origin.timestamp() * 1000 if self._origin else 0
            ms = start + number * (1 if self._count == "unix-ms" else 1000)
        else:
            scale = pl.when(number < 1e10).then(1e3).when(number < 1e13).then(1.0).when(number < 1e16).then(1e-3)
            ms = pl.when((number >= 1e8) & ~text.str.contains(_COMPACT)).then(number * scale.otherwise(1e-6))
        clock = pl.when(ms.abs() < 1e13).then(ms.round().cast(pl.Int64, strict=False)).cast(_LOCAL)
        zone = pl.lit(None if serial else "UTC", pl.String)
        return frame.select(clock=clock, zone=zone, alone=(number % 1 == 0) & serial)

    def _by_parts(self, frame: pl.DataFrame) -> pl.DataFrame:
        text = pl.col("text")
        for written, usual in _REWRITTEN.items():
            text = text.str.replace(written, usual)
        parts = frame.select(text.str.extract_groups(_STAMP)).unnest("text")
        days = {day: read_day(day, self._order) for day in parts["date"].drop_nulls().unique()}
        hour, minute, second = (
            pl.col(name).cast(pl.Int64, strict=False).fill_null(0) for name in ("hour", "minute", "second")
        )
        half = pl.col("half").str.to_lowercase()
        sound = (hour * 3600 + minute * 60 + second <= 86_400) & (half.is_null() | (hour <= 12) | (half == "p"))
        hour = pl.when(half.is_null() | (hour > 12)).then(hour).otherwise(hour % 12 + (half == "p") * 12)
        fraction = pl.col("fraction").str.pad_end(3, "0").str.head(3).cast(pl.Int64, strict=False).fill_null(0)
        day = pl.col("date").replace_strict(days, default=None, return_dtype=pl.Date).cast(pl.Int64)
        ms = day * DAY_MS + (hour * 3600 + minute * 60 + second) * 1000 + fraction
        return parts.select(clock=pl.when(sound).then(ms).cast(_LOCAL), zone="zone", alone=pl.col("hour").is_null())


def _by_iso(frame: pl.DataFrame) -> pl.DataFrame:
    """The usual form, several times faster than by its parts."""
    text = pl.col("text")
    plain = pl.when(text.str.contains(r"^[0-9-]{10}[T ][0-9:]{6}[0-5][0-9](Z|\+00:00)?$")).then(text.str.head(19))
    clock = plain.str.replace(" ", "T", literal=True).str.to_datetime(
        "%FT%T", time_unit="ms", strict=False, cache=False
    )
    return frame.select(clock=clock, zone=pl.when(text.str.len_bytes() > 19).then(pl.lit("UTC")), alone=False)


def _shape(pattern: str) -> str:
    """A regular expression for whatever fits part of a % pattern."""
    return "".join(
        pl.escape_regex(piece) if piece[0] != "%" else r"\p{L}+" if piece[-1] in "aAbBhpP" else r"[\d:./+-]*"
        for piece in re.findall(r"%[-_0:#.\d]*.|[^%]+", pattern)
    )


def _number(text: pl.Expr) -> pl.Expr:
    return pl.when(text.str.contains(_NUMBER)).then(text.str.replace(",", ".").cast(pl.Float64, strict=False))


def _parse_origin(text: str, zone: str) -> datetime:
    try:
        origin = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"--origin takes a time such as 2026-01-05T09:00, but got '{text}'.") from None
    return origin if origin.tzinfo else origin.replace(tzinfo=zones.rules_of(zone))
