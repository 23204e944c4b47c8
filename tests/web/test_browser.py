"""Chromium, driven through the real stack. Every test also fails on a console error or a request to another host."""

import re
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from forewarn.casework.access import Actor, Desk, Role
from forewarn.casework.facts import uploads
from forewarn.casework.modelling import versions
from forewarn.casework.running import runs
from forewarn.local.supervisor import Supervisor
from tests.services import start
from tests.web.chromium import card, follow, launched, logged_in, press, settled
from tests.web.support import MARKUP, ODD, UNTIL, pages

FILES = (".csv", ".json", ".graphml", ".anx", ".toml", "/suggestions")
NODES = "document.querySelector('.canvas')._cyreg.cy.nodes()"
REPORTS = "Who;When;What\n" + "".join(
    f"s21;{day}/03/2026 10:00;{what}\n" for day in ("03", "13") for what in ("site_visit", "rented_vehicle")
)


@pytest.fixture(scope="module")
def browser():
    with launched() as browser:
        yield browser


@pytest.fixture
def page(browser, owner):
    with logged_in(browser, owner.settings, "all") as page:
        yield page


def threat_of(page, suspect):
    page.goto(f"/suspects/{suspect}")
    return int(re.search(r"\d+", page.locator(".figures dd").first.inner_text())[0])


@pytest.mark.drill
def test_every_page_is_accessible_and_shows_markup_as_text(page, app, owner, tmp_path):
    (tmp_path / "file").write_text(f"time,a,b,channel,{MARKUP}\n2026-03-03,{MARKUP},p1,{MARKUP},1\n")
    with (tmp_path / "file").open("rb") as file:
        upload = uploads.upload(Desk(Actor("all", frozenset(Role), "web"), owner.settings), MARKUP, file)
    # The example's own rules raise no alert on the odd suspect.
    versions.set_model(owner, versions.show(owner) + '\n[alerts.any_threat]\nwatch = "threat"\nabove = 0.6\n')
    runs.update(owner, UNTIL)
    findings, with_markup = [], set()
    for endpoint, address in pages(app, owner, ODD, MARKUP, upload.token).items():
        if urlsplit(address).path.endswith(FILES):
            continue
        assert page.goto(address).status == 200, address
        settled(page)
        findings += [(address, "markup") for _ in page.locator("img[onerror]").all()]
        if endpoint != "imports.mapping":
            findings += [(address, text) for text in page.locator(".notice.problem").all_inner_texts() if text]
        if MARKUP in page.locator("main").inner_text():
            with_markup.add(endpoint)
        violations = Axe().run(page).response["violations"]
        findings += [
            (address, one["id"], one["nodes"][0]["html"])
            for one in violations
            if one["impact"] in ("serious", "critical")
        ]
    assert findings == []
    assert with_markup >= {
        *("overview.index", "suspects.index", "suspects.one", "suspects.seen", "register.one", "register.reviews"),
        *("cells.index", "cells.one", "cells.brief", "ties.one", "network.index", "search.index"),
        *("alerts.index", "alerts.one", "imports.mapping"),
    }


def test_the_link_chart_expands_in_place_goes_back_in_time_and_exports(page):
    def places():
        return dict(page.evaluate(f"{NODES}.map((node) => [node.data('person').id, node.position()])"))

    page.goto("/network?around=007")
    settled(page)
    before, roll = places(), page.locator(".roll")
    assert before.keys() == {"007", ODD}

    spot = page.evaluate(f"{NODES}.not('.focus').renderedPosition()")
    page.locator(".canvas").click(position=spot)
    expect(roll).to_contain_text("Indigo Spiral")
    assert places().items() >= before.items()

    expect(roll).not_to_contain_text("Left Early")
    page.get_by_role("slider").fill("2")
    expect(page.locator("output")).to_have_text("12 to 18 Jan 2026")
    expect(roll).to_contain_text("Left Early")
    assert places().items() >= before.items()

    for role, name, start_of_file in (("button", "PNG", b"\x89PNG"), ("link", "GraphML", b"<graphml")):
        with page.expect_download() as download:
            page.get_by_role(role, name=name).click()
        assert download.value.path().read_bytes().startswith(start_of_file)


@pytest.mark.parametrize("address", ["/cells/paper/brief", "/suspects/p1/brief", "/brief"])
def test_a_brief_prints_on_two_pages_with_the_longest_comment(page, address):
    page.goto(f"{address}?sources=1")
    comment = "Widen the warrant. " * 31
    page.get_by_label("Analyst's comment").fill(comment)
    expect(page.locator(".chart canvas")).to_be_visible()
    page.emulate_media(media="print")
    expect(page.get_by_text(comment.strip()).and_(page.locator("p"))).to_be_visible()
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) in (1, 2)


def test_an_analysts_day(page, tmp_path):
    follow(page, "Alerts")
    page.get_by_role("row").filter(has_text="Amber Oval").filter(has_text="Cobalt Spiral").get_by_role(
        "link", name="Cell"
    ).first.click()
    expect(card(page, "Why it was raised")).to_contain_text("are in a cell is")
    alert = page.url

    page.get_by_role("link", name="Open the cell").click()
    expect(card(page, "What speaks against it")).to_contain_text("If there is no cell")
    expect(page.locator("h1")).to_contain_text("Candidate")
    settled(page)
    page.get_by_role("heading", name="What if").click()
    card(page, "What if").get_by_role("group", name="Members").get_by_label("Amber Oval").uncheck()
    expect(card(page, "What if")).to_contain_text("nothing was stored")

    press(page, "Confirm")
    press(page.get_by_role("dialog"), "Confirm the cell")
    expect(page.locator("h1")).to_contain_text("Declared")

    page.goto(alert)
    page.get_by_label("Confirm").check()
    page.get_by_label("Reason").fill("Each brings evidence of their own.")
    press(page, "Decide")
    expect(page.get_by_role("link", name="Confirmed (1)")).to_be_visible()

    follow(page, "Query")
    # The parameters' fields follow the typing only once the page's scripts have run.
    page.get_by_label("Cypher").wait_for()
    page.wait_for_load_state("networkidle")
    page.get_by_label("Cypher").fill("MATCH (s:Suspect {id: $who})-[tie:TIE]-(o {id: 'p2'}) RETURN o.name, s, tie, o")
    page.get_by_label("$who").fill("p1")
    press(page, "Run")
    expect(card(page, "1 row")).to_contain_text("Crimson Oval")
    expect(card(page, "Graph").locator("canvas").first).to_be_visible()
    with page.expect_download() as download:
        press(page, "Download CSV")
    assert download.value.path().read_text().splitlines()[1].startswith("Crimson Oval,")

    before = threat_of(page, "s21")
    follow(page, "Imports")
    (tmp_path / "reports.csv").write_text(REPORTS + "nobody;13/03/2026 10:00;site_visit\n")
    page.get_by_label("File").set_input_files(tmp_path / "reports.csv")
    page.get_by_label("It holds").select_option("activities")
    press(page, "Upload and preview")
    expect(card(page, "As understood")).to_contain_text("rented_vehicle")
    expect(page.locator("#preview .problem")).to_have_count(0)
    page.get_by_label("What was seen: its column").select_option(label="None: do not read it")
    expect(page.locator("#preview")).to_contain_text("The file does not show: what was seen")
    page.get_by_label("What was seen: its column").select_option(label="What")
    expect(card(page, "As understood")).to_contain_text("2026-03-13")
    press(page, "Import")
    press(page, "Import the good rows only")
    expect(page.get_by_role("status")).to_contain_text("4 added, 1 rejected")
    expect(page.locator("main")).not_to_contain_text("files/rejected")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the rejected rows").click()
    assert "nobody;" in download.value.path().read_text()

    page.get_by_role("link", name="Go on to update").click()
    press(page, "Update now")
    expect(card(page, "Latest run Done")).to_contain_text("by all")
    assert threat_of(page, "s21") > before + 20


@pytest.mark.drill
@pytest.mark.parametrize(
    ("service", "address", "typed", "button"),
    [
        ("redis", "/runs", {"Or up to": "2026-03-23"}, "Update now"),
        ("neo4j", "/enrol", {"Id": "new", "Name": "Typed With Care", "Authority": "warrant 9"}, "Enrol"),
    ],
)
def test_with_a_service_down_a_form_says_so_and_keeps_what_was_typed(page, owner, service, address, typed, button):
    page.goto(address)
    settled(page)
    for label, value in typed.items():
        page.get_by_label(label, exact=True).fill(value)
    Supervisor(owner.settings.home).stop(service)
    try:
        press(page, button)
        expect(page.get_by_role("alert").filter(has_text=re.compile(service, re.IGNORECASE))).to_be_visible()
    finally:
        start(owner.settings.home)
    assert {label: page.get_by_label(label, exact=True).input_value() for label in typed} == typed
    page.faults[:] = [fault for fault in page.faults if "status of 503" not in fault]
