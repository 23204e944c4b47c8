"""Sheets in, checked records out."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import polars as pl

from forewarn.intake import rules
from forewarn.intake.people import Directory, region_of
from forewarn.intake.report import BadRowsError, Report, counted
from forewarn.intake.sheet import Sheet
from forewarn.intake.spool import Spool
from forewarn.intake.table import Progress
from forewarn.intake.values import typed
from forewarn.model.records import KEYS, OBSERVATIONS, PEOPLE, SCHEMAS, empty
from forewarn.model.spec import Model


@dataclass
class Checked:
    """A sheet's good rows, as its kind's frame. Observations also have `given_a` and so on: the identifier."""

    sheet: Sheet
    report: Report
    rows: Spool = field(default_factory=Spool)
    outside: int = 0
    replaces: pl.DataFrame = field(default_factory=lambda: empty("suspects"))  # spells whose start is corrected

    @property
    def kind(self) -> str:
        return self.sheet.kind

    @property
    def warnings(self) -> list[str]:
        return [f"{self.sheet.table.name}: {note}." for note in self.sheet.notes]

    def frame(self) -> pl.DataFrame:
        return pl.concat([empty(self.kind), *(rows.select(list(SCHEMAS[self.kind])) for rows in self.rows)])


def zone_of(model: Model | None) -> str:
    return model.time.zone if model else "UTC"


def check(sheet: Sheet, model: Model | None, directory: Directory | None, progress: Progress | None = None) -> Checked:
    """With no directory, nobody is looked up and the rows stay as the file has them."""
    kind, zone = sheet.kind, zone_of(model)
    context = rules.Context(model, directory, region_of(zone, sheet.options.region))
    times, decimal = sheet.decide(zone)
    checked = Checked(sheet, Report(sheet))
    shifted, outside, done = [], [], 0
    for batch in _batches(sheet):
        rows = typed(sheet, batch, times, decimal, zone)
        rules.apply(kind, rows, context)
        checked.report.add(batch, rows.bad)
        shifted += rows.shifted
        good = rows.good
        if directory and kind in OBSERVATIONS:
            listed = pl.all_horizontal(directory.listed_at(good[who], good["time"]) for who in PEOPLE[kind])
            left_out = good.filter(~listed)["line"]
            checked.outside += len(left_out)
            outside += left_out.head(1).to_list()
            good = good.filter(listed).select(*SCHEMAS[kind], pl.selectors.starts_with("given_"))
        elif directory:
            # Of two periods that start together, the longer holds the other.
            ends = ["to"] if "to" in SCHEMAS[kind] else []
            good = good.sort(*ends, "line", descending=[True] * len(ends) + [False], nulls_last=False)
            good = good.unique(KEYS[kind], keep="first").sort("line").select(list(SCHEMAS[kind]))
        else:
            good = good.select(*(name for name in SCHEMAS[kind] if name != "prior"), *sheet.priors)
        checked.rows.add(good)
        done += batch.height
        if progress:
            progress(f"Checking {kind}", done / sheet.table.batches.rows)
    if shifted:
        sheet.notes.append(
            f"{counted(len(shifted), 'time')} (the first on line {min(shifted)}) fell in the hour that a clock "
            "change repeats or skips, and took the offset in force before the change"
        )
    if outside:
        sheet.notes.append(
            f"left out {counted(checked.outside, 'row')} (the first on line {outside[0]}) from outside a "
            "suspect's spell"
        )
    if not sheet.table.batches.rows:
        sheet.notes.append("there are no rows below the header")
    return checked


def _batches(sheet: Sheet) -> Iterator[pl.DataFrame]:
    """The register's rules compare rows with each other, so its kinds come whole."""
    if sheet.kind in OBSERVATIONS:
        yield from sheet.table.batches
    elif sheet.table.batches.rows:
        yield pl.concat(sheet.table.batches)


def check_together(
    sheets: list[Sheet], model: Model, directory: Directory, skip_bad: bool = False, progress: Progress | None = None
) -> list[Checked]:
    """Each sheet against the stored people and those whom the sheets before it bring."""
    results = []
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
    return replace(directory, **{kind: pl.concat([kept, new])})
