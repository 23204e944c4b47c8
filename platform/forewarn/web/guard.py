"""What every request passes: who is asking, the CSRF check, and the headers that confine the browser."""

from hashlib import sha256

from flask import Flask, Response, abort, current_app, g, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError, CSRFProtect
from werkzeug.middleware.proxy_fix import ProxyFix

from forewarn.casework.access import Desk, Role
from forewarn.casework.admin import logins
from forewarn.errors import ServiceError
from forewarn.intake.read.limits import FILE_BYTES
from forewarn.settings import Settings

API_PREFIX = "/api/v1"
REQUEST_BYTES = 16 * 2**20
# /metrics checks a token of its own.
OPEN = {
    *(f"login.{step}" for step in ("form", "log_in", "give_code", "go_to_provider", "return_from_provider")),
    *("healthz", "static", "library", "api-docs.openapi_json", "metrics.metrics"),
}
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

csrf = CSRFProtect()


class ForeignFormError(CSRFError):  # type: ignore[misc]
    """The form's token is right, but the page that sent it has another address."""


def install(app: Flask, settings: Settings) -> None:
    secret = settings.require("SECRET_KEY")
    app.config.update(
        FOREWARN=settings,
        SECRET_KEY=secret,
        # Browsers share cookies between ports, and several homes can run side by side.
        SESSION_COOKIE_NAME=f"forewarn-{sha256(secret.encode()).hexdigest()[:8]}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.get("URL").startswith("https:"),
        MAX_CONTENT_LENGTH=REQUEST_BYTES,
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_SSL_STRICT=False,  # `_check_origin` does this, and knows the public address too
        WTF_CSRF_TIME_LIMIT=None,
    )
    if hops := settings.number("PROXIES", 0, least=0):
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=hops, x_proto=1, x_host=1)  # type: ignore[method-assign]
    csrf.init_app(app)
    app.before_request(_admit)
    app.after_request(_confine)
    app.after_request(_record)


def desk() -> Desk:
    """The desk of whoever sent this request."""
    found: Desk = g.get("desk") or Desk.nobody(current_app.config["FOREWARN"], "api" if for_api() else "web")
    return found


def for_api() -> bool:
    return request.path.startswith(f"{API_PREFIX}/")


def from_htmx() -> bool:
    return "HX-Request" in request.headers


def turn_away() -> None:
    logins.turned_away(desk(), request.endpoint or "unknown")


def require(*roles: Role) -> None:
    """For a page that has no use case of its own to refuse it, such as a blank form."""
    if not desk().may(*roles):
        turn_away()
        desk().require(*roles)


def _admit() -> ResponseReturnValue | None:
    if request.endpoint not in OPEN:
        if for_api():
            _admit_token()
            return None
        g.desk = logins.identify(desk().settings, session["secret"], "web") if "secret" in session else None
        if g.desk is None and request.method == "GET" and not from_htmx():
            return redirect(url_for("login.form", next=request.full_path.rstrip("?") if request.path != "/" else None))
        if g.desk is None:
            abort(401, "Your session has ended. Log in again in another tab, then try once more here.")
        if request.method == "GET":
            g.desk = logins.for_one_page(g.desk)
    if request.endpoint == "imports.upload" and desk().may(Role.ANALYST):
        request.max_content_length = FILE_BYTES + REQUEST_BYTES
    if request.method not in ("GET", "HEAD", "OPTIONS"):
        csrf.protect()
        _check_origin()
    return None


def _check_origin() -> None:
    """Under TLS, a form must come from these pages. A proxy may hide the name by which the browser knows them."""
    own = {_origin(request.host_url), _origin(desk().settings.get("URL"))}
    if request.is_secure and not (request.referrer and _origin(request.referrer) in own):
        raise ForeignFormError(
            "This form came from an address that is not Forewarn's own. If you did open it here, an administrator "
            "must give Forewarn its public address, or have the proxy pass on the host's name."
        )


def _origin(url: str) -> tuple[str, ...]:
    return tuple(part.removesuffix(":443") for part in url.lower().split("/")[:3])


def _admit_token() -> None:
    """The API takes no cookie, so it needs no CSRF token."""
    given = request.authorization
    if given and given.type == "bearer" and given.token:
        g.desk = logins.identify(desk().settings, given.token, "api")
        if g.desk:
            return
        turn_away()
    abort(401, "Send a live API token, as `Authorization: Bearer TOKEN`. Your account's page makes one.")


def _record(response: Response) -> Response:
    """A page that cannot be put in the trail is not shown."""
    try:
        logins.release_entries(desk())
    except ServiceError as error:
        response.close()
        return current_app.make_response(current_app.handle_user_exception(error))
    return response


def _confine(response: Response) -> Response:
    response.headers.update(HEADERS)
    if request.endpoint not in ("static", "library"):
        response.headers["Cache-Control"] = "no-store"
    if current_app.config["SESSION_COOKIE_SECURE"]:
        response.headers["Strict-Transport-Security"] = "max-age=31536000"
    return response
