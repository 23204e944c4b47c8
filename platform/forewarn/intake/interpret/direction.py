"""Who called whom. A subscriber's export has its subject and another party; a contact has a caller and a callee."""

import polars as pl

from forewarn.intake import columns
from forewarn.intake.interpret import title
from forewarn.intake.interpret.layout import Layout
from forewarn.intake.interpret.vocabulary import IN, OUT, direction_of
from forewarn.intake.options import Options
from forewarn.intake.parse.people import canonical
from forewarn.intake.questions import QuestionError

# With some carriers the A party is whoever called, and with others it is the subscriber.
_NEUTRAL = {"a", "usera", "persona", "suspecta", "i"}
_SPELLINGS = 20  # beyond so many different texts, a column holds more than one person


def _ways(frame: pl.DataFrame) -> pl.Series:
    words = frame["direction"]
    ways = {word: direction_of(word) for word in words.drop_nulls().unique()}
    return words.replace_strict(ways, default=None, return_dtype=pl.String)


class DirectionReader:
    """Shown every row of a file with `survey`, it then turns them all one way.

    The rows have the text of their fields, and the `sign` of their amount.
    """

    def __init__(self, layout: Layout, region: str | None) -> None:
        self._layout, self._region = layout, region
        self._by_subject = not (layout.has("a") and layout.has("b")) and layout.has("other")
        self._ends = ("subject", "other")
        self._usual = layout.direction
        self._signed = False
        self._strict = False  # a row's direction must be known
        self._ways: set[str] = set()
        self._first: set[str] = set()  # who is in the first column
        self._own: set[str] = set()  # who calls on the way out, and is called on the way in
        self._everywhere: set[str] | None = None  # who is in every row

    def survey(self, frame: pl.DataFrame) -> None:
        self._signed |= not self._layout.timed and bool((frame["sign"] < 0).any())
        if self._by_subject or frame.is_empty():
            return
        way = _ways(frame)
        self._ways.update(way.drop_nulls().unique())
        rows = frame.with_columns(way=way).drop_nulls("way")
        self._first |= self._people(rows["a"])
        self._own |= self._people(rows["a"].zip_with(rows["way"] == OUT, rows["b"]))
        if self._everywhere is None:
            self._everywhere = set(filter(None, frame.select("a", "b").row(0)))
        self._everywhere = {who for who in self._everywhere if ((frame["a"] == who) | (frame["b"] == who)).all()}

    def _people(self, names: pl.Series) -> set[str]:
        return {canonical(name, self._region) for name in names.drop_nulls().unique().head(_SPELLINGS)}

    def decide(self) -> list[str]:
        """Settles which end is which, and says so where that took a judgement."""
        layout, notes = self._layout, []
        directed = layout.has("direction")
        self._signed &= not directed and not layout.paid
        if not self._by_subject and layout.has("a") and layout.has("b"):
            given = [end for end in "ab" if end in layout.fixed]
            if len(given) == 1 and (directed or layout.paid or self._signed):
                self._by_subject, self._ends = True, ("a", "b") if given == ["a"] else ("b", "a")
            elif directed and self._first_is_subject():
                self._by_subject, self._ends = True, ("a", "b")
                notes.append(f"took '{self._name('a')}' as the subject, since it is the same on the way in and out")
        if not self._by_subject:
            self._signed = False
        elif self._signed:
            notes.append("took negative amounts as paid out by the subject, and the others as paid in")
        elif directed or layout.paid:
            self._strict = True
        elif way := title.direction(layout.table):
            self._usual = way
            word = "incoming" if way == IN else "outgoing"
            notes.append(f"took every row as {word}, as the title says")
            layout.context.append(f"All are {word}")
        elif not self._usual:
            self._usual = OUT
            notes.append("no column tells the direction, so took every row as outgoing. Else give --set direction=in")
        return notes

    def _first_is_subject(self) -> bool:
        """As opposed to the caller. One subscriber's export shows it; one of several may not."""
        layout = self._layout
        heading = layout.heading("a")
        neutral = bool(columns.loose_spellings(heading) & _NEUTRAL) or not columns.count_known(
            [heading], set().union(*columns.ranks_of("contacts", "a"))
        )
        self._strict = neutral
        subject, caller = len(self._first) == 1, len(self._own) <= 1
        if IN not in self._ways or not neutral:
            return subject and not caller and self._ways == {IN, OUT}
        if subject == caller:
            first, second = self._name("a"), self._name("b")
            answers = {
                "It is always the caller": Options(map={"direction": ""}),
                "It is the subscriber": Options(map={"subject": first, "other": second}),
            }
            doubt = f"on an incoming row, '{first}' may be the caller, or the subscriber who is called."
            raise QuestionError(layout.table.name, doubt, answers)
        return subject

    def _name(self, field: str) -> str:
        return self._layout.name_of(self._layout.places[field]) if field in self._layout.places else field

    def turn(self, frame: pl.DataFrame) -> pl.DataFrame:
        """With `a` as the sender, `way` in or out, and `seen_by` as the end whose record it is, if that is known.

        `misdirected` marks the rows whose direction is needed and not known.
        """
        way, sign = pl.col("way"), pl.col("sign")
        by_sign = pl.when(sign < 0).then(pl.lit(OUT)).otherwise(pl.lit(IN))
        usual = pl.lit(None if self._strict else self._usual, pl.String)
        told = by_sign if self.is_statement else usual.fill_null(_ways(frame))
        frame = frame.with_columns(way=told).with_columns(misdirected=way.is_null() & self._strict)
        seen_by: pl.Expr = pl.when(way == OUT).then(pl.lit("a")).when(way == IN).then(pl.lit("b"))
        if self._by_subject:
            subject, other = self._ends
            a, b = pl.when(way == IN).then(other).otherwise(subject), pl.when(way == IN).then(subject).otherwise(other)
            return frame.with_columns(a=a, b=b, seen_by=seen_by)
        # A handset leaves its own end blank.
        a, b = (
            pl.col(end).fill_null(pl.when(way == blank_on, pl.col("participants").is_null()).then("subject"))
            for end, blank_on in (("a", OUT), ("b", IN))
        )
        if self._everywhere and len(self._everywhere) == 1:
            own = pl.col("a") == min(self._everywhere)
            seen_by = seen_by.fill_null(pl.when(own).then(pl.lit("a")).otherwise(pl.lit("b")))
        return frame.with_columns(a=a, b=b, seen_by=seen_by)

    @property
    def is_statement(self) -> bool:
        """Whether the sums tell the direction, as on a bank statement."""
        return self._signed or self._layout.paid

    @property
    def takes_signs(self) -> bool:
        """Whether a minus can mean 'paid out'."""
        layout = self._layout
        return layout.paid or (not layout.timed and (self._signed or layout.has("direction")))
