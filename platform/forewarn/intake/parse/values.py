"""From text to typed values, rejecting each row for the first thing that is wrong with it."""

from collections.abc import Collection
from datetime import UTC, datetime

import polars as pl

from forewarn.intake import columns
from forewarn.intake.parse.numbers import parse_numbers
from forewarn.intake.parse.times import TimeReader
from forewarn.intake.sheet import Sheet
from forewarn.model.records import OBSERVATIONS

ENDS = ("closed", "to")
_NEVER = datetime(3000, 1, 1, tzinfo=UTC)  # exports write 9999-12-31 for an open end
_LARGEST = 1e15  # sums of such numbers stay finite


class Rows:
    """A batch on its way through the checks. Each field's text stays beside it, to be quoted."""

    def __init__(self, texts: pl.DataFrame) -> None:
        self._texts = texts
        blank = pl.lit(None, pl.String)
        self.frame = texts.with_columns(field=blank, cause=blank, value=blank)
        self.shifted: list[int] = []  # the lines whose time a clock change made doubtful
        self.unsized: list[int] = []  # the lines with no amount, where others have one

    def set(self, **values: pl.Expr | pl.Series) -> None:
        self.frame = self.frame.with_columns(**values)

    def reject(self, test: pl.Expr | pl.Series, field: str, cause: str) -> None:
        newly = self.frame.select(pl.col("cause").is_null() & test).to_series().fill_null(False)
        if newly.any():
            value = self._texts[field].fill_null("") if field in self._texts.columns else pl.lit("")
            verdict = {"field": pl.lit(field), "cause": pl.lit(cause), "value": value}
            self.set(**{name: pl.when(newly).then(new).otherwise(name) for name, new in verdict.items()})

    def convert(self, field: str, values: pl.Series, cause: str) -> None:
        """Replace a field's text, and reject where there was text but is no value."""
        self.reject(self.frame[field].is_not_null() & values.is_null(), field, cause)
        self.set(**{field: values})

    def choose(self, field: str, known: Collection[str] | None, what: str, unless: pl.Expr | None = None) -> None:
        """Spell a name as the model does. With no model to go by, any name will do."""
        texts = self.frame[field]
        if known is None:
            self.set(**{field: texts.str.normalize("NFKC").str.to_lowercase()})
            return
        names = texts.replace_strict(
            {text: spelled(text, known) for text in texts.drop_nulls().unique()}, default=None, return_dtype=pl.String
        )
        if unless is not None:
            names = self.frame.select(pl.coalesce(names, pl.when(unless).then(field))).to_series()
        self.convert(field, names, f"unknown {what}. Use one of the model's: {', '.join(known) or '(none)'}.")

    @property
    def good(self) -> pl.DataFrame:
        return self.frame.filter(pl.col("cause").is_null())

    @property
    def bad(self) -> pl.DataFrame:
        return self.frame.filter(pl.col("cause").is_not_null()).select("line", "field", "cause", "value")


def spelled(text: str, known: Collection[str]) -> str | None:
    if text in known:
        return text
    alike = [name for name in known if columns.fold(name) == columns.fold(text)]
    return alike[0] if len(alike) == 1 else None


def typed(sheet: Sheet, batch: pl.DataFrame, times: TimeReader, decimal: str, zone: str) -> Rows:
    rows = Rows(sheet.fields(batch))
    rows.reject(batch["overflow"].is_not_null(), "", "more fields than the header. Quote any that holds a separator.")
    if sheet.kind in OBSERVATIONS and "amount" in sheet.places:
        cut_off = batch["width"] <= sheet.places["amount"]
        rows.reject(cut_off, "amount", "the row ends before this column. Is the file cut off?")
    if sheet.kind == "contacts" and sheet.options.admits_unlisted:
        # A carrier leaves a withheld caller blank. Nobody can dial one, so a blank recipient stays a fault.
        rows.set(a=pl.when(batch["width"] >= sheet.table.width).then(pl.col("a").fill_null("withheld")).otherwise("a"))
    for field in columns.KINDS[sheet.kind].required:
        rows.reject(pl.col(field).is_null(), field, "a value is missing. Fill it in.")
    for field in sheet.time_fields:
        _time(rows, field, times, sheet.zone_of(field, zone))
    for field in sheet.number_fields:
        numbers = parse_numbers(rows.frame[field], decimal)
        rows.convert(field, numbers, "not a finite number. Write it like 1234.5, or a duration like 0:02:30.")
        rows.reject(pl.col(field) < 0, field, "a negative number. Write 0 or more.")
        rows.reject(pl.col(field) > _LARGEST, field, f"not a finite number up to {_LARGEST:.0e}. Check it.")
    return rows


def _time(rows: Rows, field: str, times: TimeReader, zone: str) -> None:
    parsed = times.parse(rows.frame[field], zone, end=field in ENDS)
    rows.convert(field, parsed["time"], "not a time. Write it like 2026-01-31T09:30, or give --time-format.")
    rows.shifted += rows.frame["line"].filter(parsed["shifted"]).to_list()
    time = pl.col(field)
    if field not in (*ENDS, "review_by"):
        rows.reject(time >= _NEVER, field, "in the future. Check the year.")
    rows.reject(time.dt.year() < 1900, field, "before 1900. Check the year, or leave it blank.")
    rows.set(**{field: pl.when(time < _NEVER, time.dt.year() >= 1900).then(time)})
    if field == "review_by":
        rows.set(review_by=time.dt.convert_time_zone(zone).dt.date())
