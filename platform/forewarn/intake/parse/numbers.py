"""Numbers as people write them. The whole column decides between a decimal point and a decimal comma."""

import polars as pl

from forewarn.errors import InputError
from forewarn.intake.options import Options
from forewarn.intake.questions import QuestionError

_PLAIN = r"^[0-9]+(\.[0-9]+)?$"
_EITHER = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
_ANSWERS = {"The decimal mark is a point": Options(decimal="point"), "It is a comma": Options(decimal="comma")}


def _pattern(decimal: str) -> str:
    group = r"[, ']" if decimal == "." else r"[. ']"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{2,3}})*{group}\d{{3}})"
    return rf"^[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?$"


def _tidy(text: pl.Expr) -> pl.Expr:
    return text.str.normalize("NFKC").str.replace_many({"\u2212": "-", "\u2019": "'"})


class NumberReader:
    """Shown every number of a file with `survey`, it then reads them all one way."""

    def __init__(self, given: str | None, separator: str) -> None:
        if given and given not in _MARKS:
            raise InputError(f"--decimal takes 'point' or 'comma', but got '{given}'.")
        self._given = _MARKS[given] if given else None
        self._separator = separator
        self._first: dict[str, tuple[int, str]] = {}

    def survey(self, lines: pl.Series, texts: pl.Series) -> None:
        text = pl.col("text")
        frame = pl.DataFrame({"line": lines, "text": texts}).filter(
            text.str.contains("," if "." in self._first else "[.,]")
        )
        point, comma = (_tidy(text).str.contains(_pattern(mark)) for mark in ".,")
        # 1.234 is plain notation, and doubtful only among the semicolons that go with decimal commas.
        doubt = text.str.contains(_EITHER) & (text.str.contains(",") | (self._separator == ";"))
        for name, test in {".": point & ~comma, ",": comma & ~point, "doubt": doubt}.items():
            if name not in self._first and (found := frame.filter(test)).height:
                self._first[name] = found.row(0)

    def survey_currencies(self, lines: pl.Series, texts: pl.Series, units: pl.Series) -> None:
        """Money has no third decimal, so the mark in £1,200 parts the thousands."""
        money = units.str.contains("^([£€$]|GBP|EUR|USD)$") & texts.str.contains(_EITHER)
        for line, text in pl.DataFrame([lines, texts]).filter(money).head(1).iter_rows():
            self._first.setdefault("money", (line, text))

    def decide(self, name: str) -> str:
        if self._given:
            return self._given
        shown = [mark for mark in ".," if mark in self._first]
        if len(shown) == 2:
            (line, text), (other_line, other) = self._first["."], self._first[","]
            doubt = f"line {line} has a decimal point ({text}), but line {other_line} has a decimal comma ({other})."
            raise QuestionError(name, doubt, _ANSWERS)
        if not shown and "money" in self._first and "," in self._first["money"][1]:
            return "."
        if not shown and "money" in self._first:
            self._first["doubt"] = self._first["money"]
        if not shown and "doubt" in self._first:
            line, text = self._first["doubt"]
            doubt = f"{text} may have a decimal mark or a thousands separator, and no other number shows which."
            raise QuestionError(f"{name}, line {line}", doubt, _ANSWERS)
        return shown[0] if shown else "."


def parse_numbers(texts: pl.Series, decimal: str) -> pl.Series:
    """Null where the text is no number."""
    if decimal == "." and texts.str.contains(_PLAIN).all():
        return texts.cast(pl.Float64)
    text = pl.col("text")
    plain = text.str.replace_all("[, ']" if decimal == "." else "[. ']", "").str.replace(",", ".")
    number = pl.when(text.str.contains(_pattern(decimal))).then(plain.cast(pl.Float64, strict=False))
    return texts.to_frame("text").select(_tidy(text)).select(number + 0.0).to_series()  # adding zero turns -0 into 0
