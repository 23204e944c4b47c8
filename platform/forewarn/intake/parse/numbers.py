"""Numbers as people write them. The whole column decides between a decimal point and a decimal comma."""

import polars as pl

from forewarn.errors import InputError

_DURATION = r"^(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)$"
_PLAIN = r"^[0-9]+(\.[0-9]+)?$"
_EITHER = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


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

    def decide(self, name: str) -> str:
        if self._given:
            return self._given
        shown = [mark for mark in ".," if mark in self._first]
        if len(shown) == 2:
            (line, text), (other_line, other) = self._first["."], self._first[","]
            raise InputError(
                f"{name}: line {line} has a decimal point ({text}), but line {other_line} has a decimal comma "
                f"({other}). Mend one, or give --decimal point or --decimal comma."
            )
        if not shown and "doubt" in self._first:
            line, text = self._first["doubt"]
            raise InputError(
                f"{name}, line {line}: {text} may have a decimal mark or a thousands separator, and no other "
                "number shows which. Give --decimal point or --decimal comma."
            )
        return shown[0] if shown else "."


def parse_numbers(texts: pl.Series, decimal: str) -> pl.Series:
    """Null where the text is no number. A duration as h:mm:ss gives seconds."""
    if decimal == "." and texts.str.contains(_PLAIN).all():
        return texts.cast(pl.Float64)
    text = pl.col("text")
    plain = text.str.replace_all("[, ']" if decimal == "." else "[. ']", "").str.replace(",", ".")
    hours, minutes, seconds = (
        text.str.extract(_DURATION, group).str.replace(",", ".").cast(pl.Float64, strict=False) for group in (1, 2, 3)
    )
    number = pl.when(text.str.contains(_pattern(decimal))).then(plain.cast(pl.Float64, strict=False))
    value = number.otherwise(hours * 3600 + minutes * 60 + seconds) + 0.0  # adding zero turns -0 into 0
    return texts.to_frame("text").select(_tidy(text)).select(value).to_series()
