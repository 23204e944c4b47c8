"""`forewarn user`: accounts for the pages and the API."""

import sys
from typing import TYPE_CHECKING

import click

from forewarn.accounts.roles import Role
from forewarn.cli.output import format_option, show
from forewarn.operations import ALL, SEPARATOR

if TYPE_CHECKING:
    from forewarn.casework.access import Desk

name_argument = click.argument("name")
role_option = click.option(
    "--role",
    "roles",
    multiple=True,
    required=True,
    type=click.Choice([role.value for role in Role]),
    help="Repeat for several.",
)
operation_option = click.option(
    "--operation", "operations", multiple=True, metavar="NAME", help="Whose suspects they see. Repeat for several."
)
all_option = click.option("--all-operations", "every", is_flag=True, help="They see every operation's suspects.")


def _desk() -> "Desk":
    from forewarn.casework.access import Desk

    return Desk.local()


def _password() -> str:
    # Never an option, which other users could read in the list of processes.
    if sys.stdin.isatty():
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    if password := sys.stdin.readline().rstrip("\r\n"):
        return password
    raise click.UsageError("Give the password as one line on standard input, or run this in a terminal.")


@click.group()
def user() -> None:
    """Manage the accounts, roles and API tokens."""


@user.command("list")
@format_option
def list_(form: str) -> None:
    """List the accounts."""
    import polars as pl

    from forewarn.casework.admin.users import list_users

    rows = [
        {
            "name": one.name,
            "roles": " ".join(sorted(one.roles)),
            "active": one.active,
            "created": one.created,
            "operations": ALL if one.operations is None else SEPARATOR.join(sorted(one.operations)),
            "provider": one.issuer,
            "second_factor": one.second_factor,
        }
        for one in list_users(_desk())
    ]
    show(
        pl.DataFrame(rows, schema=["name", "roles", "active", "created", "operations", "provider", "second_factor"]),
        form,
    )


@user.command()
@name_argument
@role_option
@operation_option
@all_option
def add(name: str, roles: tuple[str, ...], operations: tuple[str, ...], every: bool) -> None:
    """Add an account. Asks for its password, or reads it from standard input."""
    from forewarn.casework.admin.users import add_user, describe_operations

    added = add_user(_desk(), name, _password(), roles, [ALL] if every else list(operations))
    click.echo(f"Added {added.name}, with {describe_operations(added.operations)}.", err=True)


@user.command("operations")
@name_argument
@operation_option
@all_option
def operations_(name: str, operations: tuple[str, ...], every: bool) -> None:
    """Replace an account's operations. With none, it sees only the suspects who are in no operation."""
    from forewarn.casework.admin.users import describe_operations, set_operations

    changed = set_operations(_desk(), name, [ALL] if every else list(operations))
    click.echo(f"{changed.name} now has {describe_operations(changed.operations)}.", err=True)


@user.command("roles")
@name_argument
@role_option
def roles_(name: str, roles: tuple[str, ...]) -> None:
    """Replace an account's roles."""
    from forewarn.casework.admin.users import set_roles

    set_roles(_desk(), name, roles)
    click.echo(f"{name} now holds: {', '.join(roles)}.", err=True)


@user.command()
@name_argument
def password(name: str) -> None:
    """Set a new password, and end the account's sessions."""
    from forewarn.casework.admin.users import reset_password

    reset_password(_desk(), name, _password())
    click.echo(f"Set the password of {name}.", err=True)


@user.command("reset-second-factor")
@name_argument
def reset_second_factor(name: str) -> None:
    """Remove an account's second factor, as after a lost phone, and end its sessions."""
    from forewarn.casework.admin.second_factor import reset

    reset(_desk(), name)
    click.echo(f"{name} now logs in with the password alone.", err=True)


@user.command()
@format_option
def provider(form: str) -> None:
    """Check the sign-in provider and its file, and list what each group gives."""
    import polars as pl

    from forewarn.casework.admin.users import check_provider

    found = check_provider(_desk())
    rows = [(name, " ".join(group.roles), SEPARATOR.join(group.operations)) for name, group in found.groups.items()]
    click.echo(f"{found.name} answers at {found.issuer}.", err=True)
    show(pl.DataFrame(rows, schema=["group", "roles", "operations"], orient="row"), form)


@user.command()
@name_argument
def disable(name: str) -> None:
    """Shut an account: its sessions end and its tokens are revoked."""
    from forewarn.casework.admin.users import set_active

    set_active(_desk(), name, False)
    click.echo(f"Disabled {name}.", err=True)


@user.command()
@name_argument
def enable(name: str) -> None:
    """Let a disabled account log in again."""
    from forewarn.casework.admin.users import set_active

    set_active(_desk(), name, True)
    click.echo(f"Enabled {name}.", err=True)


@user.command()
@name_argument
@click.option("--label", default="", help="What the token is for.")
@click.option("--days", type=int, help="How long it lasts: by default 90, or less for a provider's account.")
def token(name: str, label: str, days: int | None) -> None:
    """Print a new API token for an account. It cannot be shown again."""
    from forewarn.casework.admin.users import issue_token

    click.echo(issue_token(_desk(), label, days, name))


@user.command()
@format_option
def tokens(form: str) -> None:
    """List the API tokens."""
    import polars as pl

    from forewarn.casework.admin.users import list_tokens

    columns = ["id", "owner", "label", "expires", "status"]
    rows = [[getattr(one, column) for column in columns] for one in list_tokens(_desk())]
    show(pl.DataFrame(rows, schema=columns, orient="row"), form)


@user.command()
@click.argument("token_id", metavar="ID")
def revoke(token_id: str) -> None:
    """Revoke an API token."""
    from forewarn.casework.admin.users import revoke_token

    revoke_token(_desk(), token_id)
    click.echo(f"Revoked {token_id}.", err=True)


COMMANDS = [user]
