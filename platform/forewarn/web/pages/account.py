"""One's own password and API tokens."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.admin import users
from forewarn.web.guard import desk, limiter
from forewarn.web.shell import done, may, number, typed

blueprint = Blueprint("account", __name__, url_prefix="/account")


@blueprint.get("")
def index() -> str:
    own = [token for token in users.list_tokens(desk()) if token.owner == desk().actor.name]
    return render_template("accounts/own.html", tokens=own, days=users.TOKEN_DAYS)


@blueprint.post("/password")
@limiter.limit("10 per hour", key_func=lambda: desk().actor.name, error_message="Try again in an hour.")
def change_password() -> ResponseReturnValue:
    users.change_password(desk(), request.form.get("current_password", ""), request.form.get("new_password", ""))
    return done("Your password is changed. Log in with the new one.", "login.form")


@blueprint.post("/tokens")
def issue_token() -> str:
    secret = users.issue_token(desk(), typed("label"), number("days") or users.TOKEN_DAYS)
    return render_template("accounts/secret.html", title="New token", secret=secret)


@blueprint.post("/tokens/<token>/revoke")
def revoke_token(token: str) -> ResponseReturnValue:
    users.revoke_token(desk(), token)
    return done("The token is revoked.", "users.index" if may("administrator") else ".index")
