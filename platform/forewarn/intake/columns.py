"""Which column holds which field: by the user's mapping, else by its name or a usual other name."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from forewarn.errors import InputError, suggest
from forewarn.intake.options import Options

_A = (
    "from caller sender src source_id origin originator calling calling_number calling_party a_number a_party "
    "party_a user_a person_a suspect_a from_number from_id from_account caller_id caller_number sender_id payer i"
)
_B = (
    "to callee recipient receiver dst target destination called called_number called_party b_number b_party "
    "party_b user_b person_b suspect_b to_number to_id to_account callee_id callee_number recipient_id "
    "receiver_id target_id payee j"
)
_PERSON = "suspect_id person person_id subject member who"
_WHEN = {
    "time": "timestamp datetime date_and_time when at ts t start start_time started call_time sent sent_at",
    "date": "day call_date start_date",
}
_AMOUNT = "duration call_duration length seconds minutes hours value count quantity sum weight"
_PROVENANCE = {"id": "record_id event_id reference ref", "source": "", "grade": "grading"}
_PERIOD = {"from": "start since valid_from start_date from_date", "to": "end until valid_to end_date to_date"}


@dataclass(frozen=True)
class Kind:
    required: tuple[str, ...]
    fields: dict[str, str]  # each with its usual other names


KINDS = {
    "suspects": Kind(
        ("id", "opened", "authority"),
        {
            "id": f"suspect {_PERSON}",
            "opened": "from start since opened_on date_opened",
            "closed": "to end until closed_on date_closed",
            "authority": "warrant authorisation authorization",
            "name": "full_name",
            "profile": "",
            "review_by": "review review_date",
            "operations": "operation ops",
        },
    ),
    "identifiers": Kind(
        ("suspect", "identifier"),
        {"suspect": f"id {_PERSON}", "identifier": "phone phone_number number msisdn account email address"} | _PERIOD,
    ),
    "ties": Kind(
        ("a", "b", "kind"),
        {
            "a": f"source {_A.removeprefix('from ')}",
            "b": _B.removeprefix("to "),
            "kind": "type relation relationship",
            "alpha": "",
            "beta": "",
            "discount": "delta",
            "from": _PERIOD["from"],
        },
    ),
    "cells": Kind(("cell", "suspect"), {"cell": "cell_id group", "suspect": _PERSON, "profile": ""} | _PERIOD),
    "coverage": Kind(
        ("stream", "status", "from"),
        {"stream": "channel observable feed", "status": ""}
        | _PERIOD
        | {"suspect": f"a {_PERSON}", "other": "b", "reason": "explanation"},
    ),
    "contacts": Kind(
        ("time", "a", "b", "channel"),
        _WHEN | {"a": _A, "b": _B, "channel": "type medium", "amount": _AMOUNT} | _PROVENANCE,
    ),
    "activities": Kind(
        ("time", "suspect", "observable"),
        _WHEN | {"suspect": _PERSON, "observable": "activity type", "amount": _AMOUNT} | _PROVENANCE | {"event": ""},
    ),
    "judgements": Kind(
        ("time", "suspect", "task", "ratio"),
        _WHEN | {"suspect": _PERSON, "task": "", "ratio": "likelihood_ratio lr"} | _PROVENANCE,
    ),
}
PRIOR = "prior_"
_UNIT = re.compile(r"[(\[]([^)\]]*)[)\]]\s*$")
_SUFFIX = re.compile(r"[ _](utc|gmt|s|secs?|seconds|ms|mins?|minutes|h|hours|gbp|eur|usd)$", re.IGNORECASE)


def kind_of(path: Path, given: str | None) -> str:
    """The kind that the user gave, or else the one that the file's name starts with."""
    if given:
        if given.lower() not in KINDS:
            raise InputError(f"'{given}' is no kind of file. {suggest(given, KINDS)}")
        return given.lower()
    for kind in KINDS:
        if path.name.lower().startswith(kind):
            return kind
    raise InputError(f"The name {path.name} does not show what it holds. Give --kind: {', '.join(KINDS)}.")


def fold(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def split_unit(heading: str) -> tuple[str, str]:
    """'Duration (s)' is 'Duration' and 's'."""
    unit = _UNIT.search(heading) or _SUFFIX.search(heading)
    return (heading[: unit.start()], unit[1].strip()) if unit and unit.start() else (heading, "")


def spellings(heading: str) -> set[str]:
    return {fold(heading), fold(split_unit(heading)[0])}


def known_names(kind: str, options: Options) -> set[str]:
    """Whatever would mark a row as the header."""
    names = [name for field, others in KINDS[kind].fields.items() for name in (field, *others.split())]
    return {fold(name) for name in names + list(options.map.values()) if not name.isdecimal()}


def field_named(kind: str, name: str, option: str) -> str:
    if kind == "suspects" and name.lower().startswith(PRIOR):
        return PRIOR + name[len(PRIOR) :]
    if name.lower() not in KINDS[kind].fields:
        raise InputError(f"{option}: {kind} have no field '{name}'. {suggest(name, KINDS[kind].fields)}")
    return name.lower()


def match(kind: str, header: list[str] | None, width: int, options: Options) -> tuple[dict[str, int], list[str]]:
    """Each field's column, from 0, and whatever stops the file from being read so."""
    fixed = {field_named(kind, name, "--set") for name in options.set}
    found = {
        field_named(kind, name, "--map"): _column(wanted, header or [], width)
        for name, wanted in options.map.items()
        if wanted
    }
    ignored = {field_named(kind, name, "--map") for name, wanted in options.map.items() if not wanted}
    headings = dict(enumerate(header or []))
    problems = []
    own = {field: field for field in KINDS[kind].fields}
    for names in (own, KINDS[kind].fields):
        for field, others in names.items():
            if field in found.keys() | fixed | ignored:
                continue
            wanted = {fold(other) for other in others.split()}
            places = [i for i, text in headings.items() if i not in found.values() and wanted & spellings(text)]
            if len(places) > 1:
                rivals = " and ".join(f"'{headings[i]}'" for i in places)
                problems.append(f"{rivals} could each be {field}. Choose with --map {field}={places[0] + 1}.")
            if places:
                found[field] = places[0]
    if kind == "contacts" and "a" not in found.keys() | fixed and "source" in found.keys() - options.map.keys():
        found["a"] = found.pop("source")  # as in an edge list of source and target
    if kind == "suspects":
        for place, heading in headings.items():
            prior = re.match(r"(?i)prior[ _-](.+)", heading)
            if prior and place not in found.values() and PRIOR + prior[1] not in ignored:
                if fold(heading) in map(fold, found):
                    problems.append(f"there are two columns '{heading}'. Remove one.")
                found[PRIOR + prior[1]] = place
    found = {field: place for field, place in found.items() if field not in fixed}
    return found, problems + _missing(kind, found.keys() | fixed, header)


def _column(wanted: str, header: list[str], width: int) -> int:
    if wanted.isdecimal():
        if not 1 <= int(wanted) <= width:
            raise InputError(f"--map: there is no column {wanted}. The columns are 1 to {width}.")
        return int(wanted) - 1
    places = [i for i, heading in enumerate(header) if wanted == heading] or [
        i for i, heading in enumerate(header) if fold(wanted) in spellings(heading)
    ]
    if len(places) > 1:
        raise InputError(f"--map: several columns are named '{wanted}'. Give the number of one.")
    if not places:
        raise InputError(f"--map: there is no column '{wanted}'. {suggest(wanted, header)}")
    return places[0]


def _missing(kind: str, present: set[str], header: list[str] | None) -> list[str]:
    missing = [f for f in KINDS[kind].required if f not in present and not (f == "time" and "date" in present)]
    if not missing:
        return []
    seen = f"the header ({', '.join(header)[:200]})" if header else "a file with no header that is recognised"
    return [
        f"no column for {', '.join(missing)} in {seen}. Name one, or its number, with --map {missing[0]}=COLUMN, "
        f"or give every row one value with --set {missing[0]}=VALUE."
    ]
