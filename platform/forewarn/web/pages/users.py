"""An administrator's page of accounts, roles and tokens."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.admin import second_factor, users
from forewarn.web.guard import desk
from forewarn.web.shell import done, seen, typed

blueprint = Blueprint("users", __name__, url_prefix="/users")


@blueprint.get("")
def index() -> str:
    return render_template("accounts/users.html", users=users.list_users(desk()), tokens=users.list_tokens(desk()))


@blueprint.post("")
def add() -> ResponseReturnValue:
    roles, operations = request.form.getlist("roles"), request.form.getlist("operations")
    user = users.add_user(desk(), typed("name"), request.form.get("password", ""), roles, operations)
    return done(f"The account {user.name} is ready.", ".index")


@blueprint.post("/<name>/roles")
def set_roles(name: str) -> ResponseReturnValue:
    users.set_roles(desk(), name, request.form.getlist("roles"), seen())
    return done(f"The roles of {name} are changed.", ".index")


@blueprint.post("/<name>/operations")
def set_operations(name: str) -> ResponseReturnValue:
    user = users.set_operations(desk(), name, request.form.getlist("operations"), seen())
    return done(f"{user.name} now has {users.describe_operations(user.operations)}.", ".index")


@blueprint.post("/<name>/password")
def reset_password(name: str) -> ResponseReturnValue:
    users.reset_password(desk(), name, request.form.get("password", ""))
    return done(f"The password of {name} is reset, and their sessions have ended.", ".index")


@blueprint.post("/<name>/second-factor/reset")
def reset_factor(name: str) -> ResponseReturnValue:
    second_factor.reset(desk(), name)
    return done(f"The second factor of {name} is removed, and their sessions have ended.", ".index")


@blueprint.post("/<name>/<any(enable,disable):deed>")
def set_active(name: str, deed: str) -> ResponseReturnValue:
    users.set_active(desk(), name, deed == "enable")
    return done(f"The account {name} is {deed}d.", ".index")
