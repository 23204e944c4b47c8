"""Free-form Cypher, and the queries that are shipped, saved or shared."""

import re
from collections.abc import Mapping
from dataclasses import replace
from importlib.resources import files
from typing import Any

from forewarn.accounts.tables import saved_queries
from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.analysis.query_header import Query
from forewarn.errors import InputError, NotFoundError, suggest
from forewarn.graph import gate
from forewarn.graph.answers import Answer
from forewarn.graph.client import cypher

__all__ = ["Answer", "Query", "delete_query", "find_query", "list_queries", "list_shipped", "run_query", "save_query"]

_NAME = re.compile(r"\w[\w ,.?-]{0,79}")
_QUOTED = re.compile(r"'([^']*)'|\"([^\"]*)\"")


@use_case("queries.run_query", Role.VIEWER, "query", noting="text parameters")
def run_query(desk: Desk, text: str, parameters: Mapping[str, Any] | None = None, rows: int | None = None) -> Answer:
    """Run Cypher, or the query of that name, through the gate. `rows` can lower the limit on rows.

    A shipped query shows only whom the asker may see, so it needs no grant.
    """
    shipped = _called(text.strip(), _shipped())
    if not shipped:
        desk.require(Role.CYPHER)
    query = shipped or _named(desk, text.strip())
    if query and query.owner:
        desk.note(query.text)
    query = query or Query("", text)
    arguments = query.arguments(parameters or {})
    limits = gate.Limits.of(desk.settings)
    limits = replace(limits, rows=min(rows or limits.rows, limits.rows))
    plain, sight = desk.graph.prepared(f"analyst/{shipped.name}") if shipped else (query.text, {})
    answer = gate.ask(desk.settings, plain, arguments | sight, limits)

    asked = {"".join(quoted) for quoted in _QUOTED.findall(f"{query.text} {arguments}")}
    named = desk.graph.whole.row("gate/named", texts=list(answer.texts | asked))["ids"]
    desk.concerning(named, shown=False)
    if answer.truncated:
        answer.warnings.append(f"Only the first {limits.rows:,} rows are shown.")
    guessed = arguments.keys() - {parameter.name for parameter in query.parameters}
    if not answer.rows:
        answer.warnings += [
            f"${name} was read as a number. Ids are text: for an id, put it in double quotes."
            for name in sorted(guessed)
            if type(arguments[name]) is int
        ]
    return answer


@use_case("queries.list_shipped", Role.VIEWER, "poll")
def list_shipped(desk: Desk) -> list[Query]:
    return _shipped()


@use_case("queries.list_queries", Role.CYPHER, "view")
def list_queries(desk: Desk) -> list[Query]:
    """The shipped queries, then one's own, then those that others share."""
    return _visible(desk)


@use_case("queries.find_query", Role.CYPHER, "view")
def find_query(desk: Desk, name: str, owner: str | None = None) -> Query:
    for query in _visible(desk):
        if (query.name, query.owner) == (name, owner):
            return query
    raise NotFoundError(f"There is no query '{name}' that you may open.")


@use_case("queries.save_query", Role.CYPHER, "change", noting="name shared")
def save_query(desk: Desk, name: str, text: str, shared: bool = False, seen: str | None = None) -> Query:
    """Save a query, over any of one's own with that name."""
    query = Query(name.strip(), text, desk.actor.name, shared)
    if not _NAME.fullmatch(query.name):
        raise InputError("A query's name has up to 80 letters, digits, spaces and , . ? - _")
    if query.name in {shipped.name for shipped in _shipped()}:
        raise InputError(f"'{query.name}' is the name of a shipped query. Choose another.")
    if not text.strip() or len(text) > gate.LONGEST_QUERY or "\0" in text:
        raise InputError(f"A query is text of 1 to {gate.LONGEST_QUERY:,} characters.")
    with desk.store.writing() as sql:
        for old in sql.execute(saved_queries.select().filter_by(owner=query.owner, name=query.name)).all():
            stale.refuse_if_changed(seen, stale.stamp(old.name, old.text), f"Your query '{old.name}' is:\n{old.text}")
        sql.execute(saved_queries.delete().filter_by(owner=query.owner, name=query.name))
        sql.execute(saved_queries.insert().values(vars(query)))
    return query


@use_case("queries.delete_query", Role.CYPHER, "change", noting="name")
def delete_query(desk: Desk, name: str) -> None:
    with desk.store.writing() as sql:
        if not sql.execute(saved_queries.delete().filter_by(owner=desk.actor.name, name=name)).rowcount:
            raise NotFoundError(f"You have saved no query '{name}'.")


def _shipped() -> list[Query]:
    folder = files("forewarn_cypher") / "analyst"
    found = [file for file in folder.iterdir() if file.name.endswith(".cypher")] if folder.is_dir() else []
    return [Query(name, cypher(f"analyst/{name}")) for name in sorted(f.name.removesuffix(".cypher") for f in found)]


def _visible(desk: Desk) -> list[Query]:
    own = saved_queries.c.owner == desk.actor.name
    select = saved_queries.select().where(own | saved_queries.c.shared).order_by(~own, saved_queries.c.name)
    with desk.store.reading() as sql:
        return _shipped() + [Query(**row._asdict()) for row in sql.execute(select)]


def _called(text: str, known: list[Query]) -> Query | None:
    wanted = text.removesuffix(".cypher").replace("-", "_")
    return next((query for query in known if query.name.replace("-", "_") == wanted), None)


def _named(desk: Desk, text: str) -> Query | None:
    """The query of this name, in which - and _ are alike. No Cypher is a single word."""
    if not text:
        raise InputError("Give a query, or the name of one.")
    if not _NAME.fullmatch(text):
        return None
    # Not those that others share: a colleague could name theirs "RETURN 1".
    known = [query for query in _visible(desk) if query.owner in (None, desk.actor.name)]
    if query := _called(text, known):
        return query
    if " " not in text:
        raise NotFoundError(f"There is no query named '{text}'. {suggest(text, [one.name for one in known])}")
    return None
