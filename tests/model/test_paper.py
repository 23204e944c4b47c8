"""The paper's printed tables, through `assess`."""

import numpy as np
import pytest

import forewarn
from forewarn.model.cells.measures import INDICATORS, MEASURES, indicators
from tests import paper


def assess(case):
    return forewarn.assess(case.folder, until=case.until)


def test_three_channels(tmp_path):
    paper.assert_three_channels(assess(paper.three_channels(tmp_path)).ties)


def test_ten_weeks(tmp_path):
    result = assess(paper.ten_weeks(tmp_path))
    paper.assert_ten_weeks(result.ties, result.cells)


def test_the_discount_in_the_papers_text_does_not_give_its_table(tmp_path):
    ties = assess(paper.ten_weeks(tmp_path, discount=0.7)).ties
    gaps = paper.misses(paper.TEN_WEEK_TIES, ties, 0.7, (0.7, 1.4))
    assert sum(gap > 0.005 for gap in gaps) > 140
    assert max(gaps) == pytest.approx(0.25, abs=0.01)


def test_indicators_from_the_printed_measures():
    measures, printed = (np.array([paper.INDICATORS[name] for name in names]).T for names in (MEASURES, INDICATORS))
    assert indicators(measures) == pytest.approx(printed, abs=0.015)
