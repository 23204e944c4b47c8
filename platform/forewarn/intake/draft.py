"""The opening rows of a file as some options read them, for someone who is still choosing the options."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from forewarn.errors import InputError
from forewarn.intake import columns
from forewarn.intake.check.sheets import check
from forewarn.intake.interpret import vocabulary
from forewarn.intake.interpret.guesses import layout_of
from forewarn.intake.interpret.layout import Layout, unit_in
from forewarn.intake.options import Options
from forewarn.intake.parse.amounts import read_amount
from forewarn.intake.parse.units import unit_named
from forewarn.intake.parse.values import spelled
from forewarn.intake.questions import QuestionError
from forewarn.intake.read import limits
from forewarn.intake.read.table import TextTable, read_table
from forewarn.intake.report import Problem
from forewarn.intake.sheet import Sheet
from forewarn.model.spec import Model

PREVIEWED_ROWS = 50_000
SHOWN_ROWS = 10

_MOST_WORDS = 40
_MOST_QUESTIONS = 8


@dataclass(frozen=True)
class FileWord:
    """One of the file's words for a channel, a direction, an observable or a grade."""

    field: str
    text: str
    usual: str | None  # how it is read unless the user maps it
    choices: list[str]

    @property
    def key(self) -> str:
        return f"{self.field}:{self.text}"

    def meaning(self, options: Options) -> str | None:
        """What the options map it to: a name, or nothing to leave its rows out."""
        return next((name for key, name in options.value.items() if key.casefold() == self.key.casefold()), None)


@dataclass
class Draft:
    """As far as the options allow, and with the first answer to each question. Nobody is looked up in the list."""

    kind: str
    options: Options
    columns: list[str] = field(default_factory=list)  # a column with no name has its number
    raw: list[tuple[str, ...]] = field(default_factory=list)
    found: dict[str, str] = field(default_factory=dict)  # for each field, the columns or the value that it is read from
    mapped: dict[str, int] = field(default_factory=dict)  # field to column, from 1
    needed: list[str] = field(default_factory=list)  # the fields that this file cannot do without
    missing: list[str] = field(default_factory=list)
    questions: list[QuestionError] = field(default_factory=list)
    words: list[FileWord] = field(default_factory=list)
    understood: pl.DataFrame | None = None
    rows: int = 0  # how many were looked at: at most PREVIEWED_ROWS
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: str | None = None


def guess_kind(path: Path, name: str, options: Options) -> str:
    """As the options or the file's name say, or else the kind whose fields its header has."""
    if options.kind:
        return columns.kind_of(Path(), options.kind)
    with suppress(InputError):
        return columns.kind_of(Path(name), None)

    def fit(kind: str) -> int:
        try:
            layout = layout_of(read_table(path, kind, options, name, rows=limits.OPENING_ROWS), kind, options)
        except InputError:
            return limits.COLUMNS if kind == "contacts" else 0  # so that the draft tells why it cannot be read
        return 2 * (len(layout.places) + len(layout.identifiers)) - len(layout.missing)

    return max(["contacts", *columns.KINDS], key=fit)


def draft(path: Path, name: str, options: Options, model: Model, guess: bool = False) -> Draft:
    """With `guess`, its options also have the likeliest channel or observables, and leave out mobile data."""
    kind = guess_kind(path, name, options)
    shown = Draft(kind, replace(options, kind=kind), needed=list(columns.KINDS[kind].required))
    trial = shown.options
    while True:
        try:
            table = read_table(path, kind, trial, name, rows=PREVIEWED_ROWS)
            if guess:
                guessed = _guessed(layout_of(table, kind, trial), model)
                shown.options, trial, guess = shown.options.over(guessed), trial.over(guessed), False
            _fill(shown, table, trial, model)
        except QuestionError as question:
            repeated = any(question.doubt == earlier.doubt for earlier in shown.questions)
            shown.questions += [question] * (not repeated)
            if question.answers and not repeated and len(shown.questions) < _MOST_QUESTIONS:
                trial = next(iter(question.answers.values())).over(trial)
                continue
        except InputError as error:
            shown.error = str(error)
        return shown


def _fill(shown: Draft, table: TextTable, options: Options, model: Model) -> None:
    shown.columns = [heading or str(number) for number, heading in enumerate(table.header or [""] * table.width, 1)]
    shown.rows = table.batches.rows
    shown.raw = next((batch.head(SHOWN_ROWS).select(table.cells).rows() for batch in table.batches), [])
    layout = layout_of(table, shown.kind, options)
    shown.mapped = {name: place + 1 for name, place in layout.places.items()}
    shown.found = {name: shown.columns[place] for name, place in layout.places.items()} | layout.fixed
    if layout.identifiers:
        shown.found["identifiers"] = ", ".join(shown.columns[place] for place in layout.identifiers)
    shown.needed, shown.missing, shown.words = layout.needed, layout.missing, _words(layout, model)
    if layout.questions or not shown.missing:
        checked = check(Sheet(table, shown.kind, options), model, None)
        shown.understood = _for_reading(pl.concat(checked.as_understood(model)).head(SHOWN_ROWS), checked.sheet, model)
        shown.problems = checked.report.problems
        shown.warnings = [warning.removeprefix(f"{table.name}: ") for warning in checked.warnings]


def _for_reading(rows: pl.DataFrame, sheet: Sheet, model: Model) -> pl.DataFrame:
    """Under the fields' labels, by the model's clocks, with units, and without the columns that are blank."""
    rows = rows.with_columns(
        pl.col(name).str.head(19).str.replace("T", " ") for name in sheet.time_fields if rows[name].dtype == pl.String
    )
    if sheet.kind == "contacts":
        units = {name: channel.unit for name, channel in model.channels.items()}
        unit = pl.col("channel").replace_strict(units, default=None, return_dtype=pl.String)
        rows = rows.drop("event", "share", strict=False).insert_column(5, unit.alias("unit"))
    filled = [column for column in rows if column.is_not_null().any() or rows.is_empty()]
    return pl.DataFrame([column.alias(columns.label_of(sheet.kind, column.name)) for column in filled])


def _distinct(layout: Layout, field: str) -> list[str]:
    place = str(layout.places[field])
    texts = {text for batch in layout.table.batches for text in batch[place].str.strip_chars(" '").unique() if text}
    return sorted(texts) if len(texts) <= _MOST_WORDS else []


def _words(layout: Layout, model: Model) -> list[FileWord]:
    names = {
        "channel": list(model.channels),
        "direction": [vocabulary.IN, vocabulary.OUT],
        "observable": list(model.observables),
        "grade": list(model.grades.weights) if model.grades and layout.kind == "activities" else [],
    }
    words = []
    for name, choices in names.items():
        for text in _distinct(layout, name) if choices and name in layout.places else []:
            usual = spelled(text, choices)
            if name == "channel":
                usual = usual or vocabulary.channel_for(text, choices)
            elif name == "direction":
                if layout.vocabulary.name_for("channel", text) == "":
                    continue  # its rows are left out
                usual = vocabulary.direction_of(text)
            elif name == "grade" and model.grades and model.grades.weight(text) is not None:
                usual = text
            if usual != text or layout.vocabulary.name_for(name, text) is not None:
                words.append(FileWord(name, text, usual, choices))
    return words


def _guessed(layout: Layout, model: Model) -> Options:
    if layout.kind == "activities" and layout.is_open("observable"):
        holding = [p for p in layout.unused if layout.mostly(p, lambda text: spelled(text, model.observables), 0.3)]
        return Options(map={"observable": layout.name_of(holding[0])} if holding else {})
    if layout.kind != "contacts":
        return Options()
    if "channel" in layout.places:
        data = [text for text in _distinct(layout, "channel") if vocabulary.is_data(text)]
        return Options(value={f"channel:{text}": "" for text in data if not spelled(text, model.channels)})
    if layout.has("channel"):
        return Options()
    amounts = layout.values(layout.places["amount"]) if "amount" in layout.places else []
    units = [unit_in(layout.heading("amount")), *(read_amount(text).unit or "" for text in amounts)]
    ends = [text for end in ("a", "other") if end in layout.places for text in layout.values(layout.places[end])]
    clues = {
        vocabulary.CALLS: layout.timed,
        vocabulary.PAYMENTS: layout.paid or any(unit_named(unit).money for unit in units),
        " ".join(columns.words(Path(layout.table.name).stem)[:4]): True,
        "meetings": layout.has("participants") and not layout.has("a"),
        "emails": any("@" in text for text in ends),
        "payment": bool(amounts),
        "text": True,
    }
    likely = (vocabulary.channel_for(word, model.channels) for word, seen in clues.items() if seen)
    channel = next(filter(None, likely), next(iter(model.channels), None))
    return Options(set={"channel": channel} if channel else {})
