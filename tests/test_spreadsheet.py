import csv
import io

import polars as pl

from forewarn.spreadsheet import csv_chunks, unguarded

FORMULAS = ["=1+1", "+44 20", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "  =1", "\uff1d1", "'=1"]
HARMLESS = ["O'Neil", "'quoted'", "a=b", "007", 'say "hi",\nplease']


def read(frames):
    return list(csv.reader(io.StringIO("".join(csv_chunks(frames)), newline="")))


def test_text_stays_text_and_comes_back():
    header, *rows = read(pl.DataFrame({"=name": FORMULAS + HARMLESS}))
    written = [text for (text,) in rows]
    assert header == ["'=name"]
    assert written == [f"'{text}" for text in FORMULAS] + HARMLESS
    assert pl.select(unguarded(pl.lit(pl.Series(written)))).to_series().to_list() == FORMULAS + HARMLESS


def test_numbers_are_exact_and_lists_are_joined():
    numbers = [-1 / 3, 5e-324, 0.1 + 0.2, -1e300]
    frame = pl.DataFrame({"n": numbers, "members": [["=a", "b"]] * 4})
    header, *rows = read([frame.clear(), frame[:1], frame[1:]])
    assert header == ["n", "members"]
    assert [(float(n), members) for n, members in rows] == [(n, "'=a;b") for n in numbers]


def test_only_a_bare_phone_number_can_be_let_through():
    frame = pl.DataFrame({"a": ["+447700900123", "+1+1", "'+1"]})
    assert "".join(csv_chunks(frame, phones=True)).split() == ["a", "+447700900123", "'+1+1", "''+1"]
