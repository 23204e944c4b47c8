"""What makes a row of each kind bad. With no model or no directory, the rules that need one are left out."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from hashlib import sha256

import polars as pl

from forewarn import operations
from forewarn.errors import InputError
from forewarn.intake.check import unlisted
from forewarn.intake.check.amounts import AmountConverter
from forewarn.intake.columns import PRIOR
from forewarn.intake.interpret.vocabulary import channel_for
from forewarn.intake.parse.people import Directory, canonical, tidied
from forewarn.intake.parse.values import Rows, spelled
from forewarn.model.coverage import EXPLAINED, STATUSES
from forewarn.model.records import KEYS, OBSERVATIONS, PEOPLE, SCHEMAS, TIME
from forewarn.model.spec import Model
from forewarn.model.spec.section import SUM_TOLERANCE

CLOCK_SKEW = timedelta(minutes=5)
# Neo4j's indexes take about 8,000 bytes, and a character can take four.
_LONGEST_ID = 200
_LONGEST = {"name": 500, "identifier": 500, "event": 500, "source": 500, "operations": 1000}


@dataclass(frozen=True)
class Context:
    model: Model | None
    directory: Directory | None
    region: str | None
    amounts: AmountConverter
    admits_unlisted: bool = False  # a contact with a stranger is no bad row


def apply(kind: str, rows: Rows, context: Context) -> None:
    for field in _LONGEST.keys() & SCHEMAS[kind].keys() & set(rows.frame.columns):
        too_long = pl.col(field).str.len_chars() > _LONGEST[field]
        rows.reject(too_long, field, f"longer than {_LONGEST[field]:,} characters. Shorten it.")
    if kind in OBSERVATIONS:
        _observations(kind, rows, context)
        return
    start, end = ("opened", "closed") if kind == "suspects" else ("from", "to")
    if end in rows.frame.columns:
        rows.reject(pl.col(end) <= pl.col(start), end, f"not after `{start}`. Check both.")
    if kind != "suspects":
        _people(kind, rows, context)
    _REGISTER[kind](rows, context)


def _people(kind: str, rows: Rows, context: Context) -> None:
    fields = PEOPLE[kind]
    if context.directory:
        times = rows.frame["time" if kind in OBSERVATIONS else "from"]
        for field in fields:
            found = context.directory.resolve(rows.frame[field], times, context.region)
            if context.admits_unlisted:
                unlisted.set_apart(rows, field, found["holders"])
            unknown = rows.frame[field].is_not_null() & ~found["known"]
            cause = "unknown person. Enrol them, or give a suspect this identifier."
            rows.reject(unknown, field, cause + " Unlisted people can also be dropped or kept." * (kind == "contacts"))
            rows.reject(found["holders"] > 1, field, "stands for two suspects. Mend the identifiers, or use an id.")
            rows.convert(field, found["suspect"], "nobody held this identifier at that time. Check its period.")
            rows.set(**{f"given_{field}": found["given"]})
    else:
        for field in fields:
            names = rows.frame[field].drop_nulls().unique()
            rows.set(**{field: pl.col(field).replace({name: tidied(name, context.region) for name in names})})
    if kind == "contacts":
        _as_events(rows)
    if len(fields) == 2:
        one, other = (rows.frame[f] if context.directory else _canonical(rows.frame[f], context) for f in fields)
        rows.reject(one == other, fields[1], "the same person at both ends (with oneself). Check both.")


def _as_events(rows: Rows) -> None:
    """The pairs that came from one row get one `event`, which is the same whenever that row is read."""
    if rows.frame["share"].is_null().all():
        return
    a, b = pl.col("a"), pl.col("b")
    # One person may be in a group under two of their addresses.
    again = ~pl.struct("line", low=pl.min_horizontal(a, b), high=pl.max_horizontal(a, b)).is_first_distinct()
    alone = (a == b) & a.ne_missing(b).any().over("line")
    rows.drop(a.is_not_null() & b.is_not_null() & pl.col("cause").is_null() & (alone | again))
    grouped = rows.frame.filter(pl.col("share").is_not_null(), pl.col("event").is_null()).group_by("line")
    events = {}
    for line, time, share, listed in grouped.agg(
        pl.first("time"), pl.first("share"), a.append(b).drop_nulls().unique().sort()
    ).iter_rows():
        # It draws on nobody who is not on the list, and on too few bits of the others to tell who they were.
        who = sha256("\n".join(listed).encode()).hexdigest()[:4]
        events[line] = sha256(f"{time} {share} {who}".encode()).hexdigest()[:12]
    named = pl.col("line").replace_strict(events, default=None, return_dtype=pl.String)
    rows.set(event=pl.col("event").fill_null(named))


def _canonical(names: pl.Series, context: Context) -> pl.Series:
    return names.replace({name: canonical(name, context.region) for name in names.drop_nulls().unique()})


def _observations(kind: str, rows: Rows, context: Context) -> None:
    stream, size = OBSERVATIONS[kind]
    model = context.model
    if model:
        start = model.calendar.start
        cause = f"before the model's start, {start:%Y-%m-%d %H:%M}. Check the time, or start the model earlier."
        rows.reject(pl.col("time") < start.astimezone(UTC), "time", cause)
    rows.reject(pl.col("time") > datetime.now(UTC) + CLOCK_SKEW, "time", "in the future. Check it, and its zone.")
    if kind == "contacts" and model:
        _usual_words(rows, model)
    rows.choose(stream, getattr(model, f"{stream}s", None), stream)
    if kind == "activities" and model and model.grades:
        unknown = [grade for grade in rows.frame["grade"].drop_nulls().unique() if model.grades.weight(grade) is None]
        cause = f"unknown grade. Use one of the model's ({model.grades.choices}), or add it to grades.weights."
        rows.reject(pl.col("grade").is_in(unknown), "grade", cause)
    if kind == "judgements":
        rows.reject(pl.col(size) == 0, size, "a likelihood ratio of 0 would mean certainty. Write more than 0.")
    else:
        context.amounts.convert(rows, stream)
    if kind == "contacts":
        rows.reject(~pl.col("share").is_between(0, 1, "right"), "share", "a share is above 0 and at most 1.")
    _people(kind, rows, context)


def _usual_words(rows: Rows, model: Model) -> None:
    """Voice is the model's calls, and SMS its texts."""
    words = [word for word in rows.frame["channel"].drop_nulls().unique().sort() if not spelled(word, model.channels)]
    names = {word: name for word in words if (name := channel_for(word, model.channels))}
    for word, name in names.items():
        rows.remark(f"took '{word}' as {name} in {{rows}}", pl.col("channel") == word)
    rows.set(channel=pl.col("channel").replace(names))


def _check_id(rows: Rows, field: str) -> None:
    odd = pl.col(field).str.contains(r"[;\p{Cc}]") | (pl.col(field).str.len_chars() > _LONGEST_ID)
    rows.reject(odd, field, f"an id has at most {_LONGEST_ID} characters, and no semicolon, tab or line break.")


def _profile(rows: Rows, model: Model | None) -> None:
    if model:
        rows.choose("profile", model.profiles, "profile")


def _suspects(rows: Rows, context: Context) -> None:
    _check_id(rows, "id")
    _profile(rows, context.model)
    _priors(rows, context.model)
    _operations(rows)
    if not context.directory:
        return
    _repeats("suspects", rows, "opened")
    held = context.directory.identifiers.filter(pl.col("identifier") != pl.col("suspect"))["identifier"]
    cause = "already stands for another suspect, as an identifier or through a merge. Use another id, or unmerge."
    rows.reject(pl.col("id").is_in(held.implode()), "id", cause)
    good = rows.good
    twice = overlaps(good, good, "id", "opened", "closed").filter(pl.col("opened") != pl.col("opened_right"))
    _reject_lines(rows, twice, "opened", "overlaps another spell of this suspect. Close one before the next opens.")
    stored = context.directory.suspects.join(good, on=KEYS["suspects"], how="anti")
    # Under the same authority, it is the stored spell with its start corrected.
    rival = (pl.col("authority") != pl.col("authority_right")) | (pl.len().over("line") > 1)
    clashes = overlaps(good, stored, "id", "opened", "closed").filter(rival)
    _reject_lines(rows, clashes, "opened", "overlaps a stored spell of this suspect. Close that one first.")


def _operations(rows: Rows) -> None:
    texts, tidy = rows.frame["operations"], {}
    for text in texts.drop_nulls().unique():
        try:
            if operations.ALL in operations.parse([text]):
                raise InputError(f"`{operations.ALL}` is no operation. Leave it blank for someone whom all may see.")
            tidy[text] = operations.joined([text])
        except InputError as error:
            rows.reject(texts == text, "operations", str(error))
    rows.set(operations=texts.replace_strict(tidy, default=None, return_dtype=pl.String))


def _priors(rows: Rows, model: Model | None) -> None:
    fields = [name for name in rows.frame.columns if name.startswith(PRIOR)]
    priors: list[str | None] = []
    strays = []
    for profile, *shares in rows.frame.select("profile", *fields).iter_rows():
        given = {name.removeprefix(PRIOR): p for name, p in zip(fields, shares, strict=True) if p}
        if model:
            states = model.profiles[profile or model.default_profile].states
            given = {spelled(name, states) or "": p for name, p in given.items()}
        strays.append("" in given)
        priors.append(json.dumps(given, sort_keys=True) if given else None)
    rows.set(prior=pl.Series(priors, dtype=pl.String))
    if fields:
        states_known = f" The model's states are {', '.join(model.states)}." if model else ""
        rows.reject(pl.Series(strays), "prior", f"names a state that the suspect's profile lacks.{states_known}")
        filled = pl.any_horizontal(pl.col(fields).is_not_null())
        off = (pl.sum_horizontal(fields) - 1).abs() > SUM_TOLERANCE
        rows.reject(filled & off, "prior", "the priors do not sum to 1. Mend them, or leave them all blank.")


def _identifiers(rows: Rows, context: Context) -> None:
    written = rows.frame["identifier"]
    cause = "this stands for a withheld or missing number, so they would get everyone's calls. Leave it out."
    rows.reject(pl.col("identifier").str.contains(unlisted.WITHHELD), "identifier", cause)
    cause = "this looks like a number that a spreadsheet has rounded. If it is exact, write it with a plus or a space."
    rows.reject(pl.col("identifier").str.contains(r"^[1-9]\d{5}0{5,}$"), "identifier", cause)
    rows.set(identifier=_canonical(written, context))
    directory = context.directory or Directory()
    others_id = written.is_in(directory.suspects["id"].implode()) & (written != rows.frame["suspect"])
    rows.reject(others_id, "identifier", "this is the id of another suspect. If they are one person, merge them.")
    good = rows.good.select("line", *SCHEMAS["identifiers"])
    stored = directory.identifiers.join(good, on=KEYS["identifiers"], how="anti", nulls_equal=True)
    shared = overlaps(good, pl.concat([good, stored], how="diagonal"), "identifier", "from", "to")
    cause = "two suspects hold this identifier at the same time. Give each a period, with `from` and `to`."
    _reject_lines(rows, shared.filter(pl.col("suspect") != pl.col("suspect_right")), "identifier", cause)


def _ties(rows: Rows, context: Context) -> None:
    for field, other in (("alpha", "beta"), ("beta", "alpha")):
        lone = pl.col(field).is_null() & pl.col(other).is_not_null()
        rows.reject(lone, field, "a tie's own prior needs both alpha and beta. Give both, or neither.")
    rows.reject(pl.col("beta") == 0, "beta", "beta must be above 0.")
    rows.reject(~pl.col("discount").is_between(0, 1, "right"), "discount", "a discount is above 0 and at most 1.")
    kinds = context.model.ties.kinds if context.model else None
    rows.choose("kind", kinds, "kind of tie, with no alpha and beta", unless=pl.col("alpha").is_not_null())
    if context.directory:
        _order(rows, "a", "b")
        _repeats("ties", rows, "b")


def _cells(rows: Rows, context: Context) -> None:
    _check_id(rows, "cell")
    _profile(rows, context.model)
    mixed = pl.col("profile").drop_nulls().n_unique().over("cell") > 1
    rows.reject(mixed, "profile", "the rows of this cell name different profiles. A cell has one.")
    if context.directory:
        rows.set(profile=pl.col("profile").max().over("cell"))


def _coverage(rows: Rows, context: Context) -> None:
    model = context.model
    rows.choose("stream", [*model.channels, *model.observables] if model else None, "channel or observable")
    statuses = rows.frame["status"].str.to_lowercase()
    rows.reject(~statuses.is_in(STATUSES), "status", "a status is `monitored` or `outage`, or `explained` or `quiet`.")
    rows.set(status=statuses)
    explained = pl.col("status") == EXPLAINED
    rows.reject(explained & pl.col("suspect").is_null(), "suspect", "an explanation is of one suspect. Name them.")
    rows.reject(explained & pl.col("reason").is_null(), "reason", "an explanation needs a reason. Say what it is.")
    paired = pl.col("other").is_not_null()
    rows.reject(paired & pl.col("suspect").is_null(), "suspect", "`other` needs a suspect. Fill it in.")
    if model:
        lone = pl.col("stream").is_in(list(model.observables))
        rows.reject(paired & lone, "other", "an observable concerns one suspect. Leave `other` blank.")
        rows.reject(explained & ~lone, "stream", "only an observable can be explained, and this is a channel.")
    if context.directory:
        _order(rows, "suspect", "other")


def _order(rows: Rows, low: str, high: str) -> None:
    swap = pl.col(low) > pl.col(high)
    rows.set(**{low: pl.when(swap).then(high).otherwise(low), high: pl.when(swap).then(low).otherwise(high)})


def _repeats(kind: str, rows: Rows, field: str) -> None:
    good = rows.good
    distinct = good.unique(list(SCHEMAS[kind]))
    disputed = distinct.filter(distinct.select(KEYS[kind]).is_duplicated())
    cause = "another row says something else of the same record. Keep one."
    _reject_lines(rows, good.join(disputed, on=KEYS[kind], how="semi"), field, cause)


def _reject_lines(rows: Rows, bad: pl.DataFrame, field: str, cause: str) -> None:
    rows.reject(pl.col("line").is_in(bad["line"].implode()), field, cause)


def overlaps(left: pl.DataFrame, right: pl.DataFrame, on: str, start: str, end: str) -> pl.DataFrame:
    """The pairs of rows that share `on` and some time. The right row's columns end in `_right`."""
    right = right.drop("line", strict=False).unique().cast({start: TIME, end: TIME})
    return left.join(right, on=on).filter(
        (pl.col(start) < pl.col(f"{end}_right")).fill_null(True),
        (pl.col(f"{start}_right") < pl.col(end)).fill_null(True),
    )


_REGISTER = {
    "suspects": _suspects,
    "identifiers": _identifiers,
    "ties": _ties,
    "cells": _cells,
    "coverage": _coverage,
}
