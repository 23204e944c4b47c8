"""From text to typed values, rejecting each row for the first thing that is wrong with it."""

from collections.abc import Collection, Container
from datetime import UTC, datetime

import polars as pl

from forewarn.intake import columns
from forewarn.intake.interpret import pairs
from forewarn.intake.interpret.vocabulary import OUT
from forewarn.intake.parse import parties
from forewarn.intake.parse.numbers import parse_numbers
from forewarn.intake.parse.times import TimeReader
from forewarn.intake.parse.zones import local_day
from forewarn.intake.sheet import Sheet, Style
from forewarn.model.records import OBSERVATIONS, PEOPLE

ENDS = ("closed", "to")
NO_NUMBER = "not a finite number. Write it like 1234.5, or a duration like 0:02:30."

_MISSING = "a value is missing. Fill it in."
_SHIFTED = "{rows} fell in the hour that a clock change repeats or skips, and took the offset from before the change"
_NEVER = datetime(3000, 1, 1, tzinfo=UTC)  # exports write 9999-12-31 for an open end
_LARGEST = 1e15  # sums of such numbers stay finite


class Rows:
    """A batch on its way through the checks. Each field's text stays beside it, to be quoted."""

    def __init__(self, texts: pl.DataFrame) -> None:
        self._texts = texts
        blank = pl.lit(None, pl.String)
        self.frame = texts.with_columns(field=blank, cause=blank, value=blank)
        self.remarks: dict[str, set[int]] = {}  # each warning, in which {rows} stands for these lines
        self._split = texts["line"].n_unique() < texts.height  # some line has become several rows

    def set(self, **values: pl.Expr | pl.Series) -> None:
        self.frame = self.frame.with_columns(**values)

    def reject(self, test: pl.Expr | pl.Series, field: str, cause: str) -> None:
        newly = self.frame.select(pl.col("cause").is_null() & test).to_series().fill_null(False)
        if newly.any():
            value = self._texts[field].fill_null("") if field in self._texts.columns else pl.lit("")
            verdict = {"field": pl.lit(field), "cause": pl.lit(cause), "value": value}
            self.set(**{name: pl.when(newly).then(new).otherwise(name) for name, new in verdict.items()})

    def drop(self, test: pl.Expr) -> None:
        kept = ~self.frame.select(test).to_series()
        self.frame, self._texts = self.frame.filter(kept), self._texts.filter(kept)

    def remark(self, remark: str, test: pl.Expr | pl.Series) -> None:
        if lines := self.frame.filter(test)["line"].to_list():
            self.remarks.setdefault(remark, set()).update(lines)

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
        """A line counts whole or not at all, so that it can be mended and imported again."""
        sound = pl.col("cause").is_null()
        return self.frame.filter(sound.all().over("line") if self._split else sound)

    @property
    def bad(self) -> pl.DataFrame:
        bad = self.frame.filter(pl.col("cause").is_not_null()).select("line", "field", "cause", "value")
        return bad.unique("line", keep="first", maintain_order=True)


def spelled(text: str, known: Collection[str]) -> str | None:
    if text in known:
        return text
    alike = [name for name in known if columns.fold(name) == columns.fold(text)]
    return alike[0] if len(alike) == 1 else None


def typed(sheet: Sheet, texts: pl.DataFrame, style: Style, known: Container[str]) -> Rows:
    """`texts` come from `Sheet.fields`, and `known` has the ids and identifiers that are on the list."""
    kind, layout = sheet.kind, sheet.layout
    statement = style.direction.is_statement
    if kind == "contacts":
        texts = style.direction.turn(texts)
        # A payment has one payee, whose name may run over several lines.
        texts = texts if statement else pairs.paired(texts, sheet.table.name, known, style.region)
    if kind == "identifiers":
        held = [[None] if text is None else parties.split(text) or [None] for text in texts["identifier"]]
        texts = texts.with_columns(identifier=pl.Series(held, dtype=pl.List(pl.String))).explode("identifier")
    rows = Rows(texts)
    rows.reject(pl.col("overflow").is_not_null(), "", "more fields than the header. Quote any that holds a separator.")
    for field in ("amount", "direction") if kind in OBSERVATIONS else ():
        if field in layout.places:
            cut_off = pl.col("width") <= layout.places[field]
            rows.reject(cut_off, field, "the row ends before this column. Is the file cut off?")
    if kind == "contacts":
        cause = "not a known direction, such as in or out. Say which it is with --value direction:WORD=in or =out."
        rows.reject(pl.col("misdirected") & pl.col("direction").is_not_null(), "direction", cause)
        rows.reject(pl.col("misdirected"), "direction", _MISSING)
        rows.reject(pl.col("amount").is_null() & statement, "amount", _MISSING)
    if kind == "contacts" and sheet.options.admits_unlisted:
        # A carrier leaves a withheld caller blank. Nobody can dial one, so a blank recipient stays a fault.
        # On a statement, cash and fees have no other party either way.
        whole = pl.col("width") >= sheet.table.width
        for end in "ab" if statement else "a":
            rows.set(**{end: pl.when(whole).then(pl.col(end).fill_null("withheld")).otherwise(end)})
    for field in columns.KINDS[kind].required:
        rows.reject(pl.col(field).is_null(), field, _MISSING)
    for field in [name for name in (*PEOPLE[kind], "identifier", "identifiers", "id") if name in texts.columns]:
        _refuse_rounded(rows, field)
    for field in sheet.time_fields:
        _time(rows, field, style.times, style.zones[field])
    for field in sheet.number_fields:
        numbers = _amounts(rows, style) if field == "amount" else parse_numbers(rows.frame[field], style.decimal)
        rows.convert(field, numbers, NO_NUMBER)
        rows.reject(pl.col(field) < 0, field, "a negative number. Write 0 or more.")
        rows.reject(pl.col(field) > _LARGEST, field, f"not a finite number up to {_LARGEST:.0e}. Check it.")
    return rows


def _refuse_rounded(rows: Rows, field: str) -> None:
    suspected = rows.frame[field].filter(rows.frame[field].str.contains(r"\d[eE]\+?\d")).unique()
    rounded = [text for text in suspected if any(map(parties.is_rounded, text.split(";")))]
    rows.reject(pl.col(field).is_in(pl.Series(rounded, dtype=pl.String).implode()), field, parties.ROUNDED_CAUSE)


def _amounts(rows: Rows, style: Style) -> pl.Series:
    numbers = parse_numbers(rows.frame["number"], style.decimal).fill_null(rows.frame["length"])
    negative = pl.col("sign") < 0
    if "way" in rows.frame.columns and style.direction.takes_signs:
        rows.reject(pl.col("contrary"), "amount", "both paid in and paid out, or a negative sum paid in. Keep one.")
        negative &= pl.col("way").ne_missing(OUT)
    return rows.frame.select(pl.when(negative).then(-numbers).otherwise(numbers) + 0.0).to_series()


def _time(rows: Rows, field: str, times: TimeReader, zone: str) -> None:
    parsed = times.parse(rows.frame[field], zone, end=field in ENDS, beside=rows.frame["zone"])
    if (unread := parsed["time"].is_null() & rows.frame[field].is_not_null()).any():
        cause = (
            "not a known zone or offset. Give the times' zone with --zone, or a column's with --value zone:WORD=+01:00."
        )
        rows.reject(parsed["unzoned"], "zone" if rows.frame["zone"].is_not_null().any() else field, cause)
        cause = "only minutes and seconds: a spreadsheet has dropped the hour. Export the file again."
        rows.reject(pl.col(field).str.contains(r"(^|\s)\d\d:\d\d[.,]\d$") & unread, field, cause)
        rows.reject(pl.col(field).str.contains(parties.ROUNDED) & unread, field, parties.ROUNDED_CAUSE)
    rows.convert(field, parsed["time"], "not a time. Write it like 2026-01-31T09:30. Another way needs --time-format.")
    rows.remark(_SHIFTED, parsed["shifted"])
    time = pl.col(field)
    if field not in (*ENDS, "review_by"):
        rows.reject(time >= _NEVER, field, "in the future. Check the year.")
    rows.reject(time.dt.year() < 1900, field, "before 1900. Check the year, or leave it blank.")
    rows.set(**{field: pl.when(time < _NEVER, time.dt.year() >= 1900).then(time)})
    if field == "review_by":
        rows.set(review_by=local_day(time, zone))
