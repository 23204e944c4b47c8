"""What the import page opens with."""

import pytest

from forewarn.intake.draft import draft
from forewarn.intake.options import Options
from forewarn.model.spec import parse_model
from forewarn.web import mapping_form
from tests.intake.test_exports import CALLS, LONG, MIXED, OTHER, OWN, PLAIN, STOPPED, UNITS, WHEN, WHO, table


@pytest.fixture
def opened(tmp_path):
    def run(text, **options):
        (tmp_path / "file").write_text(text)
        return draft(tmp_path / "file", "export.csv", Options(**options), parse_model(UNITS, "model"), guess=True)

    return run


@pytest.mark.parametrize(
    ("text", "kind", "channel"),
    [
        (PLAIN, "contacts", "calls"),
        (table(WHEN, WHO), "contacts", "texts"),
        (table(WHEN, OWN, OTHER, {"Amount": ["-£1", "£2", "£3"]}), "contacts", "bank"),
        ("Id,Name,Opened,Warrant,Mobile\np1,A,2025-01-06,W,07700 900101", "suspects", None),
        ("When,Who,Activity,Source,Grade\n2025-01-07,p1,site_visit,A,B2", "activities", None),
    ],
)
def test_it_guesses_the_kind_and_the_channel(opened, text, kind, channel):
    shown = opened(text)
    assert (shown.kind, shown.options.set.get("channel")) == (kind, channel)
    assert (shown.error, shown.questions, shown.missing, shown.problems) == (None, [], [], [])
    assert not {"a", "b"} & set(shown.understood.columns)


def test_it_lists_a_files_words_and_leaves_out_mobile_data(opened):
    shown = opened(MIXED)
    assert shown.options.value == {"channel:GPRS": ""}
    words = {word.text: word.usual for word in shown.words if word.field == "channel"}
    assert words == {"Voice MO": "calls", "SMS MT": "texts", "Fax MO": None, "GPRS": None}


def test_a_doubt_is_a_question_and_the_rows_follow_its_first_answer(opened):
    shown = opened(table({"Time": ["01/02/2025 10:00"] * 3, "X": ["AM"] * 3}, WHO, LONG))
    assert [list(question.answers) for question in shown.questions] == [
        ["Read it as AM or PM", "Leave it out"],
        ["The day comes first", "The month comes first"],
    ]
    assert (shown.error, shown.understood["Time"][0], shown.options.time_format) == (None, "2025-02-01 10:00:00", None)


@pytest.mark.parametrize("form", STOPPED)
def test_nothing_that_the_page_says_has_a_flag(opened, form):
    text, options, _ = STOPPED[form]
    shown = opened(text, **CALLS | options)
    said = [shown.error or "", *map(str, shown.problems), *shown.warnings]
    said = [*map(mapping_form.for_the_page, said), *(question.doubt for question in shown.questions)]
    assert any(said)
    assert "--" not in " ".join(said)


def test_options_come_back_from_the_form_as_they_went_in():
    options = Options(
        "contacts", {"amount": "", "a": "3"}, {"channel": "calls"}, {"channel:GPRS": "", "direction:1": "in"}, "m:ss"
    )
    assert mapping_form.options_of(mapping_form.chosen(mapping_form.fields_of(options))) == options
