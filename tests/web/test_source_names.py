"""Without the grant, no route gives a source's name. The tests share one case."""

import re
import shutil
from types import SimpleNamespace

import polars as pl
import pytest

from forewarn.accounts import users as accounts
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.admin import users
from forewarn.casework.analysis import explanations, queries
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import corrections, imports, recording
from forewarn.casework.facts.imports import Options
from forewarn.casework.handover import assignment, notes
from forewarn.casework.privacy import remnants
from forewarn.casework.reports import sources
from forewarn.casework.running import runs
from forewarn.casework.views import observations, published
from forewarn.engine.jobs.alerts import raise_file_alert
from forewarn.errors import ForbiddenError, InputError, NotFoundError
from forewarn.graph import client
from tests.services import empty
from tests.web.asking import ROUTES, Asker
from tests.web.support import PASSWORD, UNTIL

NAME, ON_CONTACTS = "Kestrel Nine", "Kestrel's wiretap"
TELLTALE = re.compile("kestrel", re.IGNORECASE)
ROLES = ["supervisor", "auditor", "administrator"]


@pytest.fixture(scope="module")
def case(services, folder, tmp_path_factory):
    """Every report comes from one source, whose name also stands wherever someone could have typed it."""
    empty(services)
    owner, planted = Desk.local(services), tmp_path_factory.mktemp("sources") / "KestrelMarch"
    shutil.copytree(folder, planted)
    number = pl.int_range(pl.len())
    pl.read_csv(planted / "activities.csv", infer_schema=False).with_columns(
        source=pl.when(number % 2 == 0).then(pl.lit(NAME)).otherwise(pl.lit(NAME.upper())),
        grade=pl.lit("A1"),
        id=pl.format(f"{NAME}/{{}}", number),
        event=pl.format(f"{NAME} meeting {{}}", number),
    ).write_csv(planted / "activities.csv")
    contacts = pl.read_csv(planted / "contacts.csv", infer_schema=False).with_columns(source=pl.lit(ON_CONTACTS))
    bad = contacts.head(1).with_columns(time=pl.lit("never"), source=pl.lit("Kestrel, never stored"))
    pl.concat([contacts, bad]).write_csv(planted / "contacts.csv")
    imports.import_path(owner, planted, skip_bad=True)
    imports.save_mapping(owner, "kestrel nine", Options(kind="activities"))
    sources.regrade(owner, NAME, "A2", f"{NAME} was wrong once.")
    runs.update(owner, UNTIL)

    alert = alerts.page(owner, None, "p1")[0].id
    alerts.decide(owner, alert, "confirmed", f"Ask {NAME}.")
    notes.add(owner, "suspect", "p1", f"{NAME.lower()} knows him.")
    raise_file_alert(owner.graph, "activities-KestrelApril.csv", "It was refused.")
    for name, grants in {"ann": [], "hal": ["sources"]}.items():
        users.add_user(owner, name, PASSWORD, ROLES + grants, ["*"])
    ann, hal = (Desk(accounts.get(owner.store, name).at("web"), services) for name in ("ann", "hal"))
    known_as = sources.listed(hal)[0].known_as
    return SimpleNamespace(owner=owner, ann=ann, hal=hal, alert=alert, reference=known_as)


@pytest.mark.drill
def test_no_route_gives_the_name_and_with_the_grant_many_do(app, case):

    own = dict.fromkeys(re.findall(r"\$(\w+)", repr(ROUTES)), 1)
    own |= {"suspect": "p1", "cell": "paper", "candidate": "paper", "alert": case.alert, "name": "Nine"}
    ann = Asker(app, case.owner, "ann")
    nobody = own | dict.fromkeys(["suspect", "cell", "candidate", "alert"], "x") | {"import": 99}
    answers = {**ann.about(nobody), **ann.own(own)}
    leaks = {
        ask: text[max(at.start() - 60, 0) :][:120] for ask, text in answers.items() if (at := TELLTALE.search(text))
    }
    assert leaks == {}
    assert sum(case.reference in text for text in answers.values()) > 12
    assert sum(bool(TELLTALE.search(text)) for text in Asker(app, case.owner, "hal").own(own).values()) > 15


def test_a_reference_stands_for_the_name_and_changes_no_number(case):
    assert re.fullmatch("S-[A-Z2-7]{8}", case.reference)
    named, unnamed = (explanations.suspect(desk, "p1", slices=9) for desk in (case.hal, case.ann))
    assert unnamed.terms.equals(named.terms)
    assert unnamed.observations["log_odds"].to_list() == pytest.approx(named.observations["log_odds"].to_list())
    assert unnamed.observations.select("source", "grade").drop_nulls().unique().rows() == [(case.reference, "A1")]
    assert case.reference in " ".join(unnamed.sentences)
    assert queries.run_query(case.ann, "sources", {"cell": "paper"}).rows[0][0] == case.reference
    assert notes.on(case.ann, "suspect", "p1")[0].text == f"{case.reference} knows him."


def test_a_report_keeps_its_reference_in_the_system_that_it_came_from(case):
    given = {one.number: one.id for one in observations.recent(case.hal, "p1", contacts=False).items}
    explained = explanations.suspect(case.hal, "p1", slices=9).observations.drop_nulls("number").to_dicts()
    for rows in (explained, alerts.get(case.hal, case.alert).evidence["observations"]):
        shown = {row["number"]: row["reference"] for row in rows if row["suspect"] == "p1"}
        assert shown.items() <= given.items()
        assert {reference.split("/")[0] for reference in shown.values()} == {NAME}


def test_changes_take_a_reference_keep_the_name_and_answer_without_it(case):
    ann, report = case.ann, {"time": "2026-03-11", "suspect": "s50", "observable": "site_visit"}
    recording.record(ann, "activities", report | {"source": case.reference.lower()})
    corrections.retract(ann, "s50", observations.recent(ann, "s50", contacts=False).items[0].number, "A test.")
    stored = observations.recent(case.hal, "s50", contacts=False).items[0]
    assert (stored.source.title(), stored.withdrawn) == (NAME, "retracted")
    assert not TELLTALE.search(repr(assignment.assign(ann, case.alert, "ann")))

    assert sources.regrade(ann, case.reference, "B2", "A test.").reports > 100
    for guess in (NAME, "Falcon"):
        with pytest.raises(InputError, match="Give the source by its reference"):
            sources.regrade(ann, guess, "B2", "A test.")
    with pytest.raises(NotFoundError) as refusal:
        sources.regrade(ann, ann.references.of(ON_CONTACTS), "B2", "A test.")
    assert not TELLTALE.search(str(refusal.value))
    with pytest.raises(InputError, match="There is no source S-AAAAAAAA"):
        recording.record(ann, "activities", report | {"source": "S-AAAAAAAA"})
    assert (remnants.find(ann, "Kestrel"), len(remnants.find(case.hal, "Kestrel")) > 5) == ([], True)
    with pytest.raises(ForbiddenError):
        queries.run_query(ann, "MATCH (n:Activity) RETURN n.source")


def test_a_source_is_forgotten_with_its_last_report_and_one_who_is_a_suspect_is_not_exposed(case):
    name = published.people(case.owner, ["s52"])["s52"].name
    report = {"time": "2026-03-11", "suspect": "s51", "observable": "site_visit", "source": name}
    made = recording.record(case.owner, "activities", report)
    notes.add(case.owner, "suspect", "s52", f"{name} has moved house.")
    assert notes.on(case.ann, "suspect", "s52")[0].text == f"{name} has moved house."
    assert name in {row["name"] for row in case.owner.graph.rows("sources/names")}
    imports.undo_import(case.owner, made.id)
    assert name not in {row["name"] for row in case.owner.graph.rows("sources/names")}


@use_case("tests.careless", Role.VIEWER, "view")
def careless(desk):
    return desk.graph.whole.row("careless")


def test_a_new_query_cannot_forget(case, monkeypatch):
    text = "MATCH (a:Activity {suspect: 'p1'}) RETURN 'by ' + toUpper(a.source) AS who, properties(a) AS whole LIMIT 1"
    shipped = client._source
    monkeypatch.setattr(client, "_source", lambda name: text if name == "careless" else shipped(name))
    found = careless(case.ann)
    assert (found["who"], found["whole"]["source"]) == (f"by {case.reference}", case.reference)
    assert not TELLTALE.search(repr(found))
