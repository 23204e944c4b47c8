"""The tutorial, in Chromium: from an empty home to an explained alert and a printed brief, with no TOML.

With PICTURES set to a folder, it also takes the tutorial's screenshots.
"""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from forewarn.casework.access import Desk
from forewarn.casework.modelling import versions
from forewarn.model.spec import parse_model
from tests.services import CHECKOUT, empty
from tests.web.chromium import card, follow, launched, logged_in, press, settled
from tests.web.support import add_user

FILES = CHECKOUT / "docs" / "tutorial"
CELL = ["Amber Arch", "Cobalt Cone", "Crimson Disc"]


@pytest.fixture(scope="module")
def page(services):
    empty(services)
    add_user(services, "ann", ["supervisor"])
    with launched() as browser, logged_in(browser, services, "ann", height=900) as page:
        yield page


def picture(page, name):
    settled(page)
    if folder := os.environ.get("PICTURES"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def upload(page, name):
    follow(page, "Imports")
    page.get_by_label("File", exact=True).set_input_files(FILES / name)
    press(page, "Upload and preview")
    expect(card(page, "As understood")).to_be_visible()
    expect(page.locator("#preview .problem")).to_have_count(0)


def store(page):
    press(page, "Import")
    expect(page.get_by_role("status")).to_contain_text("added")


@pytest.mark.drill
def test_from_an_empty_home_to_a_printed_brief(page):
    page.get_by_role("link", name="Set the model").click()
    page.get_by_label("First day").fill("2026-01-05")
    page.get_by_label("less family contact", exact=True).uncheck()
    press(page, "Preview")
    expect(card(page, "Preview")).to_contain_text("Three such reports in a month")
    expect(page.locator("textarea:visible")).to_have_count(0)
    page.mouse.wheel(0, -2000)
    picture(page, "setup")
    press(page, "Set this model")
    expect(page.get_by_text("The model is set.")).to_be_visible()

    upload(page, "people.csv")
    store(page)
    upload(page, "carrier.csv")
    page.locator("[name=unlisted]").select_option("drop")
    expect(card(page, "As understood")).to_contain_text("texts")
    picture(page, "import")
    store(page)
    upload(page, "reports.csv")
    store(page)

    page.get_by_role("link", name="Go on to update").click()
    page.get_by_label("Up to", exact=True).fill("2026-03-02")
    press(page, "Update now")
    expect(card(page, re.compile("Latest .* Done"))).to_be_visible()

    follow(page, "Alerts")
    expect(page.locator("main")).not_to_contain_text("Ochre Star")  # of whom there are only rumours
    page.get_by_role("row").filter(has_text=CELL[0]).locator("a[href^='/alerts/']").first.click()
    for name in CELL:
        expect(card(page, "Why it was raised")).to_contain_text(name)
    expect(card(page, "What had been seen")).to_contain_text("Site visit")
    picture(page, "alert")

    page.get_by_role("link", name="Open the cell").click()
    page.locator("a[href$='/brief']").first.click()
    page.get_by_label("comment").fill("I recommend a closer look.")
    picture(page, "brief")
    page.emulate_media(media="print")
    printed = page.locator("main").inner_text()
    assert all(text in printed for text in (*CELL, "I recommend a closer look.", "B2"))
    assert "Hire records" not in printed
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) in (1, 2)
    page.emulate_media(media="screen")


@pytest.mark.drill
def test_the_model_is_then_changed_in_forms_converted_and_fitted(page, services):
    def current():
        return parse_model(versions.show(Desk.local(services)))

    def set_it(version):
        press(page, "Set this model")
        expect(page.get_by_text(f"The model is at version {version}.")).to_be_visible()

    assert (list(current().channels), "less_family_contact" in current().observables) == (["calls", "texts"], False)
    for part in ("calendar", "channels", "observables", "grades", "alerts"):
        page.goto(f"/model/forms/{part}")
        press(page, "Preview")
        expect(card(page, "Preview")).to_contain_text("This is the model as it stands.")
    page.get_by_label("cell: level").fill("70")
    expect(card(page, "Preview")).to_have_count(0)
    press(page, "Preview")
    set_it(2)
    assert current().alerts["cell"].above == 0.7

    page.get_by_role("link", name="Fit and backtest").click()
    press(page, "Fit to our records")
    expect(card(page, "Fit of version 2")).to_contain_text("A fit on the earlier records")
    expect(card(page, "Preview")).to_contain_text("would change rank")
    unfitted = current().ties
    set_it(3)
    fitted = current().ties
    assert fitted != unfitted

    page.goto("/model/edit")
    editor = page.get_by_label("The model file")
    expect(page.locator(".numbered pre")).to_contain_text(re.compile(f"\\s{editor.input_value().count(chr(10)) + 1}$"))
    editor.fill(editor.input_value().replace('slice = "1w"', 'slice = "1d"'))
    press(page, "Check")
    expect(card(page, "still those for 1 week")).to_be_visible()
    press(page, "Convert every number")
    set_it(4)
    assert current().ties.discount ** 7 == pytest.approx(fitted.discount, rel=1e-3)

    follow(page, "Model")
    expect(card(page, "invented people")).to_contain_text("Three such reports in a month")
