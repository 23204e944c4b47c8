"""Signing in at an OpenID Connect provider: the authorisation code flow, with PKCE."""

import hmac
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypedDict

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import BaseApp, OAuth2Mixin, OpenIDMixin
from authlib.integrations.requests_client import OAuth2Session
from joserfc.errors import JoseError

from forewarn.accounts.provider_file import Provider, is_protected
from forewarn.errors import ForbiddenError, ServiceError

WAIT_SECONDS = 10
# Whatever the provider offers, an ID token must be signed with one of its published keys.
SIGNATURES = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]
ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")


class Pending(TypedDict):
    """What the browser keeps while it is at the provider, and which ties the answer to that browser."""

    state: str
    nonce: str
    code_verifier: str


@dataclass(frozen=True)
class Identity:
    """Who the provider says this is. Only `issuer` and `subject` identify: a name can change, or pass to another."""

    issuer: str
    subject: str
    name: str
    groups: frozenset[str]


class _Client(OAuth2Mixin, OpenIDMixin, BaseApp):  # type: ignore[misc]
    client_cls = OAuth2Session


def begin(provider: Provider, back_to: str) -> tuple[str, Pending]:
    """The address to send the browser to."""
    with _talking_to(provider) as client:
        made = client.create_authorization_url(back_to)
    return made["url"], Pending(state=made["state"], nonce=made["nonce"], code_verifier=made["code_verifier"])


def finish(provider: Provider, back_to: str, pending: Pending | None, answer: Mapping[str, str]) -> Identity:
    """`answer` is the query with which the browser came back."""
    if "error" in answer or not answer.get("code"):
        raise ForbiddenError(f"{provider.name} did not sign you in.")
    if not pending or not hmac.compare_digest(ascii(pending["state"]), ascii(answer.get("state", ""))):
        raise ForbiddenError("This sign-in is out of date, or was begun in another browser. Start it again.")
    expected = {"iss": provider.issuer, "aud": provider.client_id}
    with _talking_to(provider) as client:
        token = client.fetch_access_token(back_to, code=answer["code"], code_verifier=pending["code_verifier"])
        options = {claim: {"essential": True, "value": value} for claim, value in expected.items()}
        claims = client.parse_id_token(token, pending["nonce"], options)
        if not claims or not claims["sub"]:
            raise ForbiddenError(f"{provider.name} did not say who you are. Tell an administrator.")
        lacking = any(_claim(claims, name) is None for name in (provider.groups_claim, provider.name_claim))
        if lacking and "userinfo_endpoint" in client.server_metadata:
            more = client.userinfo(token=token)
            claims = more | claims if more.get("sub") == claims["sub"] else claims
    name, groups = _claim(claims, provider.name_claim), _claim(claims, provider.groups_claim) or []
    groups = groups if isinstance(groups, list) else [groups]
    subject = str(claims["sub"])
    return Identity(provider.issuer, subject, str(name or claims.get("email") or subject), frozenset(map(str, groups)))


def check(provider: Provider) -> None:
    """Fetch what the provider publishes about itself, and its keys."""
    with _talking_to(provider) as client:
        client.fetch_jwk_set()


def _claim(claims: Any, name: str) -> Any:
    """By its whole name, which may be a URL, or else as a path such as `realm_access.roles`."""
    if not isinstance(claims, Mapping):
        return None
    outer, dot, inner = name.partition(".")
    return _claim(claims.get(outer), inner) if dot and name not in claims else claims.get(name)


@contextmanager
def _talking_to(provider: Provider) -> Iterator[_Client]:
    """A new client each time, so that a change of the provider's keys needs no restart."""
    client = _Client(
        framework=None,
        client_id=provider.client_id,
        client_secret=provider.client_secret.get_secret_value() or None,
        server_metadata_url=f"{provider.issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": " ".join(dict.fromkeys(["openid", *provider.scopes])),
            "code_challenge_method": "S256",
            "default_timeout": WAIT_SECONDS,
        },
    )
    try:
        _adopt(provider, client, client.load_server_metadata())
        yield client
    except requests.RequestException as error:
        raise ServiceError(
            f"{provider.name} does not answer as an OpenID Connect provider at {provider.issuer} "
            f"({type(error).__name__}). Try again, or tell an administrator. Local accounts still work."
        ) from error
    except (AuthlibBaseError, JoseError) as error:
        raise ForbiddenError(
            f"The sign-in at {provider.name} was not accepted ({error}). Start it again, or tell an administrator."
        ) from error


def _adopt(provider: Provider, client: _Client, published: dict[str, Any]) -> None:
    if published.get("issuer") != provider.issuer:
        raise ServiceError(
            f"The provider calls itself '{published.get('issuer')}', but `issuer` is '{provider.issuer}'. "
            "An administrator must make them the same."
        )
    for name in (*ENDPOINTS, *published.keys() & {"userinfo_endpoint"}):
        if not is_protected(str(published.get(name))):
            raise ServiceError(f"{provider.name} publishes no https address as its {name}. Tell an administrator.")
    published["id_token_signing_alg_values_supported"] = SIGNATURES
    methods = published.get("token_endpoint_auth_methods_supported") or ["client_secret_basic"]
    if client.client_secret and "client_secret_basic" not in methods:
        client.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
