"""What the model's forms do to its file. These need no service."""

import re
from datetime import date

import pytest

from forewarn.errors import InputError
from forewarn.model.spec import parse_model
from forewarn.model.spec.converting import template
from forewarn.web.model_forms import proposed
from tests.model.cells.support import MODEL_FILE

TEMPLATE = template()
CALENDAR = {"start": "2025-06-02", "zone": "Europe/Paris", "slice": "1d"}
CHANNELS = {f"channel.{place}.keep": "yes" for place in range(6)}
OBSERVABLES = {f"observable.{place}.keep": "yes" for place in range(13)}


def headings(text):
    return re.findall(r"(?m)^# ---- .*", text)


def test_the_setup_gives_the_units_own_model_and_keeps_the_comments():
    form = CALENDAR | {"channel.0.keep": "yes", "channel.0.unit": "minutes"}
    form |= {"channel.6.name": " hand  overs ", "channel.6.unit": "", "channel.6.monitored": "recorded"}
    form |= {"observable.12.keep": "yes", "observable.13.name": "took pictures", "observable.13.task": "reconnoitre"}
    text = proposed("setup", TEMPLATE, form)
    model = parse_model(text)
    assert (model.calendar.start.date(), model.time.zone, model.time.span) == (date(2025, 6, 2), "Europe/Paris", 7)
    assert {name: (one.unit, one.monitored) for name, one in model.channels.items()} == {
        "calls": ("minutes", "everyone"),
        "hand_overs": (None, "recorded"),
    }
    means = {name: one.mean for name, one in model.observables.items()}
    assert means == pytest.approx({"site_visit": 0.05 / 7, "took_pictures": 1 / 365.25}, rel=1e-3)
    assert model.tasks["reconnoitre"].observables == {"site_visit": 1, "took_pictures": 1}
    assert model.tasks["engage"].observables == {}
    assert headings(text) == headings(TEMPLATE)
    assert text.index("[channels.hand_overs]") < text.index("# ---- Suspects")


def test_a_rounded_number_that_comes_back_changes_nothing():
    assert proposed("observables", TEMPLATE, OBSERVABLES | {"observable.0.yearly": "2.609"}) == TEMPLATE


def test_an_observable_moves_to_another_task():
    tasks = parse_model(proposed("observables", TEMPLATE, OBSERVABLES | {"observable.11.task": "train"})).tasks
    assert [name for name, task in tasks.items() if "met_dealer" in task.observables] == ["train"]


@pytest.mark.parametrize("text", [TEMPLATE, MODEL_FILE], ids=["tables", "inline and dotted keys"])
def test_every_form_changes_a_file_however_it_is_laid_out(text):
    before = parse_model(text)
    channel, observable = f"channel.{len(before.channels)}.", f"observable.{len(before.observables)}."
    text = proposed("channels", text, {channel + "name": 'a "b".c', channel + "efficiency": "25"})
    text = proposed("observables", text, {observable + "name": "new", observable + "task": next(iter(before.tasks))})
    text = proposed(
        "grades", text, {"table.3x5x2": "", "ungraded": "50", "grade.0.name": "hear say", "grade.0.weight": "20"}
    )
    model = parse_model(proposed("alerts", text, {"alert.0.keep": "yes", "alert.0.above": "70"}))
    assert {name: one.efficiency for name, one in model.channels.items()} == {'a_"b".c': 0.25}
    assert list(model.observables) == ["new"]
    assert (model.grades.ungraded, model.grades.weight("hear say"), model.grades.weight("A1")) == (0.5, 0.2, None)
    assert (model.alerts["cell"].above, model.alerts["cell"].watch) == (0.7, before.alerts["cell"].watch)
    assert [name for name, rule in model.alerts.items() if rule.enabled] == ["cell"]


@pytest.mark.parametrize(
    ("part", "form", "told"),
    [
        ("calendar", CALENDAR | {"start": ""}, "Give the first day"),
        ("calendar", CALENDAR | {"zone": "Europe/Pari"}, "Europe/Paris"),
        ("channels", CHANNELS | {"channel.6.name": "Calls"}, "in the list already"),
        ("channels", CHANNELS | {"channel.0.efficiency": "120"}, "share of calls .* from 0.1 to 100"),
        ("observables", OBSERVABLES | {"observable.13.name": "new"}, "is a sign of"),
        ("observables", OBSERVABLES | {"observable.0.yearly": "0"}, "above 0"),
        ("grades", {"ungraded": "nan"}, "no grade .* from 0 to 100"),
        ("alerts", {"alert.0.above": ""}, "the rule “cell”"),
    ],
)
def test_a_mistake_is_named_in_the_forms_own_words(part, form, told):
    with pytest.raises(InputError, match=told):
        proposed(part, TEMPLATE, form)
