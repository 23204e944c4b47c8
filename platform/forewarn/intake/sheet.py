"""A table matched to the fields of one kind: clean text by field, with the file's way of writing decided."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from forewarn.errors import InputError
from forewarn.intake import columns
from forewarn.intake.interpret import clocks, pairs
from forewarn.intake.interpret.direction import DirectionReader
from forewarn.intake.interpret.guesses import layout_of
from forewarn.intake.interpret.layout import PAID
from forewarn.intake.options import Options
from forewarn.intake.parse.amounts import SIXTIES, read_amounts
from forewarn.intake.parse.numbers import NumberReader
from forewarn.intake.parse.people import region_of
from forewarn.intake.parse.times import TimeReader
from forewarn.intake.questions import QuestionError
from forewarn.intake.read.spool import Spool
from forewarn.intake.read.table import TextTable, read_table, table_of
from forewarn.model.records import PEOPLE, SCHEMAS
from forewarn.progress import OnProgress
from forewarn.spreadsheet import unguarded

# Colour codes, NULs, and the invisible marks that come along with a copied phone number.
_INVISIBLE = r"\x1b\[[0-9;]*m|[\x00\x1a\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]"
_NONE_KNOWN = r"(?i)^(\W*|n/?[ak]|nil|null|none|unknown|withheld|tb[acd]|(no|not|none|see) \D*)$"
_NIL = r"^[^1-9]*$"  # a blank, a dash or 0.00, in the one of paid in and paid out that does not apply


@dataclass(frozen=True)
class Style:
    """How a whole file writes what its rows alone do not show."""

    times: TimeReader
    zones: dict[str, str]  # for each field of times, the zone of those that name none
    decimal: str
    direction: DirectionReader
    region: str | None
    minutes_first: bool  # other amounts show that 2:30 is minutes and seconds


class Sheet:
    def __init__(self, table: TextTable, kind: str, options: Options) -> None:
        self.table, self.kind, self.options = table, kind, options
        self.layout = layout = layout_of(table, kind, options)
        layout.require_complete()
        self.priors = sorted(
            (name for name in layout.places | layout.fixed if name.startswith(columns.PRIOR)), key=str.lower
        )
        schema = SCHEMAS[kind]
        self.time_fields = [name for name in schema if schema[name].is_temporal()]
        self.number_fields = [name for name in schema if schema[name].is_float()] + self.priors
        self.notes = table.notes + layout.notes
        if unused := [layout.header[place] for place in layout.unused if layout.header[place]]:
            self.notes.append(f"left out the columns {', '.join(unused)[:200]}")
        self.context = layout.context  # what the title or the footer has settled, in words that are read the same way
        apart = layout.has("date") and "time" in layout.places
        self._clock_digits = clocks.clock_digits(table, layout.places["time"]) if apart else 0

    @classmethod
    def read(cls, path: Path, options: Options, name: str | None = None, progress: OnProgress | None = None) -> "Sheet":
        """`name` is what messages call the file."""
        kind = columns.kind_of(Path(name or path), options.kind)
        return cls(read_table(path, kind, options, name or str(path), progress), kind, options)

    @classmethod
    def of(cls, kind: str, records: Iterable[Mapping[str, object]], name: str) -> "Sheet":
        """Plain values, keyed by field. Unlike a file's spare column, a key that is no field is a mistake."""
        kind = columns.kind_of(Path(), kind)
        rows = [{columns.field_named(kind, key, name): row[key] for key in row} for row in records]
        if not rows:
            raise InputError(f"{name}: there is nothing to record.")
        by_subject = kind == "contacts" and any("other" in row for row in rows)
        blank = {field: None for field in columns.KINDS[kind].required if not (by_subject and field in "ab")}
        return cls(table_of(name, [blank | row for row in rows]), kind, Options())

    @property
    def has_identifiers(self) -> bool:
        return self.kind == "suspects" and (bool(self.layout.identifiers) or self.layout.has("identifiers"))

    def identifiers(self) -> "Sheet":
        """The phones and addresses on a sheet of people, as a sheet of identifiers in the same columns."""
        layout, table = self.layout, replace(self.table, notes=[], typed=True, batches=Spool())
        for batch in self.table.batches:
            table.batches.add(batch.join(self.fields(batch).drop_nulls("identifiers"), on="line", how="semi"))
        given = {"suspect": "id", "identifier": "identifiers"}
        fixed = {name: layout.fixed[field] for name, field in given.items() if field in layout.fixed}
        places = dict.fromkeys(columns.KINDS["identifiers"].fields, "")
        places |= {name: str(layout.places[field] + 1) for name, field in given.items() if field in layout.places}
        places |= {"identifier": str(layout.identifiers[0] + 1)} if layout.identifiers else {}
        options = replace(self.options, map=places, set=fixed, value={}, time_format=None)
        sheet = Sheet(table, "identifiers", options)
        sheet.layout.identifiers, sheet.notes = layout.identifiers, []
        return sheet

    def fields(self, batch: pl.DataFrame, only: Iterable[str] | None = None) -> pl.DataFrame:
        """`line`, `width`, `overflow`, and the fields of the kind as text, null where blank.

        An amount also has the columns of `read_amounts`. The rows that `--value` leaves out are gone.
        """
        layout = self.layout
        wanted = {*(only or columns.KINDS[self.kind].fields), *layout.vocabulary.fields, *self.priors}
        wanted |= {"date", "ampm"} if "time" in wanted else set()
        wanted |= {*PAID, "unit"} if "amount" in wanted else set()
        texts = {name: pl.lit(None, pl.String) for name in sorted(wanted)}
        texts |= {name: pl.col(str(place)) for name, place in layout.places.items() if name in wanted}
        texts |= {name: pl.lit(text) for name, text in layout.fixed.items() if name in wanted}
        frame = batch.select("line", "width", "overflow", **texts)
        frame = frame.with_columns(_clean(frame[name]) for name in texts if layout.has(name))
        for name in layout.vocabulary.fields.keys() - {"unit"}:
            frame = self._translated(frame, name)
        if layout.identifiers and (field := min(wanted & {"identifier", "identifiers"}, default=None)):
            held = [_clean(batch[str(place)]) for place in layout.identifiers]
            # People fill a gap in such a column with a word or a dash.
            filled = [pl.when(~cells.str.contains(_NONE_KNOWN)).then(cells) for cells in held]
            joined = pl.concat_str(filled, separator=";", ignore_nulls=True)
            frame = frame.join(batch.select("line", held=joined.replace("", None)), on="line", maintain_order="left")
            frame = frame.drop(field).rename({"held": field})
        if "time" in wanted:
            time = pl.col("time")
            if layout.has("date"):
                time = clocks.joined(pl.col("date"), time, self._clock_digits) if layout.has("time") else pl.col("date")
            frame = frame.with_columns(time=time + (" " + pl.col("ampm")).fill_null("") if layout.has("ampm") else time)
        return self._with_amounts(frame) if "amount" in wanted else frame

    def _translated(self, frame: pl.DataFrame, field: str) -> pl.DataFrame:
        words = frame[field].fill_null("")
        names = {word: self.layout.vocabulary.name_for(field, word) for word in words.unique()}
        names_of = words.replace_strict(names, default=None, return_dtype=pl.String)
        return frame.with_columns(names_of.fill_null(frame[field]).alias(field)).filter(names_of.ne_missing(""))

    def _with_amounts(self, frame: pl.DataFrame) -> pl.DataFrame:
        paid_out, paid_in = (~pl.col(name).fill_null("").str.contains(_NIL) for name in PAID)
        if self.layout.paid:
            paid = pl.when(paid_in).then("paid_in").otherwise(pl.coalesce(PAID))
            frame = frame.with_columns(amount=paid)
        frame = frame.hstack(read_amounts(frame["amount"]).rename({"unit": "own_unit"}))
        frame = frame.with_columns(unit=pl.coalesce("own_unit", "unit"), contrary=False)
        if not self.layout.paid:
            return frame
        contrary = (paid_in & (paid_out | (pl.col("sign") < 0))).fill_null(False)
        return frame.with_columns(contrary=contrary, sign=pl.when(paid_in).then(1).otherwise(-1))

    def names(self, at_most: int) -> list[str] | None:
        """Every way in which the file names a person; None if there are too many."""
        naming = (*PEOPLE[self.kind], *pairs.LISTS, "subject", "other", "identifier", "identifiers")
        fields = [field for field in dict.fromkeys(naming) if field in columns.KINDS[self.kind].fields]
        found = pl.Series(dtype=pl.String)
        for batch in self.table.batches:
            found = pl.concat([found, *self.fields(batch, fields).select(fields)]).drop_nulls().unique()
            if len(found) > at_most:
                return None
        return list({*found, *pairs.named_in(found)})

    def heading(self, field: str) -> str:
        """What the user calls the column, or the columns, that hold a field."""
        layout = self.layout
        instead = {"time": ["date"], "amount": PAID} | dict.fromkeys("ab", ("subject", "other", "participants"))
        fields = [field] if field in layout.places else instead.get(field, [])
        places = [layout.places[name] for name in fields if name in layout.places]
        places = (layout.identifiers if field.startswith("identifier") else []) or places
        return " or ".join(layout.header[place] or str(place + 1) for place in places) or field

    def decide(self, zone: str) -> Style:
        """Reads the whole file once. `zone` is the model's."""
        first, region = self.time_fields[0], region_of(zone, self.options.region)
        zones = {field: self._zone_of(field, zone) for field in self.time_fields}
        times = TimeReader(self._time_format(first), self.options.origin, zones[first])
        numbers = NumberReader(self.options.decimal, self.table.separator)
        direction, minutes_first = DirectionReader(self.layout, region), False
        contacts = ["a", "b", "direction"] * (self.kind == "contacts")
        for batch in self.table.batches:
            frame = self.fields(batch, self.time_fields + self.number_fields + contacts)
            for field in self.time_fields:
                times.survey(frame["line"], frame[field])
            for field in self.number_fields:
                numbers.survey(frame["line"], frame["number" if field == "amount" else field])
            if "amount" in self.number_fields:
                numbers.survey_currencies(frame["line"], frame["number"], frame["unit"])
                long = (pl.col("unit") == SIXTIES) & (pl.col("length") >= 24 * 60)
                minutes_first |= not frame.filter(long | (pl.col("amount").str.count_matches(":") == 2)).is_empty()
            if contacts:
                direction.survey(frame)
        self.notes += times.decide(self.table.name) + (direction.decide() if contacts else [])
        return Style(times, zones, numbers.decide(self.table.name), direction, region, minutes_first)

    def _zone_of(self, field: str, default: str) -> str:
        headings = [self.layout.heading(name) for name in (field, *["date"] * (field == "time"))]
        zone, stated_in = clocks.zone_of(self.table, headings, self.options, default)
        if stated_in and clocks.is_overruled(self.options):
            self.notes.append(f"took the times as {zone}, as was chosen, and not from '{stated_in}'")
        elif stated_in in headings and self.layout.has("zone"):
            # Beside a time in UTC, an offset tells only where the phone was.
            self.notes.append(f"took the times as '{stated_in}' says, and left out the column {self.heading('zone')}")
            self.layout.places.pop("zone", None)
        elif stated_in and stated_in not in headings:
            if self.layout.has("zone"):
                doubt = f"'{stated_in}' says that the times are in {zone}, but a column has zones too."
                answers = {
                    f"They are all in {zone}": Options(zone=zone, map={"zone": ""}),
                    "Each is in its row's zone": Options(map={"zone": self.heading("zone")}),
                }
                if self.layout.guessed("zone"):
                    raise QuestionError(self.table.name, doubt, answers)
            elif (note := f"took the times as {zone}, as '{stated_in}' says") not in self.notes:
                self.notes.append(note)
                self.context.append(f"Times are in {zone}")
        return zone

    def _time_format(self, field: str) -> str | None:
        if self.options.time_format:
            return self.options.time_format
        unit = columns.split_unit(self.heading("date" if "date" in self.layout.places else field))[1].lower()
        if self.options.origin and re.match(r"ms|milli|min|h|day|week", unit):
            if not unit.startswith(("ms", "milli")):
                raise InputError(f"{self.table.name}: --origin counts seconds, not {unit}. Convert the column.")
            return "unix-ms"
        orders = {r"dd?\Wm": "day-first", r"mm?\Wd": "month-first", r"yy\Wm": "year-first"}
        return next((order for pattern, order in orders.items() if re.match(pattern, unit)), None)


def _clean(column: pl.Series) -> pl.Series:
    if column.str.contains(r"[^ -~]|^[ '=]| $").any():  # few files need the rest
        text = pl.first().str.replace_all(_INVISIBLE, "").str.replace_all(r"\p{Zs}", " ")
        text = unguarded(text.str.normalize("NFC").str.strip_chars().str.replace(r"^'(.*)'$", "$1"))
        # ="007" is how an export stops a spreadsheet from dropping the zeros.
        column = column.to_frame().select(text.str.replace(r'^="([^"]*)"$', "$1").alias(column.name)).to_series()
    return column.replace("", None)
