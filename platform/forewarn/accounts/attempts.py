"""Limits on guessing a password or a code. The count is in the SQL store, so every process of the pages shares it."""

import hmac
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from forewarn.accounts.store import SqlStore
from forewarn.accounts.tables import failures
from forewarn.errors import TooManyTriesError

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
# The most failures that each span of time may hold. No span is longer than an hour.
Limit = Mapping[timedelta, int]


@contextmanager
def attempt(store: SqlStore, key: str, limits: Mapping[str, Limit]) -> Iterator[None]:
    """Refuse if one of the named counts is at its limit. Otherwise add to each, unless the block ends without error.

    The attempt counts from its start, so that guesses sent side by side cannot pass the limit together.
    """
    this, now = secrets.token_hex(8), datetime.now(UTC)
    # What was typed as a name may be a password, so the counts' names are stored under a keyed hash.
    counts = {hmac.new(key.encode(), ascii(name).encode(), "sha256").hexdigest(): limits[name] for name in limits}
    with store.writing() as sql:
        sql.execute(failures.delete().where(failures.c.at <= now - HOUR))
        for counter, limit in counts.items():
            times = sql.scalars(sa.select(failures.c.at).where(failures.c.counter == counter)).all()
            if any(sum(at > now - span for at in times) >= most for span, most in limit.items()):
                raise TooManyTriesError("Too many tries have failed. Wait a minute, or an hour if this goes on.")
        sql.execute(failures.insert(), [{"counter": counter, "attempt": this, "at": now} for counter in counts])
    yield
    with store.writing() as sql:
        sql.execute(failures.delete().where(failures.c.attempt == this))
