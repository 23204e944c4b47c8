"""What holds before any case data is reached. No service runs."""

from datetime import timedelta

import pytest

from forewarn.casework.access import Desk
from forewarn.casework.admin import logins, users
from forewarn.settings import Settings
from forewarn.web import create_app
from tests.web.support import MARKUP, Visitor, add_user, addresses

NAMED_BY_THE_DESIGN = {"/login", "/login/provider", "/login/provider/callback", "/healthz", "/api/v1/openapi.json"}


@pytest.fixture
def app(bare_home):
    return create_app(bare_home)


def logged_in(visitor):
    return visitor.get("/account").status_code == 200


def test_every_route_is_closed_to_the_anonymous_but_those_the_design_names(app):
    visitor, answered, tried = Visitor(app), set(), set()
    for method in ("GET", "POST", "PUT", "PATCH", "DELETE"):
        for endpoint, address in addresses(app, method).items():
            answer = visitor.client.open(address, method=method, data={"csrf_token": visitor.token})
            sent_to_log_in = answer.status_code == 302 and answer.location.startswith("/login")
            tried.add(endpoint)
            if not (answer.status_code == 401 or sent_to_log_in or address.startswith("/static/")):
                answered.add(address)
    assert tried == set(app.view_functions)
    assert answered == NAMED_BY_THE_DESIGN


def test_every_form_needs_its_own_sessions_csrf_token(app):
    ann, stranger = Visitor(app, "ann"), Visitor(app)
    forms = [address for address in addresses(app, "POST").values() if not address.startswith("/api/")]
    assert len(forms) > 30
    for address in forms:
        for data in ({}, {"csrf_token": stranger.token}):
            answer = ann.client.post(address, data=data)
            assert (answer.status_code, "came from another site" in answer.text) == (400, True), address
            assert "Send again" not in answer.text


def test_a_session_does_not_open_the_api_nor_a_token_the_pages(app, bare_home):
    secret = users.issue_token(Desk.local(bare_home), "test", owner="ann")
    assert Visitor(app, "ann").get("/api/v1/status").status_code == 401
    assert Visitor(app).get("/account", headers={"Authorization": f"Bearer {secret}"}).status_code == 302


def test_failed_logins_are_limited_and_the_limit_holds_for_the_right_password_too(app, bare_home):
    add_user(bare_home, "bob", ["viewer"])
    visitor = Visitor(app)
    assert [visitor.log_in("ann", "wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    assert visitor.log_in(" ANN ").status_code == 429
    assert visitor.log_in("bob").status_code == 303


def test_a_session_ends_by_logging_out_with_the_account_and_with_time(app, bare_home, monkeypatch):
    leaving, staying = Visitor(app, "ann"), Visitor(app, "ann")
    name = app.config["SESSION_COOKIE_NAME"]
    copied = leaving.client.get_cookie(name).value
    leaving.post("/logout")
    leaving.client.set_cookie(name, copied)
    assert (logged_in(leaving), logged_in(staying)) == (False, True)

    with monkeypatch.context() as patch:
        patch.setattr(logins, "SESSION", timedelta())
        assert not logged_in(Visitor(app, "ann"))

    users.set_active(Desk.local(bare_home), "ann", False)
    assert not logged_in(staying)


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/users?a=1", "/users?a=1"), ("//other.invalid", "/"), ("/\\other.invalid", "/"), ("https://other.invalid", "/")],
)
def test_a_login_leads_back_only_to_our_own_pages(app, wanted, reached):
    assert Visitor(app).log_in("ann", address=f"/login?next={wanted}").location == reached


def test_the_browser_is_confined_and_keeps_nothing(app):
    answer = app.test_client().get("/login")
    policy = dict(part.strip().split(" ", 1) for part in answer.headers["Content-Security-Policy"].split(";"))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'"}
    assert answer.headers["Cache-Control"] == "no-store"
    assert {"HttpOnly", "SameSite=Lax"} <= set(answer.headers["Set-Cookie"].split("; "))


def test_behind_tls_the_cookie_is_secure(bare_home):
    settings = Settings(bare_home.home, bare_home.values | {"FOREWARN_URL": "https://forewarn.invalid"})
    assert "Secure" in create_app(settings).test_client().get("/login").headers["Set-Cookie"].split("; ")


def test_with_neo4j_down_a_page_says_so_and_a_form_sent_without_scripts_comes_back(app):
    ann = Visitor(app, "ann")
    page = ann.get("/suspects")
    assert (page.status_code, "does not answer" in page.text) == (503, True)

    form = ann.post("/record/activities", suspect="p1", source=MARKUP)
    assert (form.status_code, "does not answer" in form.text) == (503, True)
    assert 'name="source" rows="1">&lt;img src=x onerror=alert(1)&gt;</textarea>' in form.text

    assert "Neo4j does not answer" in ann.get("/users").text
    assert ann.get("/healthz").status_code == 200


def test_an_administrator_runs_accounts_from_the_page(app):
    ann = Visitor(app, "ann")
    assert "at least one role" in ann.post("/users", name="bob", password="a long enough one").text
    ann.post("/users", name="bob", password="a long enough one", roles=["auditor"])
    bob = Visitor(app)
    bob.log_in("bob", "a long enough one")
    assert (bob.get("/").location, bob.get("/users").status_code) == ("/audit", 403)
    ann.post("/users/bob/roles", roles=["administrator"])
    assert (bob.get("/audit").status_code, bob.get("/users").status_code) == (403, 200)
    ann.post("/users/bob/disable")
    assert not logged_in(bob)
