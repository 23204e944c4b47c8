"""A row's time from its columns, and the zone of the times that name none."""

import re

import polars as pl

from forewarn.intake import columns
from forewarn.intake.options import Options
from forewarn.intake.parse import zones
from forewarn.intake.parse.times import SERIAL_OF_1970
from forewarn.intake.questions import QuestionError
from forewarn.intake.read.table import TextTable

_HAS_DATE = r"\d{4}[-/.]\d+[-/.]|\d[-/.]\d+[-/.]\d{4}|\d/\d|^[^:]*\p{L}{3}\W+\d{2,4}\b[^:]|^\d{8,}"
_EXACT = re.compile(
    r"(?i)(?<![a-z])(?:UTC|GMT|Zulu)(?![a-z])(?: ?[+\u2212-] ?\d\d?(?::?\d\d)?(?![\d/.-]))?|\b[a-z]+/[\w/+-]+"
)
_ABBREVIATED = re.compile(rf"(?<![A-Z])(?:{'|'.join(zones.ABBREVIATIONS)}|[ECMP]T)(?![A-Za-z])")
_IN_WORDS = re.compile(
    r"(?i)\b(?:eastern|central|mountain|pacific|western|british|greenwich|uk|london|moscow|india\w*|universal)"
    r"(?: (?:european|standard|daylight|summer|mean))* time\b"
)
# Where a region or a city may stand for its zone: 'Time (Eastern)', 'Paris time' or 'All times are Pacific'.
_PLACE = re.compile(
    r"(?i)\(([a-z ]+?)(?: time)?\)|(?=\b([a-z]+(?: [a-z]+)?) time\b)"
    r"|\b(?:times(?: are)?(?: shown| given)?(?: in)?|zone:?) ([a-z ]+?)\W*$"
)
_REGIONS = {"eastern", "central", "mountain", "pacific"}
_SPELLED_OUT = {
    "greenwich mean time": "UTC",
    "universal time": "UTC",
    "british summer time": "BST",
    "central european time": "CET",
    "uk time": "Europe/London",
    "london time": "Europe/London",
}
_OF_THE_REPORT = re.compile(r"\d:\d\d(?::\d\d)?(?: ?[AaPp][Mm])? ?\(?[A-Z]")  # as in 'Printed at 10:00 UTC'


def joined(day: pl.Expr, clock: pl.Expr, digits: int) -> pl.Expr:
    """A date and a time of day as one text. A clock without colons is padded to `digits`, 4 or 6."""
    day = day.str.replace(r"[T ](00:00(:00(\.0+)?)?|12:00(:00)? AM)$", "")
    clock = clock.str.replace(r"^(1899-12-3[01]|1900-01-01)[T ]", "")  # a spreadsheet's day zero
    # A spreadsheet may have left either as a number: days since its day zero, or the fraction of a day.
    serial = pl.when(day.str.contains(r"^[3-7]\d{4}$")).then(day.cast(pl.Int64, strict=False) - SERIAL_OF_1970)
    day = serial.cast(pl.Date).dt.to_string("%F").fill_null(day)
    fraction = pl.when(clock.str.contains(r"^0([.,]\d{3,}|[.,]\d|[.,][27]5)?$")).then(clock.str.replace(",", "."))
    seconds = (fraction.cast(pl.Float64) * 86_400).round().cast(pl.Int64).clip(0, 86_399)
    clock = (seconds * 1000).cast(pl.Datetime("ms")).dt.to_string("%T").fill_null(clock)
    padded = clock.str.zfill(digits).str.replace(r"^(\d\d)(\d\d)(\d\d)?$", "$1:$2:$3").str.strip_suffix(":")
    return (
        pl.when(clock.str.contains(_HAS_DATE))
        .then(clock)
        .when(clock.str.contains(r"^\d{1,6}$") & (digits > 0))
        .then(day + " " + padded)
        .otherwise(day + " " + clock)
    )


def clock_digits(table: TextTable, place: int) -> int:
    """A spreadsheet drops a clock's leading zeros, so 1530 is 00:15:30 among times that have seconds."""
    lengths = (batch[str(place)].str.extract(r"^\W*(\d{1,6})\W*$").str.len_chars().max() for batch in table.batches)
    longest = max((length for length in lengths if isinstance(length, int)), default=0)
    seconds = re.search(r"(?i)h+m+ss", columns.fold((table.header or [""] * table.width)[place]))
    return 6 if longest > 4 or seconds else 4 if longest > 2 else 0


def zone_of(table: TextTable, headings: list[str], options: Options, default: str) -> tuple[str, str | None]:
    """The zone that the headers of a time or the file's title state, or else the user's. With it, where it stands."""
    local = zones.require_zone(options.zone) if options.zone else default
    lines = table.title + table.footer
    in_headers = {
        text: found for text in headings if (found := _named(" ".join(re.split(r"_|(?<=[a-z])(?=UTC)", text)), True))
    }
    in_lines = {
        line: found for line in lines if (found := _named(line, bool(re.search(r"(?i)time|zone|date|\d:\d", line))))
    }
    certain = {line: found for line, found in in_lines.items() if not _OF_THE_REPORT.search(line)}
    said = in_headers or certain or in_lines
    if not said:
        return local, None
    where, named = next(iter(said))[:80], {name for names in said.values() for name in names}
    if is_overruled(options):
        return local, where
    exact = {zones.find_zone(name) for name in named}
    own = zones.seasons(local)
    doubtful = said is in_lines or any(re.search(r"(?i)\b(not|local)\b", text) for text in said)
    if len(exact) == 1 and (stated := min(exact, key=str)) and not doubtful:
        if options.zone and set(zones.seasons(stated).values()) != set(own.values()):
            doubt = f"'{where}' says that the times are in {stated}, but {local} was chosen."
            answers = {f"They are in {stated}": Options(zone=stated), f"They are in {local}": _overruling(local)}
            raise QuestionError(table.name, doubt, answers, "Leave out --zone, or overrule the file with --map zone=.")
        return stated, where
    # An abbreviation in a heading stands for a region's clocks, summer and winter alike.
    if all(name.upper() in own or name == zones.city_of(local) or zones.find_zone(name) == local for name in named):
        return local, None
    hints = {name: zones.zone_written(name, local) for name in sorted(named)}
    if options.zone and (doubtful or not any(hints.values()) or any(name in own for name in named)):
        return local, None
    answers = {f"They are all in {name}": _overruling(zone) for name, zone in hints.items() if zone}
    advice = "Give the zone of the times with --zone, as in --zone Europe/London"
    raise QuestionError(
        table.name,
        f"the zone in '{where}' is ambiguous, or may not be that of the times.",
        answers | {f"They are in {local}": _overruling(local)},
        advice + (", and overrule the file with --map zone=." if options.zone else "."),
    )


def is_overruled(options: Options) -> bool:
    """Declining the field alone leaves out a column. With a zone given too, nothing in a header or a title counts."""
    return bool(options.zone) and options.map.get("zone") == ""


def _overruling(zone: str) -> Options:
    return Options(zone=zone, map={"zone": ""})


def _named(text: str, about_time: bool) -> list[str]:
    """The zones in a header or a line. An abbreviation counts only `about_time`, since WEST is also a word."""
    found = [name for name in _EXACT.findall(text) if zones.find_zone(name)]
    found += [_SPELLED_OUT.get(name.lower(), name) for name in _IN_WORDS.findall(text)]
    if about_time:
        found += _ABBREVIATED.findall(text) or re.findall(r"\((Z|[A-Z]{2,3}T|[+-]\d\d:?\d\d)\)", text) * (not found)
    if about_time and not found:
        places = ("".join(groups).lower() for groups in _PLACE.findall(text))
        found = [place for place in places if place in _REGIONS or place in zones.cities()]
    return found
