"""Own evidence, explanations, outlook, surprises and priorities, against calculations by hand or by brute force."""

import math
import random
from itertools import combinations

import numpy as np
import polars as pl
import pytest
from scipy import stats
from scipy.special import logit

from forewarn.intake import read_case
from forewarn.model.alerts import surprises
from forewarn.model.cells.filter import filter_cells
from forewarn.model.cells.leads import lead_properties
from forewarn.model.cells.measures import declared_roster
from forewarn.model.cells.priorities import choose
from forewarn.model.explain.attribution import FilterStep
from forewarn.model.explain.outlook import outlook
from forewarn.model.explain.threat import NOTHING_SEEN, TIME, explain, limits
from forewarn.model.explain.tie import explain_tie
from forewarn.model.suspects.step import step_suspects
from forewarn.model.ties.step import run_ties, step_ties
from tests.cases import random_case
from tests.model.cells.support import case, seen, talk

# lambda after one report and after none: z is (1 - 0.05) / 0.5, or -0.05 / 0.5.
ONE, NONE = math.exp(1.5 * (1.9 - 0.4)), math.exp(1.5 * (-0.1 - 0.4))


def odds_ratio(p, ratio):
    return (1 - p + p * ratio) / (0.95 + 0.05 * ratio)


def observations(model, facts):
    activities = facts.activities.rename({"observable": "what"}).with_columns(judged=False)
    judgements = facts.judgements.rename({"task": "what", "ratio": "amount"}).with_columns(judged=True)
    both = model.calendar.sliced(pl.concat([activities, judgements], how="diagonal"))
    return (
        both.rename({"time": "at"})
        .with_columns(counted="amount", regrade=None, event=None, reference=None)
        .with_row_index("number")
    )


def test_own_evidence_is_the_best_run_of_latest_slices_and_needs_a_repeat(tmp_path):
    activities = [*seen("a", [1, 5, 6, 8]), *seen("b", [8], amount=50), *seen("c", [1, 8])]
    model, facts = read_case(case(tmp_path, "abcd", activities=activities, contacts=talk("ad", range(1, 9), 99)))
    *_, last = step_suspects(model, facts, 1, 8)
    # q = 0.05, so a slice that points to the task is worth 0.525 / 0.05, and any other a half.
    assert lead_properties(last) == [{"evidence": pytest.approx(10.5**4 / 16), "tasks": ["scout"]}, None, None, None]


def test_own_evidence_leaves_out_a_gap_unless_a_report_from_within_it_is_to_count(tmp_path):
    outages = [{"stream": "visit", "status": "outage", "from": "2025-01-03", "to": "2025-01-07"}]
    activities = [*seen("a", [1, 2]), *seen("b", [1, 2, 5]), *seen("c", [3, 7]), *seen("d", [5, 6, 7])]
    model, facts = read_case(case(tmp_path, "abcd", activities=activities, coverage=outages))
    *_, last = step_suspects(model, facts, 1, 8)
    # With the gap counted, b would have 10.5**3 / 32, and c has just 10.5**2 / 16.
    assert [lead and lead["evidence"] for lead in lead_properties(last)] == [
        pytest.approx(10.5**2 / 2),
        pytest.approx(10.5**2 / 2),
        None,
        pytest.approx(10.5**3 / 2),
    ]


def test_a_suspects_explanation_by_hand(tmp_path):
    outage = [{"stream": "sale", "status": "outage", "from": "2025-01-01", "to": "2025-01-01"}]
    model, facts = read_case(case(tmp_path, "a", activities=seen("a", [2], source="a watch"), coverage=outage))
    first, second = (FilterStep.of_suspect(step, 0) for step in step_suspects(model, facts, 1, 2))
    found = explain("The threat", [second], observations(model, facts))

    odds = 1 / 9 * odds_ratio(0.6, NONE)
    before = odds / (1 + odds)
    scout = math.log(odds_ratio(0.6, ONE))
    terms = {TIME: logit(0.9 * before + 0.02 * (1 - before)) - logit(before), "scout": scout}
    assert dict(found.terms.select("name", "log_odds").rows()) == pytest.approx(
        terms | {"fund": math.log(odds_ratio(0.5, NONE))}
    )
    # Of log lambda = 2.25, the report brings 1.5 / 0.5 and the rest is -0.75.
    assert dict(found.observations.filter(task="scout").select("what", "log_odds").rows()) == pytest.approx(
        {"visit": scout * 3 / 2.25, NOTHING_SEEN: scout * -0.75 / 2.25}
    )
    assert "'scout' (1 report from a watch)" in found.sentences[1]
    assert found.sentences[-1] == "Everything that bears on it was monitored."
    assert explain("", [first], observations(model, facts)).sentences[-1].endswith("says nothing: 'sale' for a.")


@pytest.mark.parametrize("seed", range(4))
def test_every_explanation_adds_up_to_the_references_change(tmp_path, seed):
    random_one = random_case(tmp_path, seed, slices=8)
    (model, facts), reference = read_case(tmp_path), random_one.reference()
    scores = {(row["slice"], row["id"]): row["threat"] for row in reference.suspects}
    scores |= {(row["slice"], row["cell"]): row["m1"] for row in reference.cells}
    suspects = list(step_suspects(model, facts, 1, 8))
    steps = [
        (s.ids[row], FilterStep.of_suspect(s, row)) for s in suspects[-2:] for row in np.flatnonzero(s.present).tolist()
    ]
    for (cell,), roster in declared_roster(model, facts, 1, 8).group_by("cell"):
        steps += [(cell, FilterStep.of_cell(step)) for step in filter_cells(model, roster, suspects)]
    checked = 0
    for name, step in steps:
        found = explain(name, [step], observations(model, facts))
        assert found.terms["log_odds"].sum() == pytest.approx(found.change, abs=1e-9)
        for _, task, share in found.terms.filter(kind="task").iter_rows():
            assert found.observations.filter(task=task)["log_odds"].sum() == pytest.approx(share, abs=1e-9)
        if not step.starts:
            checked += 1
            change = logit(scores[step.number, name]) - logit(scores[step.number - 1, name])
            assert found.change == pytest.approx(change, abs=1e-6)
    assert checked > 5


@pytest.mark.parametrize(
    ("combine", "units"),
    [("any", [0, 0, 3]), ("most", [0, 3, 0]), ("pooled", [3 / math.sqrt(3)] * 3)],
)
def test_in_a_cell_only_the_reports_that_speak_for_a_task_are_credited(tmp_path, combine, units):
    amounts = [0.1, 0.5, 0.9]
    activities = [row for one, amount in zip("abc", amounts, strict=True) for row in seen(one, [1], amount=amount)]
    folder = case(tmp_path, "abc", activities=activities, cells=[{"cell": "x", "suspect": one} for one in "abc"])
    file = folder / "model.toml"
    file.write_text(file.read_text().replace("slope =", f'combine = "{combine}"\nslope ='))
    model, facts = read_case(folder)
    (step,) = filter_cells(model, declared_roster(model, facts, 1, 1), step_suspects(model, facts, 1, 1))
    found = explain("", [FilterStep.of_cell(step)], observations(model, facts))
    log_ratio = step.log_ratios[0, 0]
    share = math.log(odds_ratio(0.6, math.exp(log_ratio)))
    credited = found.observations.filter(what="visit").sort("suspect")["log_odds"]
    assert credited.to_list() == pytest.approx((np.multiply(amounts, units) * share / log_ratio).tolist())


def test_a_ties_explanation_by_hand(tmp_path):
    kin = [{"a": "a", "b": "b", "kind": "kinship"}]
    model, facts = read_case(case(tmp_path, "ab", ties=kin, contacts=talk("ab", [1], 4) + talk("ab", [2], 5)))
    found = explain_tie(run_ties(model, facts, 1, 2))
    assert found.terms.rows() == [("the slice before", 6, 2), ("the discount", -3, -1), ("calls", 5, 1)]
    assert found.shares.rows() == [("calls", 7, 7 / 8), ("its prior", 1, 1 / 8)]


@pytest.mark.parametrize("seed", range(4))
def test_a_ties_terms_add_up_to_the_references_posterior(tmp_path, seed):
    reference = random_case(tmp_path, seed, slices=8).reference()
    model, facts = read_case(tmp_path)
    for tie in [row for row in reference.ties if row["slice"] == 8][:4]:
        ours = pl.col("a").is_in([tie["a"], tie["b"]]) & pl.col("b").is_in([tie["a"], tie["b"]])
        own = type(facts)(**vars(facts) | {"ties": facts.ties.filter(ours), "contacts": facts.contacts.filter(ours)})
        found = explain_tie(run_ties(model, own, 1, 8))
        assert found.terms.select("alpha", "beta").sum().row(0) == pytest.approx((tie["alpha"], tie["beta"]))
        assert found.shares["alpha"].sum() == pytest.approx(tie["alpha"])


def test_each_indicator_is_held_down_by_the_smallest_measure_that_it_keeps():
    scores = {"m1": 0.9, "m2": 0.1, "m3": 0.8, "m4": 0.5, "m5": 1.0} | {f"phi{i}": 0.0 for i in range(5)}
    assert limits(scores)["held_by"].to_list() == ["m2", "m4", "m3", "m1", "m5"]


def test_the_outlook_counts_whoever_has_been_dangerous_even_if_they_have_left(tmp_path):
    model, facts = read_case(case(tmp_path, "a"))
    (step,) = step_suspects(model, facts, 1, 1)
    ahead = outlook(step.filter.chains[0], np.array([0.7, 0.3]), 5)
    assert ahead["reached"].to_list() == pytest.approx([1 - 0.7 * 0.98**k for k in range(6)])
    assert ahead["threat"].to_list() == pytest.approx([1 / 6 + (0.3 - 1 / 6) * 0.88**k for k in range(6)])


def test_surges_and_silences_use_the_negative_binomial_forecast(tmp_path):
    contacts = talk("ab", [1], 8) + talk("ab", [2], 40) + talk("cd", [1], 30) + talk("ef", [1, 2], 8)
    model, facts = read_case(case(tmp_path, "abcdef", contacts=contacts))
    *_, step = step_ties(model, facts, 1, 2)
    traffic = surprises.against_forecast(step, step.state())
    (surge,), (silence,) = (
        surprises.surges(model.alerts["surge"], traffic, 1),
        surprises.silences(model.alerts["silence"], traffic),
    )
    # The priors are Gamma(4, 0.5) and Gamma(15, 0.5).
    assert (surge.members, surge.value) == (("a", "b"), pytest.approx(stats.nbinom.sf(39, 4, 1 / 3)))
    assert (silence.members, silence.value) == (("c", "d"), pytest.approx(stats.nbinom.pmf(0, 15, 1 / 3)))


@pytest.mark.parametrize("seed", range(10))
def test_priorities_cover_as_much_as_any_choice_that_fits(seed):
    chance = random.Random(seed)
    threat = {person: chance.random() ** 3 for person in "abcdefg"}
    scored = [(chance.sample(sorted(threat), chance.randint(2, 4)), chance.random()) for _ in range(4)]
    options = [{one: max(threat[one], phi) for one in members} for members, phi in scored]
    options += [{one: worth} for one, worth in threat.items()]
    room = chance.randint(2, 6)

    def covered(taken):
        people = set().union(*taken)
        return sum(max(option.get(one, 0) for option in taken) for one in people) if len(people) <= room else 0

    best = max(covered(taken) for count in range(1, 8) for taken in combinations(options, count))
    chosen = choose(options, room)
    assert covered([options[index] for index, _ in chosen]) == pytest.approx(best)
    assert sum(adds for _, adds in chosen) == pytest.approx(best)
