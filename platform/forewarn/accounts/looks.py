"""When each user last looked at the news, by the door that they used."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from forewarn.accounts.roles import Actor
from forewarn.accounts.store import SqlStore
from forewarn.accounts.tables import looks

# Looks that follow one another sooner are one visit, so that reloading a page does not clear its news.
VISIT = timedelta(minutes=30)


@dataclass(frozen=True)
class Mark:
    """How far the case had come. Before a user's first visit there is no time."""

    at: datetime | None
    slice: int


def look(store: SqlStore, actor: Actor, now: Mark) -> Mark:
    """Record a look at the case as it is `now`, and return the mark after which things are news."""
    own = {"name": actor.name, "door": actor.door}
    with store.writing() as sql:
        last = sql.execute(looks.select().filter_by(**own)).first()
        if last is None:
            since = Mark(None, now.slice - 1)
        elif datetime.now(UTC) - last.looked < VISIT:
            since = Mark(last.since_at, last.since_slice)
        else:
            since = Mark(last.shown_at, last.shown_slice)
        marks = {"since_at": since.at, "since_slice": since.slice, "shown_at": now.at, "shown_slice": now.slice}
        sql.execute(looks.delete().filter_by(**own))
        sql.execute(looks.insert().values(looked=datetime.now(UTC), **own, **marks))
    return since


def clear(store: SqlStore, actor: Actor) -> None:
    """What the last look showed is news no longer. What has happened since then still is."""
    own = looks.update().filter_by(name=actor.name, door=actor.door)
    with store.writing() as sql:
        sql.execute(own.values(since_at=looks.c.shown_at, since_slice=looks.c.shown_slice))
