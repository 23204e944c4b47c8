"""The SQL store: SQLite in the home, or the server that FOREWARN_SQL_URL names."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from forewarn.accounts.tables import metadata
from forewarn.errors import ForewarnError, ServiceError
from forewarn.settings import Settings

FILE = "accounts.sqlite"
REVISION = "0006"
WRITE_LOCK = 0x466F7265
WAIT_SECONDS = 60
# The columns that can quote a person.
_PERSONAL = {"audit_entries": ["note"], "saved_queries": ["name", "text"]}


class SqlStore:
    def __init__(self, url: sa.URL) -> None:
        self.url = url
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self._engine = _sqlite(url) if self.is_sqlite else _postgresql(url)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except sa.exc.DBAPIError as error:
            raise ServiceError(
                f"The accounts and audit store at {self.url} failed: {error.orig}. Nothing is done or shown "
                "without it. Check its server, its permissions and the free disk space."
            ) from error

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that excludes every other writer, in any process, so that the chain cannot fork."""
        with self.reading() as connection, connection.begin():
            connection.exec_driver_sql(
                "BEGIN IMMEDIATE" if self.is_sqlite else f"SELECT pg_advisory_xact_lock({WRITE_LOCK})"
            )
            yield connection

    def migrate(self) -> None:
        """Bring the tables up to date. A store from a newer version is refused, untouched."""
        with self.reading() as connection:
            found = _revision(connection)
        if found > REVISION:
            raise ForewarnError(f"The store at {self.url} comes from a newer Forewarn. Upgrade Forewarn.")
        if found < REVISION:
            from alembic import command, config  # Slow to import, and seldom needed.

            with self.writing() as connection:
                options = config.Config(attributes={"connection": connection})
                options.set_main_option("script_location", "forewarn.accounts:migrations")
                command.upgrade(options, REVISION)

    def empty(self) -> None:
        """Delete every row, the trail included. For a test's own store."""
        with self.writing() as connection:
            for table in reversed(metadata.sorted_tables):
                connection.execute(table.delete())

    def compact(self) -> None:
        """Rewrite the files, so that deleted text is gone from the disk too."""
        with self.reading() as connection:
            run = connection.execution_options(isolation_level="AUTOCOMMIT").exec_driver_sql
            if self.is_sqlite:
                run("VACUUM")
                return
            for table, columns in _PERSONAL.items():
                # The planner's statistics quote a column's values. Setting its type is the one way in which its
                # owner can drop them, even if no row is left.
                changes = (f"ALTER {name} TYPE text, ALTER {name} SET STATISTICS 0" for name in columns)
                run(f"ALTER TABLE {table} {', '.join(changes)}")
            run("VACUUM FULL audit_entries, outside_parties, saved_queries, pg_statistic")


def _revision(connection: sa.Connection) -> str:
    if not sa.inspect(connection).has_table("alembic_version"):
        return ""
    return connection.scalar(sa.text("SELECT version_num FROM alembic_version")) or ""


def _sqlite(url: sa.URL) -> sa.Engine:
    file = Path(url.database or "")
    if not file.exists():
        try:
            file.touch(mode=0o600)
        except OSError as error:
            raise ServiceError(f"Cannot create {file}: {error.strerror}. Run `forewarn up`.") from error
    # No pool and no write-ahead log: the store is one file, which a restore can replace.
    engine = sa.create_engine(url, poolclass=sa.NullPool, connect_args={"timeout": WAIT_SECONDS}, hide_parameters=True)

    @sa.event.listens_for(engine, "connect")
    def prepare(connection: Any, _: Any) -> None:
        connection.isolation_level = None
        connection.executescript("PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON")

    return engine


def _postgresql(url: sa.URL) -> sa.Engine:
    try:
        return sa.create_engine(url, pool_pre_ping=True, connect_args={"connect_timeout": 5}, hide_parameters=True)
    except ImportError as error:
        raise ServiceError("PostgreSQL needs its driver: pip install 'forewarn[postgres]'.") from error


@cache
def _connect(address: str | sa.URL) -> SqlStore:
    try:
        url = sa.make_url(address)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("sqlite", "postgresql") or not url.database:
        raise ServiceError(
            "FOREWARN_SQL_URL must look like postgresql://user:password@host/database or sqlite:////path."
        )
    store = SqlStore(url)
    store.migrate()
    return store


def connect(settings: Settings) -> SqlStore:
    """The process's one store for these settings, migrated on first use."""
    return _connect(settings.get("SQL_URL") or sa.URL.create("sqlite", database=str(settings.home / FILE)))
