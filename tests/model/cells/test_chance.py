"""What the chance of a cell concludes, how it is explained, and which groups the search picks."""

import pytest
from scipy.special import logit

from forewarn.model.explain.chance import explain_chance
from tests.model.cells.stories import MODEL, PLOT, Story


def test_people_who_share_out_the_tasks_and_start_talking_are_a_cell():
    group = Story("abcd").cell("abcd").group("abcd")
    assert 0.99 < group.chance < 1
    assert group.belonging.min() > 0.9


def test_a_cell_that_talks_little_along_a_chain_is_found():
    story = Story("abcde")
    for member, observable in zip("abcde", PLOT, strict=True):
        story.does(member, observable, 13)
    for pair in ("ab", "bc", "cd", "de"):
        story.talk(pair, 14, every=3)
    assert story.candidates() == ["abcde"]


def test_nobody_is_a_member_for_contact_alone():
    story = Story("abcx").cell("abc").talk("abcx", 13).does("x", "site_visit", 15, 20, every=5)
    assert story.candidates() == ["abc"]
    assert story.group("abcx").belonging[-1] < 0.01


def lone_actor():
    story = Story("abc").talk("abc")
    for observable in PLOT:
        story.does("a", observable, 13)
    return story


def club():
    story = Story("abc").talk("abc", 13)
    for member in "abc":
        story.does(member, "site_visit", 13)
    return story


RIVALS = {
    "how they usually behave": Story("abc")
    .talk("abc")
    .does("a", "site_visit", every=5)
    .does("b", "sold_assets", every=6),
    "a took something up for everyday reasons": Story("abc").talk("abc").does("a", "rented_vehicle", 13, every=1),
    "a is acting alone": lone_actor(),
    "a club, and have all taken up 'reconnoitre'": club(),
}


@pytest.mark.parametrize("rival", RIVALS)
def test_a_rival_account_makes_no_cell_and_is_named(rival):
    story = RIVALS[rival]
    assert story.group("abc").chance < 0.05
    assert story.candidates() == []
    assert rival in explain_chance(MODEL, story.weighing()).sentences[-1]


def test_two_cells_joined_by_one_tie_stay_two():
    assert Story("abcdef").cell("abc").cell("def").talk("cd", 15).candidates() == ["abc", "def"]


def test_a_cell_is_still_found_a_year_on():
    story = Story("abcde", days=365).cell("abcde")
    assert story.candidates() == ["abcde"]
    assert story.group("abcde").chance > 0.95


def test_leaving_out_any_member_who_matters_lowers_the_chance():
    story = Story("abcde").cell("abcde")
    whole = story.group("abcde").chance
    assert all(story.group("abcde".replace(member, "")).chance < whole for member in "abcde")


@pytest.mark.parametrize("story", [Story("abcx").cell("abc").talk("ax"), club(), Story("ab")])
def test_the_terms_add_up_to_the_log_odds(story):
    terms = explain_chance(MODEL, story.weighing()).terms
    assert terms["log_odds"].sum() == pytest.approx(logit(story.group(story.people).chance), abs=1e-9)


def test_the_explanation_says_who_did_what_since_when_and_who_did_nothing():
    text = " ".join(explain_chance(MODEL, Story("abcx").cell("abc").talk("ax").weighing()).sentences)
    assert "Since about 13 January 2024" in text
    assert "c has shown 'obtain_vehicle' (8 events, where under 1 would be usual)" in text
    assert "no evidence of their own on x" in text


def test_neither_the_threshold_nor_a_channels_scale_matters():
    channels = {name: channel.model_copy(update={"max": 5000.0}) for name, channel in MODEL.channels.items()}
    other = MODEL.model_copy(update={"channels": channels, "ties": MODEL.ties.model_copy(update={"threshold": 99.0})})
    scaled = Story("abc", model=other).cell("abc")
    scaled.contacts = [(*row[:-1], 1e-3) for row in scaled.contacts]
    assert scaled.group("abc").chance == Story("abc").cell("abc").group("abc").chance


def test_cells_are_told_apart_in_a_crowd_where_everyone_is_a_lead_and_in_touch():
    people = "abcdefghijklmnopqrstuvwx"
    story = Story(people).talk(people, every=9)
    for start in range(0, 24, 4):
        story.cell(people[start : start + 4])
    assert story.candidates() == [people[start : start + 4] for start in range(0, 24, 4)]
