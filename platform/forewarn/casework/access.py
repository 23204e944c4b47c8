"""The one way in: `use_case` checks the role and writes the audit entry, whichever door was used."""

import os
import pwd
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial, wraps
from inspect import BoundArguments, signature
from typing import Any, Concatenate, Literal, ParamSpec, TypeVar, cast

from forewarn.accounts import store
from forewarn.accounts.roles import Actor, Role
from forewarn.accounts.trail import HeldEntries, NewEntry, Trail
from forewarn.casework.source_names import SourceNames
from forewarn.errors import ForbiddenError, ForewarnError, Postponed, ServiceError
from forewarn.graph import client
from forewarn.graph.lease import Lease
from forewarn.graph.sight import Sight
from forewarn.settings import Settings
from forewarn.source_references import References

__all__ = ["ANYONE", "USE_CASES", "Actor", "Desk", "Role", "use_case"]

P = ParamSpec("P")
R = TypeVar("R")

# A poll shows no case data (progress, health), so only its refusal is logged.
Action = Literal["view", "search", "export", "query", "import", "change", "poll"]
CHANGES = ("import", "change")
LOGGED_BEFOREHAND = ("query", *CHANGES)

ANYONE = tuple(Role)
NOBODY = "(nobody)"
USE_CASES: dict[str, Callable[..., Any]] = {}


@dataclass
class _Call:
    """What the trail has yet to be told about one call of a use case."""

    name: str
    action: str
    suspects: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    shown: set[str] = field(default_factory=set)  # the suspects whom the answer names, as against the question
    sight: Sight | None = None
    shows_restricted: bool = False
    source_names: SourceNames | None = None


@dataclass(frozen=True)
class Asked:
    """A call of a use case, as it is stored when it has to wait."""

    use_case: str
    arguments: dict[str, Any]


@dataclass(frozen=True)
class Turn:
    """What a waiting change is made with: the lease of whoever makes it, and the time at which it was asked for."""

    lease: Lease
    asked: datetime


@dataclass(frozen=True)
class Desk:
    """Who is asking, and the stores that a use case works on."""

    actor: Actor
    settings: Settings
    _call: _Call | None = field(default=None, repr=False)
    asked: Asked | None = field(default=None, repr=False)  # the outermost change that is under way
    turn: Turn | None = field(default=None, repr=False)
    # These two are for a page that only looks, and that calls many use cases.
    held: HeldEntries | None = field(default=None, repr=False)
    answers: dict[str, list[client.Row]] | None = field(default=None, repr=False)

    @classmethod
    def local(cls, settings: Settings | None = None) -> "Desk":
        """Whoever can read the home's secrets, under their system name."""
        return cls(Actor(_system_name(), frozenset(Role), "cli"), settings or Settings.load())

    @classmethod
    def system(cls, settings: Settings | None = None) -> "Desk":
        return cls(Actor("(schedule)", frozenset(Role), "schedule"), settings or Settings.load())

    @classmethod
    def nobody(cls, settings: Settings, door: str = "web") -> "Desk":
        return cls(Actor(NOBODY, frozenset(), door), settings)

    @property
    def graph(self) -> client.Graph:
        """The graph as this actor sees it: without the restricted, and without other operations' suspects."""
        if (call := self._call) is None:
            return self._connected.seen_by(Sight(self.actor.operations))
        strict, in_turn = call.action not in CHANGES, self.turn is not None
        call.sight = call.sight or Sight(self.actor.operations, call.shows_restricted, strict, in_turn)
        return self._connected.seen_by(call.sight)

    @property
    def records(self) -> client.Graph:
        """The graph as this actor may change it. A supervisor knows who is restricted, and may keep their records."""
        sight = Sight(self.actor.operations, self.may(Role.SUPERVISOR), in_turn=self.turn is not None)
        return self._connected.seen_by(sight)

    @property
    def references(self) -> References:
        return References(self.settings.get("AUDIT_KEY"))  # Without the key nobody can log in, but a poll must work.

    @property
    def source_names(self) -> SourceNames:
        call, graph = self._current, partial(client.connect, self.settings)
        if call.source_names is None:
            call.source_names = SourceNames(graph, self.references, self.actor.name, self.may(Role.SOURCES))
        return call.source_names

    @property
    def store(self) -> store.SqlStore:
        return store.connect(self.settings)

    @property
    def trail(self) -> Trail:
        key = self.settings.require("AUDIT_KEY")
        return Trail(self.store, key)

    @property
    def now(self) -> datetime:
        """What a change means by now, however long it has waited."""
        return self.turn.asked if self.turn else datetime.now(UTC)

    @property
    def concerned(self) -> set[str]:
        return self._current.suspects

    def may(self, *roles: Role) -> bool:
        return any(map(self.actor.holds, roles))

    def require(self, *roles: Role) -> None:
        """Refuse unless the actor holds one of the roles."""
        if not self.may(*roles):
            if self.actor.name == NOBODY:
                raise ForbiddenError("Log in first.")
            if roles == (Role.CYPHER,) and Role.CYPHER in self.actor.roles and self.may(Role.VIEWER):
                raise ForbiddenError("Free-form Cypher shows the whole graph, so it takes all operations.")
            raise ForbiddenError(
                f"This needs the role {' or '.join(roles)}, which {self.actor.name} does not hold. "
                "An administrator can give it."
            )

    def require_whole_case(self) -> None:
        """Refuse what bears on every operation to someone who has only some."""
        if self.actor.operations is not None and not self.graph.whole_case:
            raise ForbiddenError("This bears on every operation, so it takes someone who has them all.")

    def concerning(self, suspects: str | Iterable[str], shown: bool = True) -> None:
        """Note the ids of the suspects whom the answer shows or the change touches, or who were only asked about."""
        ids = ({suspects} if isinstance(suspects, str) else set(suspects)) - {None}
        self._current.suspects |= ids
        if shown:
            self._current.shown |= ids

    def note(self, text: str) -> None:
        """Add free text to the entry. An erasure later blanks the person out of it."""
        self._current.notes.append(text)

    def log(self, outcome: str, may_hold: bool = False) -> None:
        """Write the entry as it stands. `use_case` does this by itself."""
        call, actor = self._current, self.actor
        entry = NewEntry(
            actor.name, actor.door, call.action, call.name, outcome, {*call.suspects}, "; ".join(call.notes)
        )
        if may_hold and self.held and self.held.open:
            self.held.entries.append(entry)
        else:
            self.trail.append(*(self.held.take() if self.held else ()), entry)

    def calling(self, name: str, action: str, shows_restricted: bool = False) -> "Desk":
        """This desk with a blank entry of its own, so that threads can share the original."""
        return replace(self, _call=_Call(name, action, shows_restricted=shows_restricted))

    @property
    def _connected(self) -> client.Graph:
        # A change may write back what it has read, so it reads the true names.
        names = self.may(Role.SOURCES) or (self._call is not None and self._call.action in CHANGES)
        return client.connect(self.settings).remembering(self.answers).giving(None if names else self.references)

    @property
    def _current(self) -> _Call:
        if self._call is None:
            raise RuntimeError("Only a use case has an audit entry.")
        return self._call


def use_case(
    name: str,
    role: Role | tuple[Role, ...],
    action: Action,
    *,
    about: str = "",
    noting: str = "",
    shows_restricted: bool = False,
) -> Callable[[Callable[Concatenate[Desk, P], R]], Callable[Concatenate[Desk, P], R]]:
    """Let in holders of the role (or of any of several), and log the call under `name`, which never changes.

    `about` names the parameters that hold suspect ids, and `noting` those to copy into the note, separated by
    spaces. They are known beforehand, so they also appear in a refusal and in the entry that precedes a change.
    An answer that concerns someone hidden is withheld. Only with `shows_restricted` may it concern the restricted.
    Sources' names are taken out of the answer for whoever lacks their grant.
    """
    roles = role if isinstance(role, tuple) else (role,)

    def decorate(work: Callable[Concatenate[Desk, P], R]) -> Callable[Concatenate[Desk, P], R]:
        parameters = signature(work)
        if unknown := set(f"{about} {noting}".split()) - set(parameters.parameters):
            raise TypeError(f"{name} has no parameter {unknown.pop()}.")

        @wraps(work)
        def guarded(caller: Desk, /, *args: P.args, **kwargs: P.kwargs) -> R:
            # A look taken on behalf of another use case belongs to that one's entry.
            nested = caller._call and caller._call.action != "poll" and action not in LOGGED_BEFOREHAND
            desk = caller if nested else caller.calling(name, action, shows_restricted)
            if action in CHANGES and not desk.asked:
                _, *arguments = parameters.bind(desk, *args, **kwargs).arguments.items()
                desk = replace(desk, asked=Asked(name, dict(arguments)))
            given = parameters.bind(desk, *args, **kwargs)
            _describe(desk, given.arguments, about, noting)
            if nested:
                desk.require(*roles)
                return work(desk, *args, **kwargs)
            try:
                desk.require(*roles)
            except ForbiddenError:
                desk.log("refused")
                raise
            if action in LOGGED_BEFOREHAND:
                desk.log("begun")
            answer = _attempt(desk, partial(_run, desk, work, given))
            if action == "poll":
                return answer
            if isinstance(answer, Generator):
                return cast(R, _stream(desk, answer))
            try:
                desk.log("done", may_hold=action not in LOGGED_BEFOREHAND)
            except ServiceError as error:
                if action in CHANGES:
                    raise ServiceError(f"The change was made, but the trail shows only its start. {error}") from error
                raise
            return answer

        USE_CASES[name] = guarded
        return guarded

    return decorate


def _describe(desk: Desk, arguments: dict[str, Any], about: str, noting: str) -> None:
    for name in about.split():
        desk.concerning(arguments.get(name) or (), shown=False)
    for name in noting.split():
        if arguments.get(name) not in (None, "", {}):
            desk.note(f"{name}: {arguments[name]}")


def _run(desk: Desk, work: Callable[..., R], given: BoundArguments) -> R:
    if desk._current.action in CHANGES:
        own, *_ = given.arguments
        given.arguments |= desk.source_names.resolved({key: one for key, one in given.arguments.items() if key != own})
    return work(*given.args, **given.kwargs)


def _withhold_if_hidden(desk: Desk) -> None:
    """The second guard, behind the queries' own conditions. It fires on a fault, or on a change made meanwhile."""
    call = desk._current
    shown, call.shown = call.shown, set()
    if shown and call.sight and call.action not in CHANGES and desk.graph.hidden_among(shown):
        raise ServiceError("This answer was withheld, since who may be seen changed while it was made. Ask again.")


def _attempt(desk: Desk, work: Callable[[], R]) -> R:
    # The error's text may quote a person, so only the outcome is kept.
    try:
        answer = work()
        _withhold_if_hidden(desk)
        return desk.source_names.hidden(answer)
    except ForbiddenError:
        desk.log("refused")
        raise
    except Postponed:
        desk.log("waiting")
        raise
    except Exception as error:
        if isinstance(error, ForewarnError):
            desk.source_names.hide_in_error(error)
        if desk._current.action != "poll":
            desk.log("failed")
        raise


def _stream(desk: Desk, parts: Generator[R, None, None]) -> Iterator[R]:
    """Hand on each part only once the trail holds every suspect named so far."""
    suspects, end = desk._current.suspects, object()
    logged: set[str] | None = None
    try:
        while True:
            part = _attempt(desk, lambda: next(parts, end))
            suspects -= logged or set()
            if logged is None or suspects:
                desk.log("done")
                logged = (logged or set()) | suspects
                suspects.clear()
            if part is end:
                return
            yield cast(R, part)
    finally:
        parts.close()


def _system_name() -> str:
    # Not $USER, which anyone can set.
    try:
        return pwd.getpwuid(os.getuid()).pw_name
    except KeyError:
        return f"uid {os.getuid()}"
