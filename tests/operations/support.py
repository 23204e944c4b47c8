"""What the operators' tests share: exports to compare, and a way to catch work in the middle."""

import csv
import io
import os
import shutil
from contextlib import contextmanager, suppress

import psutil
import pytest
from neo4j.exceptions import DriverError, Neo4jError

TABLES = ("ties", "suspects", "cells", "alerts")
INCIDENTAL = {"review_overdue"}  # It follows the clock on the wall.


def exports(cli):
    """Every export, as lists of rows."""
    texts = {table: cli("export", table, "--history").out for table in TABLES}
    return {table: list(csv.DictReader(io.StringIO(text))) for table, text in texts.items()}


def assert_same(found, expected):
    for table in TABLES:
        assert_rows(found[table], expected[table])


def assert_rows(found, expected):
    """The same rows in the same order, with numbers equal to 1e-9."""
    for row, wanted in zip(found, expected, strict=True):
        for column in wanted.keys() - INCIDENTAL:
            if row[column] != wanted[column]:
                assert float(row[column]) == pytest.approx(float(wanted[column]), rel=1e-9, abs=1e-12), wanted


def cypher(graph, text, /, **parameters):
    with graph.session() as session:
        return session.run(text, parameters).data()


@contextmanager
def locked(graph, suspect):
    """Holds a suspect's lock, so that whatever writes to them waits, in the middle of its transaction."""
    session = graph.driver.session(database="neo4j")
    try:
        session.begin_transaction().run("MATCH (s:Suspect {id: $id}) SET s.id = s.id", id=suspect).consume()
        yield
    finally:
        with suppress(DriverError, Neo4jError, OSError):  # The test may have killed the server.
            session.close()


def blocked_process(graph):
    """The process whose query is waiting for a lock, if any."""
    query = "SHOW TRANSACTIONS YIELD status, clientAddress WHERE status STARTS WITH 'Blocked' RETURN clientAddress"
    for row in cypher(graph, query):
        port = int(row["clientAddress"].rsplit(":", 1)[1])
        for connection in psutil.net_connections("tcp"):
            if connection.pid and connection.laddr.port == port:
                return psutil.Process(connection.pid)
    return None


def need(program, path=None):
    """The program's path. Where it is missing the test is skipped, but under CI it fails."""
    if not (found := shutil.which(program, path=path)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed.")
    return found
