"""Reads all through the soak. An answer is either refused, or is whole: that of before the round, or of after it."""

import json
from collections import Counter
from http.client import HTTPException
from itertools import cycle
from threading import Event, Lock, Thread
from types import SimpleNamespace
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import polars as pl
import pytest

from forewarn.casework.views import exports
from forewarn.errors import ServiceError
from tests.cases import assert_agrees
from tests.soak.story import people_in

PAUSE_SECONDS = 0.4
LATEST = ("ties", "api")  # the other sources are read with their history


def exported(desk, table, history):
    frame = pl.concat(getattr(exports, table)(desk, history))
    return frame.with_columns(pl.col("^members$").list.join(";")).to_dicts()


def without(expected, people):
    """What shows between a restriction and its replay: the old numbers, less all that concerns the person."""
    return {
        table: [row for row in rows if not people & (people_in(row) | {row.get("id")})]
        for table, rows in expected.items()
    }


class Reader(Thread):
    def __init__(self, desk, token):
        super().__init__(daemon=True)
        self.desk, self.token = desk, token
        self.counts, self.faults = Counter(), []
        self.stopped, self._lock = Event(), Lock()
        self._allowed, self._open_reads = [], []

    def allow(self, states):
        """Each is the expected rows and a published slice. A read that is under way may also give the former ones."""
        with self._lock:
            self._allowed = states
            for allowed in self._open_reads:
                allowed += states

    def run(self):
        for source in cycle(["suspects", "ties", "cells", "api"]):
            if self.stopped.wait(PAUSE_SECONDS):
                return
            with self._lock:
                self._open_reads = [allowed := list(self._allowed)]
            try:
                self._check(source, self._read(source), allowed)
                self.counts["whole"] += 1
            except ServiceError:
                self.counts["refused"] += 1
            except Exception as error:
                self.faults.append(error)

    def _read(self, source):
        if source != "api":
            return exported(self.desk, source, history=source not in LATEST)
        address = f"{self.desk.settings.require('URL')}/api/v1/suspects?order=threat"
        request = Request(address, headers={"Authorization": f"Bearer {self.token}"})
        try:
            with build_opener(ProxyHandler({})).open(request, timeout=5) as answer:
                return json.load(answer)["items"]
        except (OSError, HTTPException) as error:
            if isinstance(error, HTTPError) and error.code != 503:
                raise
            raise ServiceError from error

    @staticmethod
    def _check(source, found, allowed):
        misfits = []
        for expected, last in list(allowed):
            rows = expected["suspects" if source == "api" else source]
            rows = [row for row in rows if row["slice"] == last or (row["slice"] < last and source not in LATEST)]
            try:
                if source == "api":
                    assert _threats(found) == pytest.approx(_threats(rows), rel=1e-9, abs=1e-12)
                else:
                    assert_agrees(SimpleNamespace(**{source: rows}), **{source: found})
            except AssertionError as misfit:
                misfits.append(f"as slice {last}: {str(misfit)[:300]}")
            else:
                return
        raise AssertionError(f"A reader of {source} saw {len(found)} rows that fit no published state.", *misfits)


def _threats(rows):
    return {row["id"]: row["threat"] for row in rows}
