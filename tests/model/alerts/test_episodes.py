"""One rule's alerts. A story has a character a slice: F fires, h only holds, and . is nothing."""

import random
from dataclasses import replace

import pytest

from forewarn.errors import InputError
from forewarn.model.alerts.episodes import Episodes, Reading, Seen
from forewarn.model.spec import parse_model
from tests.model.cells.support import MODEL_FILE


def run(story, stored=(), first=1, news_in=None, members="ab", subject="x"):
    stored = [replace(episode, reading=None) for episode in stored]
    episodes = Episodes("rule", stored, first, lambda _members, _seen, number: number >= (news_in or 99))
    for number, sign in list(enumerate(story, start=1))[first - 1 :]:
        episodes.step(number, [Reading(subject, tuple(members), 1, sign == "F")] * (sign != "."))
    return sorted([*stored, *episodes.raised], key=lambda episode: episode.slice)


def spans(episodes):
    return [(episode.slice, episode.ended) for episode in episodes]


def test_one_alert_for_an_episode_however_it_wavers():
    assert spans(run("hFFhFh.hF")) == [(2, 6), (9, None)]


@pytest.mark.parametrize("seed", range(20))
def test_single_slices_a_catch_up_and_a_replay_agree(seed):
    chance = random.Random(seed)
    story, stored = "".join(chance.choices("Fh.", k=30)), []
    for number in range(1, 31):
        stored = run(story[:number], stored, first=number)
    expected = [replace(episode, reading=None) for episode in run(story)]
    for found in (stored, run(story, stored, first=chance.randint(1, 30))):
        assert [vars(replace(episode, reading=None)) for episode in found] == list(map(vars, expected))


def test_a_correction_undermines_an_alert_and_its_reversal_mends_it():
    undermined, later = run("..hhFF", run("..FFFF"))
    assert "no longer fires" in undermined.undermined
    assert (later.slice, later.undermined) == (5, None)
    assert [episode.undermined for episode in run("..FFFF", [undermined])] == [None]


def test_a_late_record_that_moves_the_start_raises_no_second_alert():
    assert spans(run(".FFFFF", run("....FF"))) == [(5, None)]


def test_an_alert_that_names_someone_who_was_no_member_after_all_is_marked():
    (alert,) = run("FF", run("FF", members="abc"), members="ab")
    assert (alert.undermined, alert.ended) == ("After a correction, it no longer concerns c.", None)


def test_a_cell_under_another_id_is_the_same_episode():
    assert spans(run("FFF", run("FF"), first=3, subject="y", members="abc")) == [(1, None)]


@pytest.mark.parametrize("story", ["FFFFFF", "FF..FF"])
def test_a_dismissed_alert_returns_only_with_new_evidence_or_a_new_member(story):
    dismissed = [replace(run("FF")[0], dismissed=Seen(2, 1))]
    assert len(run(story, dismissed, first=3)) == 1
    first, again = run(story, dismissed, first=3, news_in=6)
    assert (again.slice, again.returns) == (6, first.id)
    assert len(run(story, dismissed, first=3, members="abc")) == 2


def test_a_table_changes_only_the_keys_that_it_gives():
    rules = parse_model(MODEL_FILE + "[alerts]\ncell.above = 0.6\nsurge.enabled = false\n").alerts
    assert (rules["cell"].watch, rules["cell"].above, rules["surge"].enabled) == ("phi1", 0.6, False)
    assert list(rules) == ["cell", "suspect", "surge", "silence", "feed"]


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ("[alerts.mine]\nabove = 0.5", "alerts.mine.watch: this key is missing"),
        ('[alerts.mine]\nwatch = "phi0"', "can never fire"),
        ("[alerts.cell]\nabov = 0.5", "Did you mean 'above'"),
        ("[alerts.feed]\nabove = 0.5", "takes only usual, within"),
        ("[alerts.cell]\nclear = 0.5", "Give 0.3 or less"),
        ("[candidates]\nlead = 900", "above `firm`"),
        ("[candidates]\nby_chance = { scoot = 0.1 }", "Did you mean 'scout'"),
    ],
)
def test_a_mistake_in_a_rule_is_refused_with_its_mend(table, complaint):
    with pytest.raises(InputError, match=complaint):
        parse_model(MODEL_FILE + table)


def widening(groups, stored=(), news_of=None):
    episodes = Episodes("rule", stored, len(stored) + 1, lambda members, _seen, _number: members == news_of)
    for number, members in enumerate(groups, start=len(stored) + 1):
        episodes.step(number, [Reading("x", tuple(members), 1, True, widens=True)])
    return episodes.raised


def test_a_rule_on_the_chance_alerts_again_only_for_someone_whom_it_has_not_named():
    assert ["".join(alert.members) for alert in widening(["ab", "abc", "ab", "abc", "bcd"])] == ["ab", "abc", "bcd"]


@pytest.mark.parametrize(("members", "news_of", "returns"), [("abc", None, 0), ("abc", ("c",), 1), ("abcd", None, 1)])
def test_once_dismissed_it_does_not_return_for_one_more_name_without_news_of_them(members, news_of, returns):
    dismissed = [replace(alert, reading=None, dismissed=Seen(1, 0)) for alert in widening(["ab"])]
    assert len(widening([members], dismissed, news_of)) == returns
