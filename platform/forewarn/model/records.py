"""The facts that the model reads, as frames. A case folder and the graph both yield these.

Times are UTC, to the millisecond. `from` and `opened` are inclusive, `to` and `closed` exclusive, and null is
open. People are named by suspect id.
"""

from dataclasses import dataclass, field
from typing import TypeAlias

import polars as pl

from forewarn.model.arrays import schema

TIME = pl.Datetime("ms", "UTC")

_PROVENANCE = {"id": pl.String, "source": pl.String, "grade": pl.String}

SCHEMAS: dict[str, pl.Schema] = {
    # One row a spell. `prior` is a JSON object of state to probability, or null for the profile's own.
    "suspects": schema(
        {
            "id": pl.String,
            "opened": TIME,
            "closed": TIME,
            "authority": pl.String,
            "name": pl.String,
            "profile": pl.String,
            "review_by": pl.Date,
            "prior": pl.String,
            "operations": pl.String,  # joined by ";"
        }
    ),
    "identifiers": schema({"suspect": pl.String, "identifier": pl.String, "from": TIME, "to": TIME}),
    # Declared ties, one a pair, with a < b.
    "ties": schema(
        {
            "a": pl.String,
            "b": pl.String,
            "kind": pl.String,
            "alpha": pl.Float64,
            "beta": pl.Float64,
            "discount": pl.Float64,
            "from": TIME,
        }
    ),
    # `a` is the sender, so a and b come in either order. The pairs of one gathering or group message have one `event`
    # and time, and with n parties each has a `share` of 1/(n - 1). Null means 1.
    "contacts": schema(
        {"time": TIME, "a": pl.String, "b": pl.String, "channel": pl.String, "amount": pl.Float64}
        | _PROVENANCE
        | {"event": pl.String, "share": pl.Float64}
    ),
    # Reports with the same `event`, suspect and observable are of one event.
    "activities": schema(
        {"time": TIME, "suspect": pl.String, "observable": pl.String, "amount": pl.Float64}
        | _PROVENANCE
        | {"event": pl.String}
    ),
    # An analyst's direct evidence on a task, as a likelihood ratio.
    "judgements": schema({"time": TIME, "suspect": pl.String, "task": pl.String, "ratio": pl.Float64} | _PROVENANCE),
    "cells": schema({"cell": pl.String, "suspect": pl.String, "profile": pl.String, "from": TIME, "to": TIME}),
    "coverage": schema(
        {
            "stream": pl.String,
            "status": pl.String,
            "from": TIME,
            "to": TIME,
            "suspect": pl.String,
            "other": pl.String,
            "reason": pl.String,
        }
    ),
}

# What a signature calls such a frame. It may have further columns, and lack those that its reader does not use.
Spells: TypeAlias = pl.DataFrame  # suspects
DeclaredTies: TypeAlias = pl.DataFrame  # ties
Contacts: TypeAlias = pl.DataFrame
Activities: TypeAlias = pl.DataFrame
Judgements: TypeAlias = pl.DataFrame
Memberships: TypeAlias = pl.DataFrame  # cells
CoverageRecords: TypeAlias = pl.DataFrame
Records: TypeAlias = pl.DataFrame  # of the `kind` that is passed beside it
Pairs: TypeAlias = pl.DataFrame  # any frame with two suspects' ids in `a` and `b`

# Each kind of observation, with the column that says what was observed and the one that says how much.
OBSERVATIONS = {
    "contacts": ("channel", "amount"),
    "activities": ("observable", "amount"),
    "judgements": ("task", "ratio"),
}

# The other kinds make up the register. A new row replaces the stored one that has the same key.
KEYS = {
    "suspects": ["id", "opened"],
    "identifiers": ["suspect", "identifier", "from"],
    "ties": ["a", "b"],
    "cells": ["cell", "suspect", "from"],
    "coverage": ["stream", "status", "suspect", "other", "from"],
}

PEOPLE = {
    "suspects": ["id"],
    "identifiers": ["suspect"],
    "ties": ["a", "b"],
    "cells": ["suspect"],
    "coverage": ["suspect", "other"],
    "contacts": ["a", "b"],
    "activities": ["suspect"],
    "judgements": ["suspect"],
}


def empty(kind: str) -> Records:
    return pl.DataFrame(schema=SCHEMAS[kind])


@dataclass(frozen=True)
class Facts:
    """What is known of some people: checked against the model, with every observation inside a spell.

    The model reads neither names nor provenance, so those columns may be left out. Activities reach it as events,
    through `model.suspects.reports.counted`.
    """

    suspects: Spells = field(default_factory=lambda: empty("suspects"))
    ties: DeclaredTies = field(default_factory=lambda: empty("ties"))
    contacts: Contacts = field(default_factory=lambda: empty("contacts"))
    activities: Activities = field(default_factory=lambda: empty("activities"))
    judgements: Judgements = field(default_factory=lambda: empty("judgements"))
    cells: Memberships = field(default_factory=lambda: empty("cells"))
    coverage: CoverageRecords = field(default_factory=lambda: empty("coverage"))
