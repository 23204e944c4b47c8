"""Whose an alert is."""

from forewarn.accounts import users
from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.decisions import alerts
from forewarn.casework.decisions.alerts import Alert
from forewarn.casework.handover import notes
from forewarn.errors import InputError, suggest
from forewarn.graph.client import Transaction


@use_case("assignment.analysts", Role.ANALYST, "poll")
def analysts(desk: Desk) -> list[str]:
    """The accounts that can decide on alerts."""
    return [user.name for user in users.everyone(desk.store) if user.active and user.at("web").holds(Role.ANALYST)]


@use_case("assignment.assign", Role.ANALYST, "change", noting="alert assignee")
def assign(desk: Desk, alert: str, assignee: str | None, note: str = "", seen: str | None = None) -> Alert:
    """To an analyst who sees it, or with None to nobody. For `seen`, see casework/stale.py."""
    alerts.get(desk, alert)
    name = _fit_for(desk, alert, assignee) if assignee else None
    note = notes.checked(note) if note.strip() else ""

    def write(tx: Transaction) -> None:
        now = tx.row("alerts/lock_assignee", id=alert)["assignee"]
        if now != name:
            stale.refuse_if_changed(seen, stamp(now), f"It is now assigned to {now or 'nobody'}.")
            tx.run("alerts/assign", id=alert, assignee=name, by=desk.actor.name)

    desk.graph.write(write)
    if note:
        notes.add(desk, "alert", alert, note)
    return alerts.get(desk, alert)


def stamp(assignee: str | None) -> str:
    return stale.stamp(assignee)


def _fit_for(desk: Desk, alert: str, name: str) -> str:
    able = analysts(desk)
    if users.folded(name) not in able:
        raise InputError(f"'{name}' is no analyst with an active account. {suggest(name, able)}")
    user = users.get(desk.store, name)
    if not Desk(user.at("web"), desk.settings).graph.rows("alerts/one", id=alert):
        raise InputError(f"{user.name} cannot see this alert, since it reaches beyond their operations.")
    return user.name
