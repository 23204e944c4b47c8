import csv
import io

from tests.cases import assert_agrees

TABLES = ("ties", "suspects", "cells")


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.out)))


def exported(cli, *flags):
    return {table: rows_of(cli("export", table, *flags)) for table in TABLES}


def queried(cli, text):
    return rows_of(cli("query", text, "--format", "csv"))


def assert_published(cli, case):
    """The history and the latest slice agree with the reference, whose latest rows are returned."""
    reference = case.reference()
    assert_agrees(reference, **exported(cli, "--history"))
    for table in TABLES:
        setattr(reference, table, [row for row in getattr(reference, table) if row["slice"] == case.slices])
    assert_agrees(reference, **exported(cli))
    return reference


def small_model(start, length="1d", **ties):
    """One channel, one task, two states."""
    holding = {"kind": "geometric", "mean": 10}
    return {
        "time": {"start": start, "slice": length, "zone": "Europe/Copenhagen"},
        "ties": {"discount": 0.7, "threshold": 1.0, "kinds": {"social": {"alpha": 0.7, "beta": 1.41}}} | ties,
        "channels": {"calls": {"efficiency": 0.8, "summary": "count"}},
        "observables": {"visit": {"mean": 0.05, "deviation": 0.4}},
        "tasks": {
            "look": {"observables": {"visit": 1}, "slope": 1.2, "midpoint": 0.5, "bound": 20, "background": 0.03}
        },
        "profiles": {
            "generic": {
                "dangerous": ["Preparing"],
                "ideal_size": 3,
                "states": {
                    "Neutral": {"prior": 0.9, "holding": holding, "jumps": {"Preparing": 1}},
                    "Preparing": {"prior": 0.1, "holding": holding, "jumps": {"Neutral": 1}, "tasks": {"look": 0.7}},
                },
            }
        },
    }
