"""Each way of saying a number, a sentence or an error, against values worked out by hand."""

import ast
import copy
import math
import pkgutil
import re
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import pytest

import forewarn
from forewarn import casework
from forewarn.casework.access import USE_CASES
from forewarn.casework.views.cell_names import WORDS, cell_name
from forewarn.casework.views.published import Person
from forewarn.casework.views.ties import Tie
from forewarn.model.explain.sentences import Sentence, chance, slices, source, span, term, who
from forewarn.model.spec import parse_model
from forewarn.model.spec.ties import Channel
from forewarn.web import formats
from forewarn.web.wording import chances, messages, sentences, ties, trail


@pytest.mark.parametrize(
    ("p", "told"),
    [
        (0, "almost no chance (<1%)"),
        (0.044, "almost no chance (4%)"),
        (0.046, "very unlikely (5%)"),
        (0.2, "unlikely (20%)"),
        (0.45, "roughly even chance (45%)"),
        (0.554, "roughly even chance (55%)"),
        (0.8, "likely (80%)"),
        (0.95, "very likely (95%)"),
        (0.96, "almost certain (96%)"),
        (1, "almost certain (>99%)"),
    ],
)
def test_a_probability_has_the_yardsticks_words(p, told):
    assert chances.chance(p) == told


def test_no_score_reads_as_certain():
    assert [formats.score(value) for value in (0, 0.5, 1)] == ["<0.01", "0.50", ">0.99"]


@pytest.mark.parametrize(
    ("factor", "told"),
    [
        (4, "makes it 4 times likelier"),
        (1 / 4, "makes it 4 times less likely"),
        (1.42, "makes it 1.4 times likelier"),
        (1.01, "makes next to no difference"),
        (174, "makes it 170 times likelier"),
        (1e300, "makes it over 1,000 times likelier"),
    ],
)
def test_evidence_reads_as_a_factor(factor, told):
    assert chances.effect(math.log(factor)) == told


COUNTED = Channel(efficiency=0.5, summary="count")
SCALED = Channel(efficiency=0.5, summary="sum", unit="GBP", max=1000)


@pytest.mark.parametrize(
    ("channels", "monitored", "told"),
    [
        ({"calls": COUNTED, "texts": COUNTED}, ["calls"], ("about 4 calls a week", "probably 2 to 7")),
        ({"calls": COUNTED, "texts": COUNTED}, ["calls", "texts"], ("about 8 contacts a week", "probably 4 to 14")),
        ({"bank": SCALED}, ["bank"], ("about 400 GBP of bank a week", "probably 200 to 700")),
        ({"calls": COUNTED, "bank": SCALED}, [], ("equal to about 8 calls a week", "probably 4 to 14")),
    ],
)
def test_a_tie_reads_as_the_contact_that_one_expects_to_see(channels, monitored, told):
    model = parse_model((files("forewarn") / "example/model.toml").read_text(), "model.toml")
    scale = ties.scale_of(model.model_copy(update={"channels": channels}), monitored)
    assert ties.in_words(Tie(1, "a", "b", 8, 1, 8, 4, 14, 0.9, "observed"), scale, "week") == told


def test_a_sentence_keeps_its_ids_for_commands_and_gets_names_on_a_page():
    """The id "1" also stands in the sentence as a number, and must stay one there."""
    told = Sentence(f"{who('1')} and {who('2')}: 1 {term('site_visit')} from {source('<Kite>')}, {chance(0.7)}.")
    assert told == "1 and 2: 1 'site_visit' from <Kite>, 70%."
    assert Sentence(f"{span(2, 4)}, {slices(3)}") == "in slices 2 to 4, 3 slices"
    people = {"1": Person("1", "<Ann>", None, None, False, None, False, [])}
    page = re.sub("</?bdi.*?>", "", sentences.said(copy.deepcopy(told), people))
    assert page == "&lt;Ann&gt; and someone who is no longer shown: 1 “site visit” from &lt;Kite&gt;, 70% (likely)."
    assert "Kite" not in sentences.said(told, people, sources=False)


def test_a_candidates_name_is_sayable_and_seldom_shared():
    names = [cell_name(f"c7-{number:08x}") for number in range(300)]
    assert all(re.fullmatch(r"[A-Z][a-z]+ \d{3}", name) for name in names)
    assert len(set(names)) >= 298
    assert len(set(WORDS)) == len(WORDS)
    assert (cell_name("c7-00000000+"), cell_name("harbour")) == (f"{names[0]}+", "harbour")


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("There is no alert 'x'. `forewarn alerts` lists them.", "There is no alert 'x'."),
        ("Declare one, or run `forewarn update`.", "Declare one, or run an update."),
        (
            "It is down. Run `forewarn status`, then `forewarn up`.",
            "It is down. Ask an administrator to start the services.",
        ),
        ("Too few. Add contacts, or give an earlier --from.", "Too few."),
        ("Smith--Jones is unknown. Try again.", "Smith--Jones is unknown. Try again."),
    ],
)
def test_an_error_loses_what_only_a_terminal_can_do(message, shown):
    assert messages.plainly(message) == shown


def test_no_error_that_a_page_can_show_keeps_a_command_or_a_flag():
    root, kept = Path(forewarn.__file__).parent, []
    for file in root.rglob("*.py"):
        if file.relative_to(root).parts[0] in ("cli", "local"):
            continue
        for raised in (node for node in ast.walk(ast.parse(file.read_text())) if isinstance(node, ast.Raise)):
            for given in getattr(raised.exc, "args", [])[:1]:
                parts = given.values if isinstance(given, ast.JoinedStr) else [given]
                text = "".join(str(part.value) if isinstance(part, ast.Constant) else "X" for part in parts)
                kept += [(file.name, text)] * bool(re.search(r"`forewarn|(^| )--[a-z]", messages.plainly(text)))
    assert kept == []


def test_the_trail_has_words_for_every_use_case():
    for module in pkgutil.walk_packages(casework.__path__, "forewarn.casework."):
        import_module(module.name)
    source_code = "".join(file.read_text() for file in Path(casework.__file__).parent.rglob("*.py"))
    polls = set(re.findall(r'use_case\("([\w.]+)", [^"]*"poll"', source_code))  # these leave no entry
    product = {name for name, work in USE_CASES.items() if work.__module__.startswith("forewarn.")}
    assert product - polls - trail.DEEDS.keys() == set(), "Add them to web/wording/trail.py."
