"""Sheets in, checked records out."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

import polars as pl

from forewarn.intake.check import both_ends, rules, unlisted
from forewarn.intake.check.amounts import AmountConverter
from forewarn.intake.check.unlisted import Unlisted
from forewarn.intake.columns import PRIOR
from forewarn.intake.parse.people import Directory
from forewarn.intake.parse.values import spelled, typed
from forewarn.intake.parse.zones import to_text
from forewarn.intake.read.spool import Spool
from forewarn.intake.report import BadRowsError, Report, counted
from forewarn.intake.sheet import Sheet
from forewarn.model.records import KEYS, OBSERVATIONS, PEOPLE, SCHEMAS, TIME, empty
from forewarn.model.spec import Model
from forewarn.model.suspects.reports import EVENT
from forewarn.progress import OnProgress

_OUTSIDE = "left out {rows} from outside a suspect's spell"
_FOLDED = "left out {rows} from before the retention horizon"
_UNWANTED = "left out {rows} whose words were mapped to nothing"


@dataclass
class Checked:
    """A sheet's good rows, as its kind's frame. Observations also have `given_a` and so on: the identifier.

    Contacts have `seen_by` too: a or b, the end from whose records they came, where the file shows it.
    """

    sheet: Sheet
    report: Report
    rows: Spool = field(default_factory=Spool)
    remarks: dict[str, tuple[int, int]] = field(default_factory=dict)  # each with its count of rows, and the first
    replaces: pl.DataFrame = field(default_factory=lambda: empty("suspects"))  # spells whose start is corrected
    slack: dict[str, float] = field(default_factory=dict)  # by channel, how far two amounts of one call may differ
    unlisted: Unlisted = field(default_factory=Unlisted)

    @property
    def kind(self) -> str:
        return self.sheet.kind

    @property
    def warnings(self) -> list[str]:
        remarks = [
            remark.replace("{rows}", f"{counted(count, 'row')} (the first on line {line})")
            for remark, (count, line) in self.remarks.items()
        ]
        return [f"{self.sheet.table.name}: {note}." for note in self.sheet.notes + self.unlisted.notes + remarks]

    @property
    def outside(self) -> int:
        """How many sound rows were left out for their time."""
        return sum(self.remarks[remark][0] for remark in (_OUTSIDE, _FOLDED) if remark in self.remarks)

    def remark(self, remark: str, lines: Iterable[int]) -> None:
        if distinct := set(lines):
            count, first = self.remarks.get(remark, (0, min(distinct)))
            self.remarks[remark] = count + len(distinct), first

    def frame(self) -> pl.DataFrame:
        return pl.concat([empty(self.kind), *(rows.select(list(SCHEMAS[self.kind])) for rows in self.rows)])

    def as_understood(self, model: Model | None) -> Iterator[pl.DataFrame]:
        """The rows of a check with no directory, in the columns of a clean file and with the model's local times."""
        sheet = self.sheet
        blank = empty(self.kind).drop("prior", strict=False)
        blank = blank.with_columns(pl.Series(name, dtype=pl.Float64) for name in sheet.priors)
        blank = blank.with_columns(pl.Series(name, dtype=pl.String) for name in ["identifiers"] * sheet.has_identifiers)
        if self.kind == "contacts" and not any(rows["share"].is_not_null().any() for rows in self.rows):
            blank = blank.drop("event", "share")
        states = [PRIOR + state for state in model.states] if model else []
        names = {name: spelled(name, states) or name for name in sheet.priors}
        for rows in chain([blank], self.rows):
            times = [to_text(column, zone_of(model)).alias(column.name) for column in rows if column.dtype == TIME]
            yield rows.with_columns(times).select(blank.columns).rename(names)


def zone_of(model: Model | None) -> str:
    return model.time.zone if model else "UTC"


def check(
    sheet: Sheet, model: Model | None, directory: Directory | None, progress: OnProgress | None = None
) -> Checked:
    """With no directory, nobody is looked up and the rows stay as the file has them."""
    kind, zone = sheet.kind, zone_of(model)
    strangers = kind == "contacts" and sheet.options.admits_unlisted and directory is not None
    style = sheet.decide(zone)
    context = rules.Context(model, directory, style.region, AmountConverter(sheet, style, model), strangers)
    checked = Checked(sheet, Report(sheet, style.decimal), slack=context.amounts.slack)
    known = directory.names if directory and kind == "contacts" else set()
    done = 0
    for batch in _batches(sheet):
        texts = sheet.fields(batch)
        checked.remark(_UNWANTED, batch.join(texts, on="line", how="anti")["line"])
        rows = typed(sheet, texts, style, known)
        rules.apply(kind, rows, context)
        checked.report.add(*(unlisted.concealed(batch, rows) if strangers else (batch, rows.bad)))
        for remark, lines in rows.remarks.items():
            checked.remark(remark, lines)
        if not directory:
            checked.rows.add(
                rows.good.select(
                    pl.selectors.by_name(*SCHEMAS[kind], *sheet.priors, "identifiers", "seen_by", require_all=False)
                )
            )
        elif kind in OBSERVATIONS:
            checked.rows.add(_admitted(checked, rows.good, directory, context))
        else:
            checked.rows.add(_distinct(kind, rows.good))
        done += batch.height
        if progress:
            progress(f"Checking {kind}", done / sheet.table.batches.rows)
    context.amounts.judge_scale()
    if kind == "contacts" and (sheet.layout.has("direction") or sheet.layout.paid or sheet.layout.has("subject")):
        before, checked.rows = checked.rows.rows, both_ends.merged(checked.rows, checked.slack)
        if twice := before - checked.rows.rows:
            sheet.notes.append(f"found {counted(twice, 'contact')} in the records of both ends, and took each once")
    if not done:
        sheet.notes.append("there are no rows below the header")
    return checked


def _admitted(checked: Checked, rows: pl.DataFrame, directory: Directory, context: rules.Context) -> pl.DataFrame:
    if directory.horizon:
        folded = pl.col("time") < directory.horizon
        # An event lies where its earliest report does.
        if context.model and context.model.grades and checked.kind == "activities":
            folded |= pl.col("event").is_not_null() & folded.any().over(EVENT)
        checked.remark(_FOLDED, rows.filter(folded)["line"])
        rows = rows.filter(~folded)
    if context.admits_unlisted:
        rows = unlisted.take(
            checked.unlisted, rows, directory, context.region, checked.sheet.options.unlisted == "keep"
        )
    listed = pl.all_horizontal(directory.listed_at(rows[who], rows["time"]) for who in PEOPLE[checked.kind])
    checked.remark(_OUTSIDE, rows.filter(~listed)["line"])
    return rows.filter(listed).select(*SCHEMAS[checked.kind], pl.selectors.starts_with("given_", "seen_by"))


def _distinct(kind: str, rows: pl.DataFrame) -> pl.DataFrame:
    # Of two periods that start together, the longer holds the other.
    longest = rows.sort("to", descending=True, nulls_last=False) if "to" in SCHEMAS[kind] else rows
    return longest.unique(KEYS[kind], keep="first").sort("line").select(list(SCHEMAS[kind]))


def _batches(sheet: Sheet) -> Iterator[pl.DataFrame]:
    """The register's rules compare rows with each other, so its kinds come whole."""
    if sheet.kind in OBSERVATIONS:
        yield from sheet.table.batches
    elif sheet.table.batches.rows:
        yield pl.concat(sheet.table.batches)


def check_together(
    sheets: list[Sheet], model: Model, directory: Directory, skip_bad: bool = False, progress: OnProgress | None = None
) -> list[Checked]:
    """Each sheet against the stored people and those whom the sheets before it bring."""
    results = []
    sheets = [sheet.identifiers() for sheet in sheets if sheet.has_identifiers] + sheets
    for sheet in sorted(sheets, key=lambda sheet: list(PEOPLE).index(sheet.kind)):
        checked = check(sheet, model, directory, progress)
        results.append(checked)
        if sheet.kind in ("suspects", "identifiers"):
            if checked.report.count and not skip_bad:
                break  # the other files would only echo these mistakes
            directory = _amended(directory, checked)
    if not skip_bad:
        refuse_bad_rows(results)
    return results


def refuse_bad_rows(results: list[Checked]) -> None:
    if reports := [checked.report for checked in results if checked.report.count]:
        raise BadRowsError("\n".join(map(str, reports)), [p for report in reports for p in report.problems])


def _amended(directory: Directory, checked: Checked) -> Directory:
    kind, new = checked.kind, checked.frame()
    kept = getattr(directory, kind).join(new, on=KEYS[kind], how="anti", nulls_equal=True)
    if kind == "suspects":
        checked.replaces = rules.overlaps(kept, new, "id", "opened", "closed").select(kept.columns).unique()
        kept = kept.join(checked.replaces, on=KEYS[kind], how="anti")
    return directory.having(kind, pl.concat([kept, new]))
