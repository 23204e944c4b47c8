"""Bad rows: summed up by cause, and kept as they came so that they can be mended."""

import csv
from dataclasses import dataclass
from typing import IO

import polars as pl

from forewarn.errors import InputError
from forewarn.intake.interpret.layout import REASON
from forewarn.intake.read.spool import Spool
from forewarn.intake.sheet import Sheet
from forewarn.spreadsheet import csv_chunks

_EXAMPLES = 5


@dataclass
class Problem:
    """The rows of one file that are bad for one reason."""

    file: str
    field: str
    column: str
    cause: str
    count: int
    examples: list[tuple[int, str]]  # line and value

    def __str__(self) -> str:
        shown = ", ".join(f"line {line}" + (f" ({value[:60]!r})" if value else "") for line, value in self.examples)
        more = f" and {self.count - len(self.examples):,} more" if self.count > len(self.examples) else ""
        column = f"column {self.column}: " if self.column else ""
        return f"{column}{self.cause}\n    {counted(self.count, 'row')}: {shown}{more}"


class BadRowsError(InputError):
    def __init__(self, message: str, problems: list[Problem]) -> None:
        super().__init__(message)
        self.problems = problems


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Report:
    def __init__(self, sheet: Sheet, decimal: str) -> None:
        self._sheet, self._decimal = sheet, decimal
        self._problems: dict[tuple[str, str], Problem] = {}
        self._rows = Spool()

    @property
    def count(self) -> int:
        return self._rows.rows

    @property
    def problems(self) -> list[Problem]:
        return list(self._problems.values())

    def add(self, batch: pl.DataFrame, bad: pl.DataFrame) -> None:
        """`bad` has the `line`, `field`, `cause` and `value` of the table batch's bad rows."""
        for (name, cause), rows in bad.group_by("field", "cause", maintain_order=True):
            blank = Problem(self._sheet.table.name, name, self._sheet.heading(name), cause, 0, [])
            problem = self._problems.setdefault((name, cause), blank)
            problem.count += rows.height
            problem.examples += rows.head(_EXAMPLES - len(problem.examples)).select("line", "value").rows()
        column = pl.when(pl.col("field") != "").then(pl.format(", {}", "field")).otherwise(pl.lit(""))
        reasons = bad.select("line", pl.format("line {}{}: {}", "line", column, "cause").alias(REASON))
        self._rows.add(batch.join(reasons, on="line", maintain_order="left"))

    def __str__(self) -> str:
        heading = f"{self._sheet.table.name}: {self.count:,} of {counted(self._sheet.table.batches.rows, 'row')} bad"
        return "\n  ".join([heading, *map(str, self.problems)])

    def write_rejected(self, file: IO[str]) -> None:
        """The bad rows in the file's own columns, so that the same options read them, each with its reason."""
        table = self._sheet.table
        separator = table.separator
        if not self._sheet.options.separator:
            # The number that showed a decimal comma may not be among these rows. Semicolons keep the doubt alive.
            separator = ";" if self._decimal == "," else separator.replace(" ", "\t")
        writer = csv.writer(file, delimiter=separator, lineterminator="\n")
        # The title may have told the subject, the zone or the unit. Rows that were blanked need none of it.
        if any(rows["0"].is_not_null().any() for rows in self._rows):
            writer.writerows([f"# {line}"] for line in self._sheet.context)
        header = [[*table.header, REASON]] if table.header else []
        # Cells beyond the header follow the reason, so that the row stays bad until someone mends it.
        frames = (rows.select(*table.cells, REASON, "overflow") for rows in self._rows)
        for frame in (pl.DataFrame(header, orient="row"), *frames) if header else frames:
            guarded = csv.reader("".join(csv_chunks(frame)).splitlines(keepends=True))
            next(guarded)
            writer.writerows(row if row[-1] else row[:-1] for row in guarded)
