"""A table matched to the fields of one kind: clean text by field, with the file's way of writing decided."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import polars as pl

from forewarn.errors import InputError
from forewarn.intake import columns
from forewarn.intake.options import Options
from forewarn.intake.parse.numbers import NumberReader
from forewarn.intake.parse.times import TimeReader, find_zone, require_zone
from forewarn.intake.read.table import Progress, TextTable, read_table, table_of
from forewarn.model.records import PEOPLE, SCHEMAS
from forewarn.spreadsheet import unguarded

REASON = "rejected_because"  # the column added to rejected rows, which may come back

# Colour codes, NULs, and the invisible marks that come along with a copied phone number.
_INVISIBLE = r"\x1b\[[0-9;]*m|[\x00\x1a\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]"
_HAS_DATE = r"\d{4}[-/.]\d+[-/.]|\d[-/.]\d+[-/.]\d{4}|\d/\d|[A-Za-z]{3}\W+\d{2,4}\b[^:]|^\d{8,}"
_ZONE_COLUMNS = {"timezone", "tz", "utcoffset"}


class Sheet:
    def __init__(self, table: TextTable, kind: str, options: Options) -> None:
        self.table, self.kind, self.options = table, kind, options
        self.places, problems = columns.match(kind, table.header, table.width, options)
        if problems:
            raise InputError(f"{table.name}: {' '.join(problems)}")
        self._fixed = {columns.field_named(kind, name, "--set"): text for name, text in options.set.items()}
        self.priors = sorted(
            (name for name in self.places | self._fixed if name.startswith(columns.PRIOR)), key=str.lower
        )
        schema = SCHEMAS[kind]
        self.time_fields = [name for name in schema if schema[name].is_temporal()]
        self.number_fields = [name for name in schema if schema[name].is_float()] + self.priors
        self.notes = list(table.notes)
        header = dict(enumerate(table.header or []))
        self._unused = [
            text for i, text in header.items() if i not in self.places.values() and text not in ("", REASON)
        ]
        if self._unused:
            self.notes.append(f"left out the columns {', '.join(self._unused)[:200]}")

    @classmethod
    def read(cls, path: Path, options: Options, name: str | None = None, progress: Progress | None = None) -> "Sheet":
        """`name` is what messages call the file."""
        kind = columns.kind_of(Path(name or path), options.kind)
        return cls(read_table(path, kind, options, name or str(path), progress), kind, options)

    @classmethod
    def of(cls, kind: str, records: Iterable[Mapping[str, object]], name: str) -> "Sheet":
        """Plain values, keyed by field. Unlike a file's spare column, a key that is no field is a mistake."""
        kind = columns.kind_of(Path(), kind)
        blank = dict.fromkeys(columns.KINDS[kind].required)
        rows = [blank | {columns.field_named(kind, key, name): row[key] for key in row} for row in records]
        if not rows:
            raise InputError(f"{name}: there is nothing to record.")
        return cls(table_of(name, rows), kind, Options())

    def fields(self, batch: pl.DataFrame, only: list[str] | None = None) -> pl.DataFrame:
        """`line`, and the fields of the kind as text, null where blank."""
        texts = {name: pl.lit(None, pl.String) for name in [*columns.KINDS[self.kind].fields, *self.priors]}
        texts |= {name: pl.col(str(place)) for name, place in self.places.items()}
        texts |= {name: pl.lit(text) for name, text in self._fixed.items()}
        frame = batch.select("line", *(text.alias(name) for name, text in texts.items()))
        if only:
            frame = frame.select("line", *only, *["date"] * ("time" in only))
        frame = frame.with_columns(_clean(column) for column in frame.drop("line"))
        if "date" in self.places | self._fixed and "time" in frame.columns:
            both = "time" in self.places | self._fixed
            frame = frame.with_columns(time=_joined(pl.col("date"), pl.col("time")) if both else "date")
        return frame

    def names(self, at_most: int) -> list[str] | None:
        """Every way in which the file names a person; None if there are too many."""
        fields = PEOPLE[self.kind] + ["identifier"] * (self.kind == "identifiers")
        found = pl.Series(dtype=pl.String)
        for batch in self.table.batches:
            found = pl.concat([found, *self.fields(batch, fields).select(fields)]).drop_nulls().unique()
            if len(found) > at_most:
                return None
        return found.to_list()

    def heading(self, field: str) -> str:
        """What the user calls the column that holds a field."""
        place = self.places.get(field, self.places.get("date") if field == "time" else None)
        if place is None:
            return field
        return (self.table.header and self.table.header[place]) or str(place + 1)

    def zone_of(self, field: str, default: str) -> str:
        if self.options.zone:
            return require_zone(self.options.zone)
        mend = "Give the zone of the times with --zone, as in --zone Europe/London"
        if stray := [name for name in self._unused if columns.fold(name) in _ZONE_COLUMNS]:
            raise InputError(f"{self.table.name}: the column '{stray[0]}' is not read. {mend}, or add offsets.")
        unit = columns.split_unit(self.heading(field))[1]
        zone = find_zone(unit)
        if not zone and re.fullmatch(r"[A-Z]{1,3}T|MSK|(UTC|GMT).+", unit):
            raise InputError(f"{self.table.name}: the zone in '{self.heading(field)}' is ambiguous. {mend}.")
        return zone or default

    def decide(self, zone: str) -> tuple[TimeReader, str]:
        """How the whole file writes its times, and its decimal mark."""
        first = self.time_fields[0]
        times = TimeReader(self._time_format(first), self.options.origin, self.zone_of(first, zone))
        numbers = NumberReader(self.options.decimal, self.table.separator)
        for batch in self.table.batches:
            frame = self.fields(batch, self.time_fields + self.number_fields)
            for field in self.time_fields:
                times.survey(frame["line"], frame[field])
            for field in self.number_fields:
                numbers.survey(frame["line"], frame[field])
        self.notes += times.decide(self.table.name)
        return times, numbers.decide(self.table.name)

    def _time_format(self, field: str) -> str | None:
        if self.options.time_format:
            return self.options.time_format
        unit = columns.split_unit(self.heading("date" if "date" in self.places else field))[1].lower()
        if self.options.origin and re.match(r"ms|milli|min|h|day|week", unit):
            if not unit.startswith(("ms", "milli")):
                raise InputError(f"{self.table.name}: --origin counts seconds, not {unit}. Convert the column.")
            return "unix-ms"
        return "day-first" if re.match(r"dd?\Wm", unit) else "month-first" if re.match(r"mm?\Wd", unit) else None


def _clean(column: pl.Series) -> pl.Series:
    if column.str.contains(r"[^ -~]|^[ '=]| $").any():  # few files need the rest
        text = pl.first().str.replace_all(_INVISIBLE, "").str.replace_all(r"\p{Zs}", " ")
        text = unguarded(text.str.normalize("NFC").str.strip_chars())
        # ="007" is how an export stops a spreadsheet from dropping the zeros.
        column = column.to_frame().select(text.str.replace(r'^="([^"]*)"$', "$1").alias(column.name)).to_series()
    return column.replace("", None)


def _joined(day: pl.Expr, clock: pl.Expr) -> pl.Expr:
    day = day.str.replace(r"[T ]00:00(:00(\.0+)?)?$", "")
    clock = clock.str.replace(r"^1899-12-3[01][T ]", "")  # a spreadsheet's day zero
    serial = day.str.contains(r"^\d{5}$") & clock.str.contains(r"^0([.,]\d+)?$")
    return (
        pl.when(clock.str.contains(_HAS_DATE))
        .then(clock)
        .when(serial)
        .then(day + clock.str.slice(1))
        .otherwise(day + " " + clock)
    )
