"""The demo's case: a copy of the example with some further stories, moved in time so that it has just ended."""

import csv
from datetime import date, timedelta
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from forewarn.intake.case import MODEL_FILE
from forewarn.intake.columns import KINDS
from forewarn.model.spec import parse_model
from forewarn.model.spec.converting import with_time

WEEKS = 10
OUTSIDE_FILE = "outside-calls.csv"
_DATED = ("time", "opened", "closed", "review_by", "from", "to")
_EXAMPLE = files("forewarn") / "example"
_MORE = _EXAMPLE / "demo"


def demo_start(today: date | None = None) -> date:
    """The day from which the example's last week is the latest whole one."""
    calendar = parse_model(_model_text()).calendar
    return calendar.begins(calendar.last_ended(today) - WEEKS + 1).date()


def write_demo(folder: Path, start: date) -> tuple[Path, Path]:
    """A case folder, and a file of contacts with people who are not on the list."""
    text, case = _model_text(), folder / "example"
    shift = start - parse_model(text).calendar.start.date()
    case.mkdir()
    (case / MODEL_FILE).write_text(with_time(text, start=start), encoding="utf-8")
    for kind in KINDS:
        _write(case / f"{kind}.csv", [_EXAMPLE / f"{kind}.csv", _MORE / f"{kind}.csv"], shift)
    _write(folder / OUTSIDE_FILE, [_MORE / OUTSIDE_FILE], shift)
    return case, folder / OUTSIDE_FILE


def _model_text() -> str:
    return (_EXAMPLE / MODEL_FILE).read_text(encoding="utf-8")


def _write(path: Path, sources: list[Traversable], shift: timedelta) -> None:
    texts = (source.read_text(encoding="utf-8") for source in sources if source.is_file())
    rows = [row for text in texts for row in csv.DictReader(text.splitlines())]
    if not rows:
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
        writer.writeheader()
        writer.writerows(row | {key: _moved(row[key], shift) for key in _DATED if row.get(key)} for row in rows)


def _moved(time: str, shift: timedelta) -> str:
    """Only the date moves. The times of day are local and none is at night, so a change of clocks disturbs none."""
    day, *time_of_day = time.partition("T")
    return "".join([str(date.fromisoformat(day) + shift), *time_of_day])
