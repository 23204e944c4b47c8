"""One's own password, second factor and API tokens."""

import segno
from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from forewarn.casework.admin import second_factor, users
from forewarn.web.guard import desk
from forewarn.web.shell import done, may, number, typed

blueprint = Blueprint("account", __name__, url_prefix="/account")


@blueprint.get("")
def index() -> str:
    own = [token for token in users.list_tokens(desk()) if token.owner == desk().actor.name]
    user, longest = users.own_account(desk())
    days = min(users.TOKEN_DAYS, longest)
    return render_template("accounts/own.html", user=user, tokens=own, days=days, longest=longest)


@blueprint.post("/password")
def change_password() -> ResponseReturnValue:
    users.change_password(desk(), request.form.get("current_password", ""), request.form.get("new_password", ""))
    return done("Your password is changed. Log in with the new one.", "login.form")


@blueprint.post("/second-factor")
def begin_factor() -> str:
    enrolment = second_factor.begin(desk(), request.form.get("password", ""))
    picture = Markup(segno.make_qr(enrolment.uri).svg_inline(scale=4, light="white"))
    return render_template("accounts/enrolment.html", key=enrolment.key, picture=picture)


@blueprint.post("/second-factor/on")
def confirm_factor() -> ResponseReturnValue:
    second_factor.confirm(desk(), typed("code"))
    return done("Your second factor is on. Log in with your password and the app's next code.", "login.form")


@blueprint.post("/second-factor/off")
def turn_factor_off() -> ResponseReturnValue:
    second_factor.turn_off(desk(), request.form.get("password", ""), typed("code"))
    return done("Your second factor is off.", ".index")


@blueprint.post("/tokens")
def issue_token() -> str:
    secret = users.issue_token(desk(), typed("label"), number("days"))
    return render_template("accounts/secret.html", title="New token", secret=secret)


@blueprint.post("/tokens/<token>/revoke")
def revoke_token(token: str) -> ResponseReturnValue:
    users.revoke_token(desk(), token)
    return done("The token is revoked.", "users.index" if may("administrator") else ".index")
