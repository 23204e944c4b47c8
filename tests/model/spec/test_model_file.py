"""The model file: its refusals, what `model check` says it implies, and its perturbation."""

import math
from importlib.resources import files

import numpy as np
import polars as pl
import pytest

from forewarn.errors import InputError
from forewarn.model.checks.implications import implications
from forewarn.model.checks.sensitivity import perturbed, stability
from forewarn.model.spec import parse_model
from tests.cases import random_case
from tests.model.support import model_with

TEMPLATE = (files("forewarn") / "model" / "template.toml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "place", "mend"),
    [
        ("discount = 0.7", "discont = 0.7", "ties.discont", "Did you mean 'discount'?"),
        ("discount = 0.7", "discount = 1.2", "ties.discount", "less than or equal to 1"),
        ("discount = 0.7", 'discount = "0.7"', "ties.discount", "valid number"),
        ("dispersion = 1.0", "dispersion = nan", "ties.dispersion", "finite"),
        ('slice = "1w"', 'slice = "1 month"', "time.slice", '"1d" or "1w"'),
        ('"Europe/London"', '"Europe/Londn"', "time.zone", "Did you mean 'Europe/London'?"),
        ("baseline = { alpha = 0,", "baseline = { alpha = 1,", "ties.baseline", "Give beta above 0"),
        ("# long_run", "long_run", "ties.long_run", "needs a baseline"),
        ("# weekdays", "weekdays", "ties.weekdays", "Remove this key"),
        ('summary = "count"    ', 'summary = "total"', "channels.calls.summary", "'difference'"),
        ("{ site_visit = 1 }", "{ site_visits = 1 }", "tasks.reconnoitre.observables.site_visits", "'site_visit'?"),
        ("Neutral = 0.5 }", "Neutral = 0.4 }", "states.Active.jumps", "sum to 0.9, not 1. Add 0.1"),
        ("{ Active = 1 }", "{ Actve = 1 }", "states.Neutral.jumps.Actve", "Did you mean 'Active'?"),
        ("train = 0.6", "trains = 0.6", "states.Training.tasks.trains", "Did you mean 'train'?"),
        ('["Preparing", "Mobilised"]', '["Mobilized"]', "generic.dangerous", "Did you mean 'Mobilised'?"),
        ("shape = 1.5, scale = 8", "mean = 8", "states.Training.holding", "takes shape and scale"),
    ],
)
def test_a_mistake_is_refused_with_its_line_and_mend(old, new, place, mend):
    line = TEMPLATE[: TEMPLATE.index(old)].count("\n") + 1
    with pytest.raises(InputError) as refusal:
        parse_model(TEMPLATE.replace(old, new, 1), "mine.toml")
    for part in (f"mine.toml, line {line}, ", place, mend):
        assert part in str(refusal.value)


def test_the_template_passes_its_own_check_and_says_it_is_invented(offline_cli, tmp_path):
    (tmp_path / "model.toml").write_text(text := offline_cli("model", "template").out)
    assert "invented" in text.lower()
    result = offline_cli("model", "check", tmp_path / "model.toml")
    assert result.err == ""
    assert "after 260 quiet" in result.out
    assert "nowhere.toml" in offline_cli("model", "check", tmp_path / "nowhere.toml", code=1).err


def test_the_templates_optional_keys_are_valid():
    text = TEMPLATE.replace('"1w"', '"1d"').replace(
        "baseline = { alpha = 0, beta = 0", "baseline = { alpha = 0, beta = 1"
    )
    for key in ("tempered", "long_run", "size_power", "weekdays", "core_tasks", "holdings", "joint"):
        assert f"# {key} =" in text
        text = text.replace(f"# {key} =", f"{key} =")
    assert parse_model(text).ties.tempered


def test_implications_by_hand():
    implied = implications(model_with({"discount": 0.7}))
    profile = implied.profiles["generic"]
    # Preparing is left with chance 0.1, and 0.9^7 is the first power under a half. Neutral absorbs.
    assert profile.passage.rows() == [("Neutral", "Preparing", 0, None), ("Preparing", "Neutral", pytest.approx(1), 7)]
    assert profile.drift["unmonitored"].to_list()[:3] == pytest.approx([0.2, 0.2, 0.2 * 0.9**3])

    def threat(ratio):
        odds = 0.2 / 0.8 * (0.4 + 0.6 * ratio) / (0.97 + 0.03 * ratio)
        return odds / (1 + odds)

    silent, one = (math.exp(1.2 * ((total - 0.05) / 0.4 - 0.5)) for total in (0, 1))
    assert profile.reports.row(0)[1:] == pytest.approx((threat(silent), threat(one), threat(20)))
    assert implied.ties.row(0) == ("(one contact)", 0, 1, pytest.approx(math.exp(-1)))
    assert "one report of site_visit takes a threat past 0.5" in implied.warnings[0]


def test_tempering_that_would_hide_cells_is_warned_of():
    def warnings(tempered):
        return " ".join(implications(model_with({"discount": 0.5, "dispersion": 20, "tempered": tempered})).warnings)

    # Two contacts a slice settle at Gamma(4, 2). Tempered, that is Gamma(0.2, 0.1), whose tail beyond 1 is 0.324.
    assert "p_active of only 0.32, so cells will go unfound" in warnings(True)
    assert "unfound" not in warnings(False)


def test_a_long_quiet_delays_registering_only_if_neutral_absorbs():
    def waits(text):
        implied = implications(parse_model(text))
        slices = implied.profiles["generic"].registering.filter(pl.col("quiet") > 0, state="Mobilised")["slices"]
        return slices.to_list(), " ".join(implied.warnings)

    assert waits(TEMPLATE) == ([4, 4, 4], "")
    (half_a_year, two_years, five_years), warnings = waits(TEMPLATE.replace("jumps = { Active = 1 }", ""))
    assert half_a_year < two_years < five_years
    assert "a small way back" in warnings


def test_perturbing_moves_the_elicited_numbers_alone(tmp_path):
    model = parse_model((random_case(tmp_path, 5).folder / "model.toml").read_text())
    rng = np.random.default_rng(0)
    moved = perturbed(model, 0.3, rng)
    assert (moved.observables, moved.channels, moved.time) == (model.observables, model.channels, model.time)
    assert moved.ties.discount == model.ties.discount
    before, after = (m.profiles["first"].states["Preparing"] for m in (model, moved))
    for key in ("prior", "holding", "jumps", "tasks", "joint"):
        assert getattr(before, key) != getattr(after, key)
    slopes = [perturbed(model, 0.3, rng).tasks["task_0"].slope for _ in range(200)]
    assert np.std(np.log(slopes)) == pytest.approx(0.3, abs=0.05)


def test_stability_by_hand():
    def ranking(names):
        scores = dict.fromkeys(("phi1", "chance"), (0.9, 0.6, 0.3, 0.1))
        return pl.DataFrame({"cell": list(names), "origin": "declared", "members": "", **scores})

    report = stability(ranking("abcd"), [ranking(order) for order in ("abcd", "acbd", "bacd", "abdc")], top=2)
    assert report.select("cell", "on_top", "best_rank", "worst_rank", "firm").rows() == [
        ("a", 1, 1, 2, True),
        ("b", 0.75, 1, 3, False),
        ("c", 0.25, 2, 4, False),
    ]
