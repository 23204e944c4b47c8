"""An amount as an export writes it: a number, perhaps with a unit and a sign, or a length of time."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

import polars as pl

from forewarn.intake.parse.units import TIME, unit_named

SIXTIES = ":"  # the unit of 2:30, which is 150 seconds or 150 minutes

_SCHEMA = {"number": pl.String, "length": pl.Float64, "unit": pl.String, "sign": pl.Int8}
_BARE = r"^[0-9.,]*$"
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?")
_PART = r"(\d+(?:[.,]\d+)?)\s*([^\W\d]+)\.?[\s,:]*"
_MARKED = re.compile(
    r"(?P<bracket>\()?(?P<sign>[+-])?\s*(?P<before>[^\d\s().,+-]{1,4})?\s*(?P<inner>[(+-])?"
    r"(?P<number>[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eE][+-]?\d+)?)(?P<trailing>-)?\)?\s*(?P<after>[^\d\s()-]+)??\)?"
    r"\s*(?P<side>(?i:CR|DR))?"
)


class Amount(NamedTuple):
    number: str | None = None  # still as text, since the whole file decides its decimal mark
    length: float | None = None  # in place of a number
    unit: str | None = None
    sign: int = 0  # 0 where none is written


@lru_cache(maxsize=2**16)
def read_amount(text: str) -> Amount:
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2013", "-").replace("\u2019", "'")
    if clock := _CLOCK.fullmatch(text):
        total = 0
        for part in filter(None, clock.groups()[:3]):
            total = total * 60 + int(part[:20])
        fraction = float((clock[4] or "0").replace(",", "."))
        return Amount(length=total + fraction, unit="seconds" if clock[3] or clock[4] else SIXTIES)
    spelled_out = re.sub(r"^PT(?=\d)", "", text)  # ISO 8601
    if len(text) < 60 and re.fullmatch(f"(?:{_PART})+", spelled_out):
        parts = [(float(size.replace(",", ".")), unit_named(word)) for size, word in re.findall(_PART, spelled_out)]
        if all(unit.measure == TIME for _, unit in parts) and (len(parts) > 1 or spelled_out != text):
            return Amount(length=sum(size * unit.size for size, unit in parts), unit="seconds")
    marked = _MARKED.fullmatch(text) if len(text) < 60 else None
    if not marked or (marked["before"] and marked["after"]) or text.count("(") != text.count(")"):
        return Amount(text)
    marks = [marked[name].upper() for name in ("bracket", "sign", "inner", "trailing", "side") if marked[name]]
    if len(marks) > 1:
        return Amount(text)
    sign = 0 if not marks else 1 if marks[0] in ("+", "CR") else -1
    return Amount(marked["number"], unit=marked["before"] or marked["after"], sign=sign)


def read_amounts(texts: pl.Series) -> pl.DataFrame:
    """A row for each text, with the fields of `Amount`."""
    frame = texts.to_frame("text")
    marked = frame.filter(~pl.col("text").str.contains(_BARE))["text"].unique()
    read = pl.DataFrame([read_amount(text) for text in marked], _SCHEMA, orient="row").with_columns(text=marked)
    return frame.join(read, on="text", how="left", maintain_order="left").select(
        pl.when(pl.col("sign").is_null()).then("text").otherwise("number").alias("number"),
        "length",
        "unit",
        pl.col("sign").fill_null(0),
    )
