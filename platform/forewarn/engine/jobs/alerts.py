"""Raises the alerts of a run's slices, and judges again those whose slices it has replayed."""

import json
from collections.abc import Callable
from functools import cache
from uuid import uuid4

import polars as pl

from forewarn.engine.jobs.alert_rules import Readers
from forewarn.engine.jobs.dismissals import MEMORY, first_news, seen_at
from forewarn.engine.jobs.feeds import Feeds
from forewarn.engine.replay import provenance
from forewarn.engine.replay.caveats import WITHOUT_IT
from forewarn.engine.replay.history import History
from forewarn.engine.work import Work
from forewarn.graph import marks
from forewarn.graph.client import Graph, Row, Transaction
from forewarn.graph.store import read_store
from forewarn.model.alerts.episodes import Episode, Episodes, Seen
from forewarn.model.calendar import epoch_ms
from forewarn.model.cells.groups import Members
from forewarn.model.suspects.support import recent, sole_source

# `ended` of an episode that is still running, so that the index can find it.
RUNNING = 2**62
OBSERVATIONS_KEPT = 100


def review(work: Work) -> Callable[[Transaction], None]:
    """Works out what becomes of the alerts, and returns the writing of it, for the transaction that publishes."""
    graph, store = work.graph, work.store
    history, model = History(graph, store), store.model
    first = max(min([store.slice + 1, *marks.pending(graph).values()]), store.horizon + 1)
    if first > work.target:
        return lambda _: None
    rows = graph.rows("alerts/episodes", since=first - MEMORY, restricted=history.facts.restricted)
    # After a change of calendar an old alert's slice is another stretch of time, and cannot be judged again.
    stored = {_episode(row): row for row in rows if row["ends"] in (None, epoch_ms(model.calendar.ends(row["slice"])))}
    feeds = Feeds(work, first, [row["slice"] for row in stored.values() if row["kind"] == "feed"])
    readers = Readers(work, history, first, feeds)

    @cache
    def news_from(members: Members, seen: Seen) -> int | None:
        return first_news(graph, model, members, seen, work.target)

    def news(members: Members, seen: Seen, number: int) -> bool:
        return (news_from(members, seen) or RUNNING) <= number

    raised: list[tuple[str, Episode]] = []
    judged = set()
    for name, rule in model.alerts.items():
        if not rule.enabled:
            continue
        own = [one for one, row in stored.items() if row["rule"] in (name, None) and row["kind"] == rule.kind]
        episodes = Episodes(name, own, first, news if rule.kind in ("cell", "suspect") else None)
        readings = readers.read(rule)
        for number in range(first, work.target + 1):
            episodes.step(number, readings[number])
        judged.update(own)
        raised += [(name, episode) for episode in episodes.raised]
    if store.version != store.published_version:
        # A new model is no reason to ring for every episode that is long over.
        raised = [(name, one) for name, one in raised if one.ended is None or one.ended >= store.slice]

    outcomes = {stored[one]["id"]: (RUNNING if one.ended is None else one.ended, one.undermined) for one in judged}
    changed = []
    for row in rows:
        ended, undermined = outcomes.get(row["id"], (min(row["ended"], store.slice), row["undermined"]))
        if row["rule"] and (ended, undermined) != (row["ended"], row["undermined"]):
            changed.append({"id": row["id"], "ended": ended, "undermined": undermined})
    new = _frozen(work, history, raised)

    def write(tx: Transaction) -> None:
        feeds.write(tx)
        tx.run("alerts/set_episodes", alerts=changed)
        tx.run("alerts/add", alerts=new)

    return write


def raise_file_alert(graph: Graph, file: str, summary: str) -> str:
    """Tells the analysts that a dropped file's records are missing. `summary` must quote nothing about a person."""
    store = read_store(graph)
    alert: Row = {
        "id": f"a{store.slice}-{uuid4().hex[:8]}",
        **dict.fromkeys(("rule", "watch"), "refused_file"),
        **dict.fromkeys(("slice", "ended"), store.slice),
        "kind": "file",
        "members": [],
        "file": file,
        "summary": summary,
        "version": store.version,
    }
    graph.run("alerts/add", alerts=[alert])
    return str(alert["id"])


def _episode(row: Row) -> Episode:
    seen = seen_at(row) if row["dismissed"] else None
    ended = None if row["ended"] == RUNNING else row["ended"]
    return Episode(row["id"], row["subject"], tuple(row["members"]), row["slice"], ended, row["undermined"], seen)


def _frozen(work: Work, history: History, raised: list[tuple[str, Episode]]) -> list[Row]:
    """New alerts, each with the evidence as it stands."""
    if not raised:
        return []
    model, window = work.store.model, recent(work.store.model)
    people = [{"slice": episode.slice, "ids": episode.members} for _, episode in raised]
    threats = {(row["slice"], row["id"]): row["threat"] for row in work.graph.rows("alerts/threats_of", people=people)}
    ids = list({member for _, episode in raised for member in episode.members})
    first = min(episode.slice for _, episode in raised) - window + 1
    conduct = provenance.activities_of(work.graph, ids, first, work.target)
    coverage = history.facts.coverage(model.observables, max(first, 1), work.target, ids)

    alerts = []
    for name, episode in raised:
        rule, reading, number = model.alerts[name], episode.reading, episode.slice
        assert reading is not None
        theirs = conduct.filter(pl.col("suspect").is_in(list(episode.members)))
        seen = theirs.filter(pl.col("slice").is_between(number - window + 1, number))
        seen = seen.sort("at", "number", descending=True).head(OBSERVATIONS_KEPT)
        summary = reading.summary
        evidence: Row = {
            "scores": {},
            "ties": [],
            "threats": {one: threats.get((number, one)) for one in episode.members},
            "observations": [row | {"at": row["at"].isoformat()} for row in seen.to_dicts()],
        }
        reported = provenance.reported(theirs, coverage)
        if rule.kind in ("cell", "suspect") and (source := sole_source(model, reported, number - window + 1, number)):
            # Named in the evidence alone, where an erasure finds it.
            evidence["rests_on"] = {"source": source}
            summary += f" This score rests on one source, {WITHOUT_IT}."
        alerts.append(
            {
                **{key: getattr(episode, key) for key in ("id", "subject", "members", "slice", "returns")},
                "ended": RUNNING if episode.ended is None else episode.ended,
                "ends": epoch_ms(model.calendar.ends(number)),
                "rule": name,
                "watch": rule.watch,
                "kind": rule.kind,
                "value": reading.value,
                "summary": summary,
                "evidence": json.dumps(evidence | reading.evidence, ensure_ascii=False),
                "version": work.store.version,
            }
        )
    return alerts
