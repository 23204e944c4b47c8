"""Chromium on the real stack. A visit fails on a console error, or on a request to another host."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web.support import PASSWORD

PATIENCE = 180_000
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def launched():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH.")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@contextmanager
def logged_in(browser, settings, name, height=768):
    address, faults = settings.require("URL"), []
    with browser.new_context(base_url=address, viewport={"width": 1366, "height": height}) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.faults = faults
        page.on("console", lambda message: message.type == "error" and faults.append(f"{page.url}: {message.text}"))
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        page.on("dialog", lambda dialog: (faults.append(f"{page.url} ran a script"), dialog.dismiss()))
        own = urlsplit(address).netloc
        page.on(
            "request", lambda sent: urlsplit(sent.url.removeprefix("blob:")).netloc == own or faults.append(sent.url)
        )
        page.goto("/")
        page.get_by_label("Name").fill(name)
        page.get_by_label("Password").fill(PASSWORD)
        press(page, "Log in")
        expect(page.get_by_role("navigation", name="Main")).to_be_visible()
        yield page
    assert faults == []


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("navigation", name="Main").get_by_role("link", name=name, exact=True).click()


def card(page, title):
    return page.locator(".card", has=page.get_by_role("heading", name=title))


def settled(page):
    expect(page.locator("[data-loading], [aria-busy=true]")).to_have_count(0)
