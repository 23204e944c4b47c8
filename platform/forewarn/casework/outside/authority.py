"""Whether outside contacts may be kept and for how long, and who may learn or erase whose they are."""

from datetime import timedelta

from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts import recording
from forewarn.casework.facts.write_path import WAIT, Outcome, changing
from forewarn.casework.outside import finding
from forewarn.casework.outside.keeping import Permission, parties_of, permission_in
from forewarn.casework.privacy import scrub
from forewarn.casework.privacy.mentions import Mentions
from forewarn.casework.privacy.scrub import People, Removal
from forewarn.errors import InputError, NotFoundError
from forewarn.ledger.outside import settling

LONGEST = timedelta(days=36_500)


@use_case("outside.permission", (Role.VIEWER, Role.AUDITOR), "poll")
def permission(desk: Desk) -> Permission | None:
    return permission_in(desk.graph)


@use_case("outside.enable", Role.SUPERVISOR, "change", noting="authority keep")
def enable(desk: Desk, authority: str, keep: timedelta, wait: float = WAIT, seen: str | None = None) -> None:
    """A shorter period holds for what is kept already too. A longer one does not."""
    if not authority.strip():
        raise InputError("Give the authority under which outside contacts are kept.")
    if not timedelta(seconds=1) <= keep <= LONGEST:
        raise InputError(f"Give a period above 0 and up to {LONGEST.days:,} days, such as 90 days.")
    desk.require_whole_case()
    desk.require_whole_case()
    seconds = int(keep.total_seconds())
    with changing(desk, "a change of authority", wait) as lease:
        now = permission_in(desk.graph)
        told = f"{now.by} has allowed {now.keep.days} days, under: {now.authority}" if now else "Keeping has stopped."
        stale.refuse_if_changed(seen, stale.stamp(now), told)
        lease.run("outside/shorten", seconds=seconds)
        lease.run("outside/enable", authority=authority.strip(), seconds=seconds, by=desk.actor.name)


@use_case("outside.disable", Role.SUPERVISOR, "change", noting="delete")
def disable(desk: Desk, delete: bool = False, wait: float = WAIT) -> None:
    """What is kept already stays until it expires or, with `delete`, expires now."""
    desk.require_whole_case()
    desk.require_whole_case()
    with changing(desk, "a change of authority", wait) as lease:
        lease.run("outside/disable")
        if delete:
            lease.run("outside/shorten", seconds=0)


@use_case("outside.expire", Role.SUPERVISOR, "change")
def expire(desk: Desk, wait: float = WAIT) -> None:
    """Every change of facts does this too."""
    with changing(desk, "the expiry of outside contacts", wait):
        pass


def on_schedule(desk: Desk) -> None:
    if settling.is_due(desk.graph):
        expire(desk, wait=0)


@use_case("outside.reveal", Role.SUPERVISOR, "query")
def reveal(desk: Desk, party: str, reason: str) -> str:
    """The identifier behind a pseudonym. The trail gets the pseudonym and the reason, never the identifier."""
    _require_reason(reason)
    party, identifier = _identified(desk, party)
    desk.note(f"party: {party}; reason: {Mentions([identifier]).blank(reason)}")
    return identifier


@use_case("outside.give", Role.SUPERVISOR, "change", about="suspect")
def give(desk: Desk, party: str, suspect: str, reason: str, since: str | None = None, wait: float = WAIT) -> Outcome:
    """Records a party's identifier as a suspect's, which also reveals it. Undoing that import takes it back."""
    identifier = reveal(desk, party, reason)
    desk.log("begun")
    return recording.record(desk, "identifiers", {"suspect": suspect, "identifier": identifier, "from": since}, wait)


@use_case("outside.erase", Role.SUPERVISOR, "change")
def erase(desk: Desk, named: str, reason: str, wait: float = WAIT) -> Removal:
    """By identifier or pseudonym. Of each contact there remains only that the suspect had one."""
    _require_reason(reason)
    with changing(desk, "an erasure", wait) as lease:
        party, identifier = _identified(desk, named, by_identifier=True)
        person = People([], [], [identifier])
        desk.note(f"party: {party}; reason: {person.possible().blank(reason)}")
        removal = scrub.remove(desk, lease, person)
    desk.store.compact()
    return removal


def _require_reason(reason: str) -> None:
    if not reason.strip():
        raise InputError("Give a reason. It goes into the audit trail.")


def _identified(desk: Desk, named: str, by_identifier: bool = False) -> tuple[str, str]:
    for found in finding.matching(desk, named, with_restricted=by_identifier):
        if identifier := parties_of(desk).identifier(found.party):
            return found.party, identifier
    raise NotFoundError(finding.NO_PARTY)
