from datetime import date

import pytest

from forewarn.casework.analysis import explanations
from forewarn.casework.modelling.rank_preview import rank_changes
from forewarn.engine.replay.history import CHECKPOINT_EVERY
from tests.cases import write_case
from tests.engine.support import assert_published, exported, queried, small_model

START = date(2025, 3, 24)
FILES = {
    "suspects": [
        {"id": each, "opened": "2025-03-24", "authority": "test", "prior_Neutral": 0.5, "prior_Preparing": 0.5}
        for each in "abc"
    ],
    "ties": [{"a": "b", "b": "c", "kind": "social"}],
    "contacts": [{"time": f"2025-03-{day}T09:00", "a": "b", "b": "a", "channel": "calls"} for day in (25, 26, 30)],
    "activities": [{"time": "2025-03-27T09:00", "suspect": "a", "observable": "visit"}],
    "cells": [{"cell": "trio", "suspect": each} for each in "abc"],
}


@pytest.fixture
def scored(cli, tmp_path):
    case = write_case(tmp_path / "first", small_model(START), 14, **FILES)
    cli("import", case.folder)
    cli("update", "--until", case.until)
    return case


def test_a_new_model_replays_everything_at_the_next_update(cli, scored, tmp_path):
    model = small_model(START, discount=0.9, adaptive=True)
    model["profiles"]["generic"]["states"]["Preparing"]["holding"] = {"kind": "weibull", "shape": 2, "scale": 3}
    case = write_case(tmp_path / "second", model, 14, **FILES)
    before = exported(cli)
    cli("model", "set", case.folder / "model.toml")
    assert exported(cli) == before
    assert "forewarn update" in cli("export", "suspects").err

    cli("update", "--until", scored.end_of(1))
    assert_published(cli, case)
    assert {row["version"] for table in exported(cli, "--history").values() for row in table} == {"2"}


def test_a_new_calendar_renumbers_the_observations(cli, scored, tmp_path):
    case = write_case(tmp_path / "second", small_model(START, "2d"), 5, **FILES)
    cli("model", "set", case.folder / "model.toml")
    cli("update", "--until", case.until)
    assert_published(cli, case)
    assert [row["slice"] for row in queried(cli, "MATCH (c:Contact) RETURN c.slice AS slice ORDER BY c.at")] == [
        "1",
        "2",
        "4",
    ]


def test_a_model_that_would_strand_stored_facts_is_refused(cli, scored, tmp_path):
    text = (scored.folder / "model.toml").read_text()
    for old, new, message in [
        ("calls", "phone", "channels.calls"),
        ("visit", "trip", "observables.visit"),
        ("social", "friend", "kinds.social"),
        ("Neutral", "Quiet", "state Neutral"),
        ("2025-03-24", "2025-03-26", "1 stored observations"),
    ]:
        (tmp_path / "model.toml").write_text(text.replace(old, new))
        assert message in cli("model", "set", tmp_path / "model.toml", code=1).err
    assert cli("model", "show").out.strip() == text.strip()


@pytest.mark.parametrize("already_set", [False, True])
def test_the_rank_preview_owes_nothing_to_another_models_checkpoint(cli, desk, scored, tmp_path, already_set):
    assert scored.slices > CHECKPOINT_EVERY
    model = small_model(START)
    model["tasks"]["look"]["slope"] /= 100  # so that the visit of a counts for less than the judgement on b
    doubted = [{"time": "2025-03-25T09:00", "suspect": "b", "task": "look", "ratio": 1.5}]
    cases = [
        write_case(tmp_path / name, each, 14, **FILES, judgements=doubted)
        for name, each in (("old", small_model(START)), ("new", model))
    ]
    cli("import", cases[0].folder)
    cli("update", "--until", scored.until)
    if already_set:
        cli("model", "set", cases[1].folder / "model.toml")
        cases.reverse()

    changes = rank_changes(desk, (cases[1].folder / "model.toml").read_text())
    assert len(changes.suspects)
    for column, case in zip(("score", "new_score"), cases, strict=True):
        threats = {row["id"]: row["threat"] for row in case.reference().suspects if row["slice"] == 14}
        assert changes.suspects[column].to_list() == pytest.approx([threats[one] for one in changes.suspects["id"]])


def test_an_explanation_past_a_checkpoint_follows_a_late_record_and_a_new_model(cli, desk, scored, tmp_path):
    def assert_explains(case):
        (expected,) = (row["threat"] for row in case.reference().suspects if (row["id"], row["slice"]) == ("a", 14))
        assert explanations.suspect(desk, "a").after == pytest.approx(expected)

    assert_explains(scored)
    files = FILES | {"judgements": [{"time": "2025-03-25T09:00", "suspect": "a", "task": "look", "ratio": 9}]}
    late = write_case(tmp_path / "late", small_model(START), 14, **files)
    cli("import", late.folder)
    assert_explains(late)

    cli("update", "--until", scored.until)
    model = small_model(START)
    model["tasks"]["look"]["slope"] /= 10
    new = write_case(tmp_path / "new", model, 14, **files)
    cli("model", "set", new.folder / "model.toml")
    assert_explains(new)
