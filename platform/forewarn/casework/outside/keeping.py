"""What the write path needs of outside parties: the authority to keep them, their pseudonyms, and their upkeep."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import polars as pl

from forewarn.accounts.parties import Parties
from forewarn.casework.access import Desk
from forewarn.errors import InputError
from forewarn.graph.client import Reader
from forewarn.graph.lease import Lease
from forewarn.graph.store import read_store
from forewarn.intake.check.sheets import Checked
from forewarn.intake.report import counted
from forewarn.ledger import observations
from forewarn.ledger.outside import contacts, settling

_SETTLED = {
    "adopted": "The new holder of the identifier took over {} kept under a pseudonym.",
    "returned": "Nobody holds the identifier of {} any more, so that is an outside party's again.",
    "orphaned": "Deleted {} kept under a pseudonym, since neither end is on the list at that time any more.",
}


@dataclass(frozen=True)
class Permission:
    """A supervisor's decision that outside contacts may be kept."""

    authority: str
    keep: timedelta  # from each import
    by: str
    since: datetime


def permission_in(reader: Reader) -> Permission | None:
    for row in reader.rows("outside/policy"):
        since = datetime.fromtimestamp(row["since"] / 1000, UTC)
        return Permission(row["authority"], timedelta(seconds=row["seconds"]), row["by"], since)
    return None


def require_permission(desk: Desk) -> Permission:
    if permission := permission_in(desk.graph):
        return permission
    where = "under Outside parties" if desk.actor.door == "web" else "with `forewarn outside enable`"
    raise InputError(
        "Nothing was stored: contacts with people who are not on the list may be kept only once a supervisor has "
        f"allowed it, {where}. Until then they can be dropped, and are only counted."
    )


def parties_of(desk: Desk) -> Parties:
    return Parties(desk.store, desk.settings.require("AUDIT_KEY"))


def arrivals(desk: Desk, lease: Lease, checked: Checked) -> contacts.Arrivals:
    """A sheet's outside contacts, from here on with pseudonyms in place of the strangers."""
    found = contacts.Arrivals()
    if checked.sheet.options.unlisted == "keep":
        permission = require_permission(desk)
        found.authority, found.expires = permission.authority, datetime.now(UTC) + permission.keep
    if checked.unlisted.rows.rows:
        lease.run("outside/touch", people=[])  # should the import fail, its identifiers go again
    calendar, parties = read_store(desk.graph).model.calendar, parties_of(desk)
    for records in checked.unlisted.rows:
        pseudonyms = parties.add(records["stranger"].drop_nulls().unique())
        party = records["stranger"].replace_strict(pseudonyms, default=None, return_dtype=pl.String)
        rows = contacts.of_observations(observations.from_records("contacts", records).with_columns(party=party))
        found.include(rows, calendar)
    return found


def settle(desk: Desk, lease: Lease) -> list[str]:
    """Returns what whoever changed the register should know."""
    counts = settling.settle(lease, parties_of(desk))
    return [text.format(counted(counts[name], "contact")) for name, text in _SETTLED.items() if counts[name]]
