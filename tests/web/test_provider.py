"""Signing in at a real OpenID Connect provider on loopback. No other service runs."""

import base64
import hashlib
import json
import threading
from datetime import timedelta
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import flask
import oidc_provider_mock
import pytest
import requests
from werkzeug.serving import make_server

from forewarn.accounts import users as accounts
from forewarn.casework.access import Desk
from forewarn.casework.admin import logins, users
from forewarn.errors import InputError, ServiceError
from forewarn.web import create_app
from tests.web.support import PASSWORD, Visitor

# The provider is written for an older Authlib.
pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config", "ignore::authlib.deprecate.AuthlibDeprecationWarning")

FILE = """
name = "Force sign-in"
issuer = "{issuer}"
client_id = "{client_id}"
client_secret = "{client_secret}"
operation_prefix = "op-"
[groups.analysts]
roles = ["analyst"]
[groups.north]
operations = ["Alder", "Birch"]
[groups.command]
roles = ["supervisor", "cypher"]
operations = ["*"]
[groups.coders]
roles = ["cypher"]
"""


@pytest.fixture(scope="module")
def server():
    """It records what its token endpoint is sent, and `rewrite` can alter what that answers."""
    app = oidc_provider_mock.app(require_client_registration=True, require_nonce=True)
    running = make_server("127.0.0.1", 0, app, threaded=True)
    found = SimpleNamespace(issuer=f"http://localhost:{running.server_port}", sent=None, rewrite=None)

    @app.after_request
    def watch(response):
        if flask.request.path == "/oauth2/token":
            found.sent = flask.request.form.to_dict()
            if found.rewrite:
                response.set_data(json.dumps(found.rewrite(response.json)))
        return response

    threading.Thread(target=running.serve_forever, args=(0.05,), daemon=True).start()
    yield found
    running.shutdown()


@pytest.fixture
def site(server, bare_home):
    server.rewrite = None
    bare_home.values["FOREWARN_URL"] = "http://localhost"
    wanted = {"redirect_uris": ["http://localhost/login/provider/callback"]}
    client = requests.post(f"{server.issuer}/oauth2/clients", json=wanted).json()
    file = bare_home.home / "sign-in.toml"
    file.write_text(FILE.format(issuer=server.issuer, **client))
    return SimpleNamespace(app=create_app(bare_home), file=file, owner=Desk.local(bare_home), issuer=server.issuer)


def at_provider(site, visitor, subject, groups, name=None, start="/login/provider", **form):
    """The address to which the provider sends the browser back."""
    claims = {"preferred_username": name or subject} | (groups if isinstance(groups, dict) else {"groups": groups})
    requests.put(f"{site.issuer}/users/{subject}", json=claims).raise_for_status()
    visitor.asked = visitor.get(start).location
    return requests.post(visitor.asked, {"sub": subject, **form}, allow_redirects=False).headers["Location"]


def sign_in(site, *who, **more):
    visitor = Visitor(site.app)
    visitor.answer = visitor.get(at_provider(site, visitor, *who, **more))
    return visitor


def actor(site, visitor):
    with visitor.client.session_transaction() as session:
        desk = logins.identify(site.owner.settings, session.get("secret", ""), "web")
    return desk and (desk.actor.name, set(desk.actor.roles), desk.actor.operations)


def test_it_is_off_unless_configured(bare_home):
    visitor = Visitor(create_app(bare_home))
    assert "/login/provider" not in visitor.get("/login").text
    assert [visitor.get(f"/login/provider{rest}").status_code for rest in ("", "/callback")] == [404, 404]


def test_groups_give_roles_and_operations_and_the_flow_uses_pkce(site, server):
    assert "Continue with Force sign-in" in Visitor(site.app).get("/login").text
    groups = ["analysts", "north", "op-Larch", "op-*", "op-Elm;*", "canteen"]
    zoe = sign_in(site, "s1", groups, "Zoë Ash", start="/login/provider?next=/account")
    assert zoe.answer.location == "/account"
    assert actor(site, zoe) == ("zoe.ash", {"analyst"}, {"Alder", "Birch", "Larch"})
    assert actor(site, sign_in(site, "s2", "command")) == ("s2", {"supervisor", "cypher"}, None)

    # This provider does not check the proof, so RFC 7636's sum is done here.
    zoe = sign_in(site, "s1", groups)
    asked = dict(parse_qsl(urlsplit(zoe.asked).query))
    digest = hashlib.sha256(server.sent["code_verifier"].encode()).digest()
    assert (asked["response_type"], asked["code_challenge_method"]) == ("code", "S256")
    assert asked["code_challenge"] == base64.urlsafe_b64encode(digest).decode().rstrip("=")


def test_a_providers_user_never_gets_anothers_account(site):
    local = accounts.get(site.owner.store, "ann")
    assert actor(site, sign_in(site, "ann", ["analysts"], "ANN"))[:2] == ("ann-2", {"analyst"})
    assert actor(site, sign_in(site, "other", ["analysts"], "ann-2"))[0] == "ann-2-2"
    assert actor(site, sign_in(site, "ann", ["analysts"], "married.name"))[0] == "ann-2"
    assert accounts.get(site.owner.store, "ann") == local
    assert Visitor(site.app).log_in("ann").status_code == 303


def test_such_an_account_has_no_password_and_short_tokens_and_can_only_be_disabled(site):
    bob = sign_in(site, "bob", ["analysts"])
    assert {Visitor(site.app).log_in("bob", guess).status_code for guess in ("", "no such user")} == {401}
    for change, value in (
        (users.reset_password, PASSWORD),
        (users.set_roles, ["auditor"]),
        (users.set_operations, ["*"]),
    ):
        with pytest.raises(InputError, match="Change them there"):
            change(site.owner, "bob", value)
    assert "from 1 to 7 days" in bob.post("/account/tokens", label="x", days="8").text
    bob.post("/account/tokens", label="x")
    assert [token.expires - token.created for token in users.list_tokens(site.owner)] == [timedelta(days=7)]
    assert "current_password" not in bob.get("/account").text

    users.set_active(site.owner, "bob", False)
    again = sign_in(site, "bob", ["analysts"])
    assert (actor(site, bob), actor(site, again), "is disabled" in again.answer.text) == (None, None, True)


def test_a_change_of_groups_reaches_every_session_and_the_trail(site):
    first = sign_in(site, "bob", ["analysts", "north"])
    sign_in(site, "bob", ["analysts", "op-Larch"])
    assert actor(site, first) == ("bob", {"analyst"}, {"Larch"})
    assert list(site.owner.trail.read())[-1].note == "now: analyst, with Larch; before: analyst, with Alder, Birch"

    token = users.issue_token(site.owner, "x", owner="bob")
    for subject in ("bob", "stranger"):
        refused = sign_in(site, subject, ["north", "coders"]).answer
        assert (refused.status_code, "None of your groups" in refused.text) == (401, True)
    assert (actor(site, first), logins.identify(site.owner.settings, token, "api")) == (None, None)
    assert [user.name for user in users.list_users(site.owner)] == ["ann", "bob"]


def test_groups_can_lie_deeper_in_the_claims(site):
    site.file.write_text('groups_claim = "realm_access.roles"\n' + site.file.read_text())
    assert actor(site, sign_in(site, "bob", {"realm_access": {"roles": ["analysts"]}}))[1] == {"analyst"}


def test_an_answer_is_good_once_and_only_in_the_browser_that_asked(site):
    asker, other = Visitor(site.app), Visitor(site.app)
    back = at_provider(site, asker, "bob", ["analysts"])
    assert other.get(back).status_code == 401
    other.get("/login/provider")
    assert other.get(back).status_code == 401
    assert [asker.get(back).status_code for _ in range(2)] == [303, 401]
    assert actor(site, other) is None
    assert "did not sign you in" in sign_in(site, "bob", [], action="deny").answer.text


def test_an_id_token_that_is_altered_unsigned_missing_or_from_another_sign_in_is_refused(site, server):
    earlier = {}
    server.rewrite = lambda answer: earlier.update(answer) or answer
    assert actor(site, sign_in(site, "bob", ["analysts"]))

    def encoded(value):
        return base64.urlsafe_b64encode(json.dumps(value).encode()).decode().rstrip("=")

    def altered(answer):
        header, claims, signature = answer["id_token"].split(".")
        claims = json.loads(base64.urlsafe_b64decode(claims + "==")) | {"groups": ["command"]}
        return answer | {"id_token": f"{header}.{encoded(claims)}.{signature}"}

    def unsigned(answer):
        return answer | {"id_token": f"{encoded({'alg': 'none'})}.{answer['id_token'].split('.')[1]}."}

    def missing(answer):
        return {key: value for key, value in answer.items() if key != "id_token"}

    for server.rewrite in (altered, unsigned, missing, lambda _: earlier):
        refused = sign_in(site, "bob", ["analysts"])
        assert (refused.answer.status_code, actor(site, refused)) == (401, None), server.rewrite


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"analyst"', '"analist"', "groups.analysts.roles.0"),
        ("client_secret", "client_secrets", "client_secrets: Extra"),
        ("[groups.north]", "[groups.north", "line 9"),
        ("http://localhost", "ftp://localhost", "starts with https://"),
        ('"\nclient_id', '/"\nclient_id', "calls itself"),
        ('"\nclient_id', '/nowhere"\nclient_id', "does not answer"),
    ],
)
def test_a_fault_of_the_set_up_is_named_and_local_accounts_still_work(site, old, new, said):
    secret = users.check_provider(site.owner).client_secret.get_secret_value()
    site.file.write_text(site.file.read_text().replace(old, new))
    visitor = Visitor(site.app)
    answer = visitor.get("/login/provider")
    assert (answer.status_code, said in answer.text, secret in answer.text) == (503, True, False)
    with pytest.raises(ServiceError, match=said):
        users.check_provider(site.owner)
    assert visitor.log_in("ann").status_code == 303
