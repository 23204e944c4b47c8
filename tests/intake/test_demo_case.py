"""The demo's copy of the example: its dates, and its further stories."""

from datetime import date, timedelta
from importlib.resources import files

import polars as pl
import pytest

import forewarn
from forewarn.intake import read_case
from forewarn.intake.example import demo_start, write_demo


@pytest.mark.parametrize(("today", "monday"), [(date(2027, 4, 11), 5), (date(2027, 4, 12), 12)])
def test_it_ends_in_the_latest_whole_week(today, monday):
    assert demo_start(today) + timedelta(weeks=10) == date(2027, 4, monday)


@pytest.mark.parametrize("start", [date(2025, 2, 17), date(2025, 9, 22)], ids=["clocks go forward", "clocks go back"])
def test_the_examples_people_keep_their_scores_and_the_further_stories_hold(tmp_path, start):
    case, _ = write_demo(tmp_path, start)
    with (case / "cells.csv").open("a") as cells:
        cells.write("quiet,s63\nquiet,s64\nquiet,s65\n")
    moved = forewarn.assess(case, start + timedelta(weeks=10))
    shipped = forewarn.assess(files("forewarn") / "example", "2026-03-16").suspects
    own = moved.suspects.filter(pl.col("id") <= "s60")
    assert own["threat"].to_list() == pytest.approx(shipped["threat"].to_list(), abs=1e-9)
    assert read_case(case)[1].suspects.filter(id="s22")["review_by"].item() == start + timedelta(weeks=8)

    highest = dict(moved.suspects.group_by("id").agg(pl.max("threat")).rows())
    assert (highest["s61"] < 0.25, highest["s62"] < 0.05) == (True, True)
    assert moved.cells.filter(cell="quiet", slice=10)["chance"].item() > 0.9
