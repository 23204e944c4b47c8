"""Runs the queries of cypher/ by name. Values always travel as parameters."""

import logging
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import copy
from functools import cache
from importlib.resources import files
from itertools import chain
from typing import Any, Self, TypeVar

import neo4j
import polars as pl
from neo4j.exceptions import AuthError, DriverError, Neo4jError

from forewarn.errors import ServiceError
from forewarn.graph.sight import Sight, Visibility, has_conditions
from forewarn.settings import Settings
from forewarn.source_references import References, marking

T = TypeVar("T")
Row = dict[str, Any]
Columns = Mapping[str, Any]

# With no handler at all, Python would print the driver's every retry before a command's own message.
logging.getLogger("neo4j").addHandler(logging.NullHandler())

DATABASE = "neo4j"
RETRY_SECONDS = 5
BRIEF_SECONDS = 10
# Their answers do not depend on who asks, and no caller changes them.
ASKED_BY_ALL = ("store/read", "sight/read", "feeds/silences", "facts/hidden", "imports/unfinished")
_ENDED = re.compile(r"\.(TransactionTimedOut\w*|LockClientStopped|Terminated)$")


class TimedOutError(ServiceError):
    """The server ended a transaction that had stalled, or had waited too long for a lock."""


def cypher(name: str) -> str:
    """The query cypher/<name>.cypher as plain Cypher, for someone who has all operations."""
    return Visibility().apply(_source(name))[0]


@cache
def _source(name: str) -> str:
    return files("forewarn_cypher").joinpath(f"{name}.cypher").read_text(encoding="utf-8")


def as_lists(frame: pl.DataFrame) -> dict[str, list[Any]]:
    """A frame as one list a column, which Bolt carries far faster than rows. Times become epoch milliseconds."""
    plain = frame.with_columns(pl.selectors.datetime().dt.epoch("ms"))
    return {column.name: column.to_list() for column in plain}


def as_frame(query: str, row: Row, schema: Columns) -> pl.DataFrame:
    """The reverse of `as_lists`. A value of the wrong type is refused, since a null in its place would go unseen."""
    columns = []
    for name, kind in schema.items():
        try:
            columns.append(_as_series(row[name], kind).alias(name))
        except (TypeError, ValueError, OverflowError):
            # The cause is left off, since it quotes the value, which may name a person.
            raise ServiceError(
                f"The graph holds a value that is not {kind} in '{name}' of the query {query}. "
                "If it was written by hand, mend it; otherwise restore a backup."
            ) from None
    return pl.DataFrame(columns)


def _as_series(values: list[Any], kind: Any) -> pl.Series:
    if kind == pl.List and values:
        # Polars builds a series of each inner list, which takes twenty times as long as cutting up one.
        flat = pl.Series(list(chain.from_iterable(values)), dtype=kind.inner)
        length = pl.lit(pl.Series(list(map(len, values))))
        return pl.select(pl.lit(flat.implode()).list.slice(length.cum_sum() - length, length)).to_series()
    if values and isinstance(values[0], list):
        values = [boxed for (boxed,) in values]
    return pl.Series(values, dtype=pl.Int64 if kind == pl.Datetime else kind).cast(kind)


class _Unprinted(list[Any]):
    """The driver prints every parameter for its debug log, even when that is off. That costs more than sending it."""

    def __repr__(self) -> str:
        return f"<{len(self)} values>"


def _unprinted(parameters: Row) -> Row:
    return {
        key: _Unprinted(value) if isinstance(value, list) else _unprinted(value) if isinstance(value, dict) else value
        for key, value in parameters.items()
    }


class Reader(ABC):
    """Reading, the same inside a transaction and outside one. With no `sight`, only restriction hides anyone."""

    sight: Sight | None = None
    references: References | None = None  # to give in place of sources' names

    def seen_by(self, sight: Sight | None) -> Self:
        reader = copy(self)
        reader.sight = sight
        return reader

    def giving(self, references: References | None) -> Self:
        reader = copy(self)
        reader.references = references
        return reader

    @property
    def whole(self) -> Self:
        """For what must take in every operation, such as a score. Whoever shows its answer must filter that."""
        return self.seen_by(None)

    @property
    def whole_case(self) -> bool:
        """Whether no operation is closed to the asker."""
        return self._rule.whole_case

    def hidden_among(self, ids: Collection[str]) -> set[str]:
        known = self._rule.hidden_among(ids) if ids else set()
        return set(self.row("sight/hidden_among", ids=list(ids))["ids"]) if known is None else known

    def only_visible(self, frame: pl.DataFrame, people: Iterable[str]) -> pl.DataFrame:
        """The rows in which none of these columns names someone hidden."""
        columns = frame.select(people)
        if not columns.width or self._rule.hides_nobody:
            return frame
        hidden = list(self.hidden_among(pl.concat(columns).drop_nulls().unique().to_list()))
        return frame.filter(~pl.col(name).is_in(hidden).fill_null(False) for name in columns.columns)

    def prepared(self, name: str) -> tuple[str, Row]:
        """A query as plain Cypher for the asker, with the parameters that this adds."""
        text = marking(_source(name)) if self.references else _source(name)
        if has_conditions(text):
            return self._rule.apply(text)
        if self.sight:
            self.sight.admit(name, text)
        return text, {}

    @property
    def _rule(self) -> Visibility:
        return self.sight.rule(self.whole.row) if self.sight else Visibility()

    @abstractmethod
    def rows(self, name: str, /, **parameters: Any) -> list[Row]: ...

    def row(self, name: str, /, **parameters: Any) -> Row:
        """The result of a query that always returns one row."""
        (row,) = self.rows(name, **parameters)
        return row

    def columns(self, name: str, schema: Columns, /, **parameters: Any) -> pl.DataFrame:
        """The result of a query that ends in `RETURN collect(x) AS x, ...`, with times as epoch milliseconds.

        `collect` drops nulls, so a column that can hold one is boxed: `collect([x]) AS x`.
        """
        return as_frame(name, self.row(name, **parameters), schema)


class Transaction(Reader):
    def __init__(self, transaction: neo4j.ManagedTransaction | neo4j.Session, graph: Reader) -> None:
        self._transaction, self.sight, self.references = transaction, graph.sight, graph.references

    def rows(self, name: str, /, **parameters: Any) -> list[Row]:
        rows = [dict(record) for record in self._result(name, parameters)]
        if self.references and marking(_source(name)) != _source(name):
            return list(map(self.references.unmarked, rows))
        return rows

    def run(self, name: str, /, **parameters: Any) -> None:
        self._result(name, parameters).consume()

    def _result(self, name: str, parameters: Row) -> neo4j.Result:
        text, added = self.prepared(name)
        parameters = parameters | added
        return self._transaction.run(text, _unprinted(parameters))


class Graph(Reader):
    def __init__(self, uri: str, user: str, password: str) -> None:
        if not re.match(r"bolt(\+s|\+ssc)?://", uri):
            # neo4j:// would spread the queries over a cluster, whose members lag behind one another.
            raise ServiceError("FOREWARN_NEO4J_URI must name one server, as bolt://HOST:PORT or, for TLS, bolt+s://.")
        self.uri = uri
        self._answers: dict[str, list[Row]] | None = None
        self.driver = neo4j.GraphDatabase.driver(
            uri,
            auth=(user, password),
            connection_timeout=5,
            max_transaction_retry_time=RETRY_SECONDS,
            initial_retry_delay=0.1,
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )

    @contextmanager
    def session(self, **options: Any) -> Iterator[neo4j.Session]:
        """A driver session whose failures read as advice. For use inside this package only."""
        try:
            with self.driver.session(database=DATABASE, **options) as session:
                yield session
        except AuthError as error:
            raise ServiceError(
                f"Neo4j at {self.uri} refused the login. Check FOREWARN_NEO4J_USER and _PASSWORD."
            ) from error
        except (DriverError, OSError) as error:
            raise ServiceError(
                f"Neo4j at {self.uri} does not answer. Run `forewarn status`, then `forewarn up`."
            ) from error
        except Neo4jError as error:
            kind = TimedOutError if _ENDED.search(error.code or "") else ServiceError
            raise kind(f"Neo4j failed: {error.message} ({error.code})") from error

    def remembering(self, answers: dict[str, list[Row]] | None) -> Self:
        """For the use cases of one page, which then ask each query of ASKED_BY_ALL once, and agree on its answer."""
        graph = copy(self)
        graph._answers = answers
        return graph

    def rows(self, name: str, /, **parameters: Any) -> list[Row]:
        if self._answers is None or name not in ASKED_BY_ALL:
            return self._rows(name, parameters)
        if (key := f"{name} {parameters}") not in self._answers:
            self._answers[key] = self._rows(name, parameters)
        return self._answers[key]

    def _rows(self, name: str, parameters: Row) -> list[Row]:
        # A query that commits by itself takes one round trip, not three. Only the managed kind is retried.
        with self.session(default_access_mode=neo4j.READ_ACCESS) as session:
            try:
                return Transaction(session, self).rows(name, **parameters)
            except (DriverError, Neo4jError) as error:
                if not error.is_retryable():
                    raise
        return self.read(lambda tx: tx.rows(name, **parameters))

    def read(self, work: Callable[[Transaction], T]) -> T:
        with self.session() as session:
            return session.execute_read(lambda tx: work(Transaction(tx, self)))

    def write(self, work: Callable[[Transaction], T], metadata: Row | None = None, seconds: float | None = None) -> T:
        """One transaction, retried on a deadlock. Whatever changes facts or scores goes through a Lease."""
        with self.session() as session:
            unit = neo4j.unit_of_work(metadata, seconds)(lambda tx: work(Transaction(tx, self)))
            return session.execute_write(unit)

    def run(self, name: str, /, **parameters: Any) -> list[Row]:
        """One writing query as its own transaction."""
        return self.write(lambda tx: tx.rows(name, **parameters))

    def briefly(self, name: str, /, **parameters: Any) -> list[Row]:
        """The same for bookkeeping that others wait on. If this process stalls, the server soon frees its locks."""
        with suppress(TimedOutError):  # It may have waited behind one that stalled.
            return self.write(lambda tx: tx.rows(name, **parameters), seconds=BRIEF_SECONDS)
        return self.write(lambda tx: tx.rows(name, **parameters), seconds=BRIEF_SECONDS)


@cache
def _connect(uri: str, user: str, password: str) -> Graph:
    return Graph(uri, user, password)


def connect(settings: Settings) -> Graph:
    """The process's one driver for this server."""
    return _connect(
        settings.require("NEO4J_URI"), settings.get("NEO4J_USER", "neo4j"), settings.require("NEO4J_PASSWORD")
    )
