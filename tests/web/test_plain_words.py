"""What an analyst reads on the pages: names and dates, and no flag, command, bare id or symbol of the model."""

import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from forewarn.casework.admin import audit
from forewarn.casework.analysis import queries
from forewarn.casework.decisions import alerts
from forewarn.casework.facts import recording
from forewarn.casework.modelling import versions
from forewarn.casework.running import runs
from forewarn.casework.views import cells, observations
from forewarn.casework.views.cell_names import cell_name
from tests.web.support import MARKUP, UNTIL, Visitor, pages, read_rows

# The console, and the pages of modellers, administrators and auditors.
NOT_FOR_ANALYSTS = ("console.", "model.", "fitting.", "users.", "audit.", "account.", "login.")
FORBIDDEN = {
    "a flag": r"(?<![\w-])--[a-z]",
    "a command": r"\bforewarn [a-z]",
    "a symbol": r"(?i)\b(phi\d?|m[1-5]|alpha|beta|gamma|log-odds|p_active|priors?|posterior|slices?)\b",
    "a candidate's or an alert's id": r"\b[ac]\d+-[0-9a-f]{8}\b",
    "certainty": r"(?<![\d.])([01]\.00|0%|100%(?<!#7\? 100%))(?!\d)",
}


class Reading(HTMLParser):
    """The text of a page and its labels, without the mathematics and the ids that stand beside names."""

    def __init__(self, page):
        super().__init__()
        self.parts, self.panels, self._skipping, self._depth = [], [], None, 0
        self.feed(page)
        self.text = " ".join(" ".join(self.parts).split())

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if not self._skipping and {"mathematics", "id"} & set((given.get("class") or "").split()):
            self._skipping = tag
        self._depth += tag == self._skipping
        if not self._skipping:
            self.parts += [given.get(name) or "" for name in ("aria-label", "placeholder", "title")]
            if given.get("hx-trigger", "").startswith(("load", "intersect")):
                self.panels.append(given["hx-get"])

    def handle_endtag(self, tag):
        self._depth -= tag == self._skipping
        self._skipping = self._skipping if self._depth else None

    def handle_data(self, data):
        if not self._skipping:
            self.parts.append(data)


def read(visitor, address):
    """With the panels that the page loads."""
    page = Reading(visitor.get(address, follow_redirects=True).text)
    answers = [visitor.get(panel, headers={"HX-Request": "true"}) for panel in page.panels]
    assert [answer.text for answer in answers if answer.status_code != 200] == []
    return " ".join([page.text, *(Reading(answer.text).text for answer in answers)])


def faults(visitor, addresses, folder):
    named = "|".join(
        re.escape(row["id"]) for row in read_rows(folder / "suspects.csv") if re.fullmatch(r"[a-z]\d+", row["id"])
    )
    # To erase someone, a supervisor types their id on purpose.
    patterns = FORBIDDEN | {"a bare id": rf"(?<!type their id: )\b({named})\b"}
    texts = {address: read(visitor, address) for address in addresses}
    return [
        (address, kind, text[max(found.start() - 40, 0) : found.end() + 20])
        for address, text in texts.items()
        for kind, pattern in patterns.items()
        if (found := re.search(pattern, text))
    ]


def about_the_findings(owner):
    one_of_each = {(alert.rule, alert.kind): alert.id for alert in alerts.page(owner, None, limit=500)}
    return [
        *(f"/alerts/{alert}" for alert in one_of_each.values()),
        *(f"/cells/{candidate(owner).id}{rest}" for rest in ("", "/brief", "/what-if?adding=s31")),
        *("/", "/alerts", "/cells", "/priorities", "/brief", "/suspects/s31", "/suspects/s31/brief", "/cells/paper"),
    ]


def candidate(owner):
    return cells.ranked(owner, origin="candidate").items[0]


@pytest.fixture(scope="module")
def analyst(app, owner):
    return Visitor(app, "supervisor")


@pytest.mark.drill
def test_no_page_shows_a_flag_a_command_a_bare_id_or_a_symbol(app, owner, analyst, folder):
    every = [
        address
        for endpoint, address in pages(app, owner, "p2", "paper").items()
        if not endpoint.startswith(NOT_FOR_ANALYSTS) and "." not in urlsplit(address).path and "search" not in endpoint
    ]
    every += ["/record/ties", "/record/cells", "/record/judgements", "/search?q=amber", "/alerts/x", "/cells/x/why"]
    ends = "suspect=p1&cell=paper&a=p1&b=p2&from=p1&to=p3"
    every += [f"/questions?question={query.name}&{ends}" for query in queries.list_shipped(owner)]
    assert len(every) > 60
    assert faults(analyst, dict.fromkeys(every + about_the_findings(owner)), folder) == []


def test_a_cell_leads_with_its_chance_its_members_and_the_case_against(owner, analyst):
    cell = candidate(owner)
    page = read(analyst, f"/cells/{cell.id}")
    assert [person.id for person in cell.members] == ["s11", "s12", "s13", "s14"]  # as the example was written
    assert re.search(r"How likely (Almost certain|Very likely) >?9\d%", page)
    assert all(f"{person.name} has shown" in page for person in cell.members)
    assert "If there is no cell, the likeliest account is that" in page.split("What speaks against it")[1]
    assert "“site visit” for Cobalt Spiral" in page.split("What is not known")[1]
    assert "assumed monitored" in read(analyst, "/suspects/s31")
    assert f'href="/cells/{cell.id}"' in analyst.get("/search", query_string={"q": cell_name(cell.id).lower()}).text


def test_a_timeline_tells_assumed_monitoring_from_recorded(owner):
    assumed = {strand.stream: strand.assumed for strand in observations.timeline(owner, "s01").strands}
    assert (assumed["calls"], assumed["texts"]) == (True, False)


@pytest.mark.parametrize("address", ["/cells/paper/brief", "/suspects/p1/brief", "/brief"])
def test_a_brief_withholds_sources_unless_someone_with_the_grant_asks(app, owner, folder, address):
    sources = {row["source"] for row in read_rows(folder / "activities.csv")} - {MARKUP}  # which is also a name
    holder = Visitor(app, "all")
    unasked, asked = read(holder, address), read(holder, f"{address}?sources=1")
    assert [name for name in {*sources, "S-"} if name in unasked] == []
    assert [name for name in sources if name in asked]
    assert Visitor(app, "viewer").get(f"{address}?sources=1").status_code == 403
    logged = audit.page(owner, audit.TrailFilter(action="export"), limit=3).select("actor", "outcome", "note").rows()
    assert [(actor, outcome, "sources" in note) for actor, outcome, note in logged[:2]] == [
        ("viewer", "refused", True),
        ("all", "done", True),
    ]


def test_a_brief_carries_the_sites_marking(app, analyst, monkeypatch):
    monkeypatch.setitem(app.config["FOREWARN"].values, "FOREWARN_MARKING", "OFFICIAL-SENSITIVE")
    assert read(analyst, "/brief").count("OFFICIAL-SENSITIVE") == 2


def test_a_form_takes_a_full_name_and_the_list_of_changes_says_whom_it_was_about(owner, analyst):
    sent = {"observable": "site_visit", "time": "2026-03-10T10:00"}
    assert analyst.post("/record/activities", suspect="zoe angstrom sorensen", **sent).status_code == 303
    assert observations.recent(owner, "007", contacts=False).items[0].stream == "site_visit"
    assert "Recorded by hand Activities, 10 Mar 2026 Zoë Ångström-Sørensen" in read(analyst, "/imports")
    assert analyst.post("/record/activities", suspect="Zoë", **sent).status_code == 400

    recording.enrol(owner, "twin", "invented", {"name": "Zoë Ångström-Sørensen"})
    refused = analyst.post("/record/activities", suspect="Zoë Ångström-Sørensen", **sent)
    assert (refused.status_code, "2 suspects are called" in refused.text) == (400, True)


@pytest.mark.drill
def test_a_model_without_a_chance_reads_as_plainly(owner, analyst, folder):
    older = Path(__file__).parents[1] / "cli/released_example/model.toml"
    versions.set_model(owner, older.read_text(), "model.toml")
    runs.update(owner, UNTIL)
    assert faults(analyst, about_the_findings(owner), folder) == []
    assert "that they are in a dangerous state" in read(analyst, "/cells/paper")
