"""The second factor, and limits on guessing that hold across processes. No service runs."""

import base64
import hmac
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from forewarn.accounts import second_factor
from forewarn.accounts.tables import failures
from forewarn.casework.access import Desk
from forewarn.casework.admin import logins, users
from forewarn.errors import ForbiddenError
from forewarn.web import create_app
from tests.web.support import PASSWORD, Visitor, add_user

STEP = 60_000_000


def code(key, step):
    """RFC 6238, by hand."""
    digest = hmac.digest(base64.b32decode(key), step.to_bytes(8), "sha1")
    at = digest[-1] & 15
    return f"{(int.from_bytes(digest[at : at + 4]) & 0x7FFFFFFF) % 10**6:06}"


def logged_in(visitor):
    return visitor.get("/account").status_code == 200


@pytest.fixture
def app(bare_home):
    return create_app(bare_home)


@pytest.fixture
def clock(monkeypatch):
    now = SimpleNamespace(step=STEP)
    monkeypatch.setattr(second_factor, "time", SimpleNamespace(time=lambda: now.step * 30 + 7))
    return now


@pytest.fixture
def key(app, bare_home, clock):
    """That of bob, who turned his second factor on ten steps ago."""
    add_user(bare_home, "bob", ["viewer"])
    bob, elsewhere = Visitor(app, "bob"), Visitor(app, "bob")
    assert bob.post("/account/second-factor", password="wrong").status_code == 400
    shown = bob.post("/account/second-factor", password=PASSWORD).text
    key = re.search(r"<code>([A-Z2-7 ]{39})</code>", shown)[1].replace(" ", "")
    assert bob.post("/account/second-factor/on", code=code(key, STEP + 5)).status_code == 400
    assert logged_in(Visitor(app, "bob"))
    assert bob.post("/account/second-factor/on", code=code(key, STEP)).status_code == 303
    assert not logged_in(elsewhere)
    clock.step += 10
    return key


def with_code(app, given):
    visitor = Visitor(app)
    assert 'name="code"' in visitor.log_in("bob").text
    assert not logged_in(visitor)
    visitor.answer = visitor.post("/login/code?next=/account", code=given)
    return visitor


def test_a_code_is_needed_is_good_for_a_step_either_way_and_only_once(app, key, bare_home):
    now = STEP + 10
    tried = [now - 2, now + 2, now - 1, now - 1, now + 1, now]
    assert [logged_in(with_code(app, code(key, step))) for step in tried] == [False, False, True, False, True, False]
    assert key.encode() not in (bare_home.home / "accounts.sqlite").read_bytes()


def test_a_code_without_the_password_or_long_after_it_is_no_good(app, key, bare_home, monkeypatch):
    right, waiting = code(key, STEP + 10), Visitor(app)
    assert Visitor(app).post("/login/code", code=right).status_code == 401
    waiting.log_in("bob")
    users.reset_password(Desk.local(bare_home), "bob", PASSWORD)
    assert waiting.post("/login/code", code=right).status_code == 401
    with monkeypatch.context() as patch:
        patch.setattr(logins, "TIME_FOR_THE_CODE", timedelta())
        waiting.log_in("bob")
    assert waiting.post("/login/code", code=right).status_code == 401
    assert with_code(app, f"{right[:3]} {right[3:]}").answer.location == "/account"


def test_guessing_codes_is_limited_whatever_the_address(app, key):
    visitor = with_code(app, "é")
    guesses = []
    for last in range(5):
        visitor.client.environ_base["REMOTE_ADDR"] = f"127.0.0.{last + 2}"
        guesses.append(visitor.post("/login/code", code="0").status_code)
    assert guesses == [401] * 4 + [429]
    assert with_code(app, code(key, STEP + 10)).answer.status_code == 429


def test_turning_it_off_takes_both_factors_and_a_session_cannot_replace_it(app, key):
    bob = with_code(app, code(key, STEP + 10))
    assert "already has" in bob.post("/account/second-factor", password=PASSWORD).text
    tried = [("wrong", STEP + 11), (PASSWORD, STEP + 10), (PASSWORD, STEP + 11)]
    answers = [bob.post("/account/second-factor/off", password=word, code=code(key, step)) for word, step in tried]
    assert [answer.status_code for answer in answers] == [400, 400, 303]
    assert logged_in(Visitor(app, "bob"))


def test_an_administrator_resets_it(app, key, bare_home):
    bob, ann = with_code(app, code(key, STEP + 10)), Visitor(app, "ann")
    assert ann.post("/users/ann/second-factor/reset").status_code == 403
    assert ann.post("/users/bob/second-factor/reset").status_code == 303
    last = list(Desk.local(bare_home).trail.read())[-1]
    assert (last.actor, last.use_case, last.note) == ("ann", "second_factor.reset", "name: bob")
    assert (logged_in(bob), logged_in(Visitor(app, "bob"))) == (False, True)


GUESS_THRICE = """
import sys, pathlib
from forewarn.casework.admin import logins
from forewarn.errors import ForbiddenError
from forewarn.settings import Settings
for _ in range(3):
    try:
        logins.log_in(Settings(pathlib.Path(sys.argv[1]), {"FOREWARN_AUDIT_KEY": "key"}), "ann", "wrong", "127.0.0.1")
    except ForbiddenError:
        pass
"""


def test_failures_in_another_process_count_until_they_are_old(app, bare_home):
    subprocess.run([sys.executable, "-c", GUESS_THRICE, bare_home.home], check=True)
    visitor = Visitor(app)
    assert [visitor.log_in("ann", "wrong").status_code for _ in range(3)] == [401, 401, 429]
    with Desk.local(bare_home).store.writing() as sql:
        sql.execute(failures.update().values(at=datetime.now(UTC) - timedelta(minutes=2)))
    assert visitor.log_in("ann").status_code == 303


def test_guesses_side_by_side_do_not_pass_the_limit(bare_home):
    def guess(_):
        with pytest.raises(ForbiddenError) as refusal:
            logins.log_in(bare_home, "ann", "wrong")
        return refusal.type

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(guess, range(8))).count(ForbiddenError) == 5
