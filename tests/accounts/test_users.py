from datetime import timedelta

import pytest

from forewarn.accounts import store, tokens
from forewarn.casework.access import Role
from forewarn.casework.admin import logins, users
from forewarn.errors import ForbiddenError, InputError, NotFoundError
from tests.services import Cli

PASSWORD = "correct horse battery"


def logged_in(owner, name, *roles):
    users.add_user(owner, name, PASSWORD, roles)
    session = logins.log_in(owner.settings, name, PASSWORD)
    return logins.identify(owner.settings, session, "web"), session


def test_logins_are_logged_and_no_secret_is_kept(owner):
    ann, session = logged_in(owner, "Ann", "analyst")
    token = users.issue_token(ann, "notebook")
    for name, password in [("ann", "wrong"), (PASSWORD, "typed in the wrong box"), ("\0", "")]:
        with pytest.raises(ForbiddenError, match="name or the password"):
            logins.log_in(owner.settings, name, password)

    assert [(entry.actor, entry.outcome) for entry in owner.trail.read() if entry.action == "login"] == [
        ("ann", "done"),
        ("ann", "refused"),
        ("(nobody)", "refused"),
        ("(nobody)", "refused"),
    ]
    file = owner.settings.home / store.FILE
    assert b"$argon2id$" in file.read_bytes()
    assert not [secret for secret in (PASSWORD, session, token) if secret.encode() in file.read_bytes()]
    assert file.stat().st_mode & 0o077 == 0


def test_sessions_and_tokens_follow_the_account(owner):
    ann, session = logged_in(owner, "ann", "analyst")
    token = users.issue_token(ann, "")

    def live():
        return [logins.identify(owner.settings, *secret) for secret in [(session, "web"), (token, "api")]]

    users.set_roles(owner, "ann", ["viewer"])
    assert [desk.actor.roles for desk in live()] == [{Role.VIEWER}] * 2
    assert logins.identify(owner.settings, session, "api") is None

    users.change_password(ann, PASSWORD, "another long password")
    assert [desk is None for desk in live()] == [True, False]

    session = logins.log_in(owner.settings, "ann", "another long password")
    users.set_active(owner, "ann", False)
    with pytest.raises(ForbiddenError):
        logins.log_in(owner.settings, "ann", "another long password")
    users.set_active(owner, "ann", True)
    assert live() == [None, None]


def test_a_secret_ends_by_expiry_revocation_or_logging_out(owner):
    ann, session = logged_in(owner, "ann", "viewer")
    bob, _ = logged_in(owner, "bob", "supervisor")
    expired = tokens.issue(owner.store, "ann", "api", timedelta(seconds=-1))
    token = users.issue_token(ann, "script")

    assert users.list_tokens(bob) == []
    with pytest.raises(NotFoundError):
        users.revoke_token(bob, users.list_tokens(ann)[1].id)
    users.revoke_token(ann, users.list_tokens(ann)[1].id)
    logins.log_out(ann, session)

    assert [one.status for one in users.list_tokens(owner)] == ["expired", "revoked"]
    for secret, door in [(expired, "api"), (token, "api"), (session, "web")]:
        assert logins.identify(owner.settings, secret, door) is None


def test_an_administrator_cannot_quietly_reach_case_data(owner):
    adam, _ = logged_in(owner, "adam", "administrator")
    users.add_user(adam, "ann", PASSWORD, ["analyst"])
    with pytest.raises(ForbiddenError, match="your own roles"):
        users.set_roles(adam, " ADAM", ["administrator", "viewer"])
    with pytest.raises(ForbiddenError, match="someone else"):
        users.issue_token(adam, "", owner="ann")


@pytest.mark.parametrize(
    ("name", "password", "roles", "cause"),
    [
        ("ann", "short", ["viewer"], "12 to"),
        ("(schedule)", PASSWORD, ["viewer"], "cannot be a user name"),
        ("ann", PASSWORD, ["veiwer"], "Did you mean 'viewer'"),
        ("ann", PASSWORD, [], "at least one role"),
        ("ann", PASSWORD, ["administrator", "cypher"], "shows case data"),
    ],
)
def test_a_bad_account_is_refused(owner, name, password, roles, cause):
    with pytest.raises(InputError, match=cause):
        users.add_user(owner, name, password, roles)
    assert users.list_users(owner) == []


def test_the_user_commands(owner, monkeypatch):
    monkeypatch.setenv("FOREWARN_AUDIT_KEY", "key")
    cli = Cli(owner.settings.home)
    cli("user", "add", "ann", "--role", "viewer", code=2)
    cli("user", "add", "ann", "--role", "viewer", input=PASSWORD + "\n")
    assert "exists" in cli("user", "add", "ann", "--role", "viewer", input=PASSWORD, code=1).err
    cli("user", "roles", "ann", "--role", "analyst", "--role", "cypher")
    assert "ann,analyst cypher,true" in cli("user", "list", "--format", "csv").out

    token = cli("user", "token", "ann", "--days", "1").out.strip()
    assert logins.identify(owner.settings, token, "api").actor.name == "ann"
    cli("user", "revoke", token.split("_")[1])
    assert "revoked" in cli("user", "tokens").out
