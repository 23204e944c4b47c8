from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from forewarn.casework.access import Actor, Desk, Role
from forewarn.casework.analysis import queries
from forewarn.casework.analysis.queries import run_query
from forewarn.errors import ForbiddenError, InputError, NotFoundError, ServiceError
from forewarn.settings import Settings
from tests.services import Cli, empty, wait_until

CSV = "LOAD CSV FROM 'file:///absent.csv' AS line RETURN line"
PING = "CALL db.ping() YIELD success RETURN success"
FORBIDDEN = [
    "CREATE (:Suspect {id: 'x'})",
    "MATCH (s) SET s.threat = 0",
    "MATCH (s) DETACH DELETE s",
    "MATCH (s) REMOVE s:Suspect",
    "merge (:X)",
    "WITH 1 AS n \\u0043REATE (:X)",
    "/* RETURN 1 */ INSERT (:X)",
    "RETURN 1 AS n UNION CREATE (x) RETURN 1 AS n",
    "CALL () { CREATE (:X) } RETURN 1",
    "CALL () { RETURN 1 AS n } IN TRANSACTIONS RETURN n",
    "FOREACH (n IN [] | CREATE (:X))",
    "CREATE INDEX FOR (x:X) ON (x.y)",
    "CREATE CONSTRAINT FOR (x:X) REQUIRE x.y IS UNIQUE",
    "DROP INDEX absent IF EXISTS",
    CSV,
    "WITH 1 AS n \\u004cOAD /* */ csv FROM 'file:///absent.csv' AS line RETURN line",
    "SHOW USERS",
    "SHOW DATABASES",
    "SHOW SETTINGS",
    "SHOW INDEXES",
    "SHOW PROCEDURES",
    "SHOW TRANSACTIONS",
    "CYPHER runtime=slotted SHOW TRANSACTIONS",
    "TERMINATE TRANSACTIONS 'neo4j-transaction-0'",
    "CREATE USER eve SET PASSWORD 'a long password'",
    "CALL dbms.listConfig()",
    "CALL db.clearQueryCaches",
    "call `db`.`labels`()",
    "OPTIONAL CALL db.labels() YIELD label RETURN label",
    "USE neo4j CALL db.labels()",
]
# Wherever an expression can stand. The plan has no operator for most of these subqueries.
HIDING_PLACES = [
    "RETURN @",
    "RETURN [n IN [1] | @]",
    "RETURN CASE WHEN rand() < 2 THEN @ END",
    "RETURN reduce(x = true, n IN [1] | @)",
    "RETURN [n IN [1] | EXISTS { RETURN [m IN [1] | @] AS x }]",
    "UNWIND [n IN [1] | @] AS x RETURN x",
    "MATCH (s) RETURN s ORDER BY [n IN [1] | @] LIMIT 1",
    "MATCH (s) RETURN DISTINCT [n IN [1] | @]",
    "MATCH (s) RETURN s.id, collect([n IN [1] | @])",
    "MATCH (s) RETURN s {x: [n IN [1] | @]}",
    "MATCH (s) WHERE s.id = 'p1' OR any(n IN [s] WHERE @) OR (s)--() RETURN s",
    "MATCH (s) WHERE elementId(s) IN [n IN ['1'] WHERE @] RETURN s",
    "MATCH (s:Suspect) WHERE s.id IN [n IN ['p1'] WHERE @] RETURN s",
    "MATCH (s:Suspect) WHERE s.id > head([n IN ['p1'] WHERE @]) RETURN s",
    "MATCH (s) OPTIONAL MATCH (s)--(t) WHERE any(n IN [t] WHERE @) RETURN t",
    "MATCH p = (s)-[*1..2]-() WHERE all(n IN nodes(p) WHERE n.id > '' AND @) RETURN p",
    "MATCH p = (s)-[*1..2]-(t) WHERE all(n IN relationships(p) WHERE n.mean > 0 OR @) RETURN DISTINCT t",
    "MATCH (s) ((a)--(b) WHERE any(n IN [a] WHERE @)){1,2} (t) RETURN t",
    "MATCH (s), (t) WHERE s <> t MATCH p = shortestPath((s)-[*]-(t)) WHERE all(n IN nodes(p) WHERE @) RETURN p",
    "MATCH p = SHORTEST 1 (s) ((a)--(b) WHERE any(n IN [a] WHERE @))+ (t) RETURN p",
    "MATCH SHORTEST 1 (p = (s)--+(t) WHERE any(n IN nodes(p) WHERE @)) RETURN p",
    "MATCH p = SHORTEST 1 (s)--+(t WHERE any(n IN [t] WHERE @)) RETURN p",
]
ENDLESS = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN count(a + b)"


@pytest.fixture(scope="module")
def desk(database):
    empty(database)
    desk = Desk.local(database)
    with desk.graph.session() as session:
        session.run(
            "CREATE (:Suspect {id: 'p1', name: '=1+1'})-[:TIE {mean: 0.5}]->(:Suspect {id: '7', name: 'Ada'})"
        ).consume()
    return desk


def limited(desk, **limits):
    values = {f"FOREWARN_QUERY_{name.upper()}": str(value) for name, value in limits.items()}
    return replace(desk, settings=Settings(desk.settings.home, desk.settings.values | values))


def last_entry(desk, suspect=None):
    return next(desk.trail.read(suspect=suspect, newest_first=True))


@pytest.mark.parametrize("text", FORBIDDEN)
def test_all_but_reading_is_refused_and_logged(desk, text):
    with pytest.raises(ForbiddenError, match="more than read"):
        run_query(desk, text)
    assert (last_entry(desk).outcome, last_entry(desk).note) == ("refused", f"text: {text}")


@pytest.mark.parametrize("place", HIDING_PLACES)
@pytest.mark.drill
def test_a_subquery_hides_nothing(desk, place):
    run_query(desk, place.replace("@", "EXISTS { MATCH (:Suspect) }"))
    for hidden in (PING, CSV):
        with pytest.raises(ForbiddenError):
            run_query(desk, place.replace("@", f"EXISTS {{ {hidden} }}"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("PROFILE CREATE (:X)", "conflicting"),
        ("RETURN 1; CREATE (:X)", "exactly one statement"),
        ("USE system CALL dbms.listConfig()", ""),
        ("RETURN 1\nMATCH (n RETURN n", "line 2, column 10"),
        ("RETURN $absent", "absent"),
        ("RETURN 1 / 0", "by zero"),
        ("MATCH (a {id: '7'}), (b {id: '7'}) RETURN shortestPath((a)-[*]-(b))", "start and end nodes are the same"),
        (" ", "Give a query"),
        ("top_sells", "no query named"),
    ],
)
def test_a_faulty_query_names_its_cause(desk, text, cause):
    with pytest.raises((InputError, ForbiddenError), match=cause or None):
        run_query(desk, text)
    assert run_query(desk, "MATCH (x:X) RETURN count(x)").rows == [[0]]


def test_words_alone_refuse_nothing(desk):
    text = "MATCH (call:Suspect) WHERE call.name <> 'CREATE' /* LOAD CSV */ RETURN count(*) AS delete"
    assert run_query(desk, text).rows == [[2]]


def test_an_answer_serves_a_table_a_chart_and_the_trail(desk):
    answer = run_query(desk, "MATCH p = (a)-[t:TIE]->() RETURN p, t, date('2026-01-05') AS day, [1, 2.5] AS l")
    (link,) = answer.links.values()
    assert [answer.nodes[link[end]]["properties"]["id"] for end in ("start", "end")] == ["p1", "7"]
    assert answer.frame().row(0)[1:] == ('{"mean": 0.5}', "2026-01-05", "1;2.5")
    assert last_entry(desk, "7") == last_entry(desk)

    for text in ("MATCH (s {id: '7'}) RETURN s.threat", "MATCH (s) RETURN max(s.name)"):
        run_query(desk, text)
        assert last_entry(desk, "7") == last_entry(desk) != last_entry(desk, "p1")


def test_rows_are_limited_and_it_says_so(desk):
    answer = run_query(limited(desk, rows=3), "UNWIND range(1, 1000000000) AS n RETURN n", rows=10)
    assert (answer.rows, answer.warnings) == ([[1], [2], [3]], ["Only the first 3 rows are shown."])
    assert not run_query(desk, "UNWIND [1, 2, 3] AS n RETURN n", rows=3).truncated


@pytest.mark.parametrize(
    ("text", "limits", "cause"),
    [
        (ENDLESS, {"seconds": 1}, "after 1 s"),
        ("UNWIND range(1, 1000000000) AS n RETURN size(collect(toString(n)))", {"megabytes": 8}, "8 MB"),
        ("UNWIND range(1, 100000) AS n RETURN range(1, 3000)", {"megabytes": 8}, "8 MB"),
    ],
)
def test_a_greedy_query_is_stopped_on_the_server_too(desk, text, limits, cause):
    with pytest.raises(InputError, match=cause):
        run_query(limited(desk, **{"seconds": 600} | limits), text)
    wait_until(lambda: not desk.graph.rows("gate/running"), "the server to stop the query")


def test_only_so_many_run_at_once(desk):
    desk = limited(desk, at_once=1, seconds=600)
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(run_query, desk, ENDLESS)
        (running,) = wait_until(lambda: desk.graph.rows("gate/running"), "the slow query")
        try:
            with pytest.raises(ServiceError, match="running already"):
                run_query(desk, "RETURN 1")
        finally:
            desk.graph.rows("store/terminate", ids=[running["id"]])
        assert isinstance(slow.exception(), ServiceError), "the server's doing is not the query's fault"


def test_saved_queries_are_private_until_shared(desk):
    ann, bob = (replace(desk, actor=Actor(name, frozenset(Role), "web")) for name in ("ann", "bob"))
    text = "// Who is it?\n// $id: text  Their id\n// $n: integer = 2  A number\nRETURN $id, $n"
    saved = queries.save_query(ann, "who", text)
    assert saved.question == "Who is it?"
    assert run_query(ann, "who", {"id": "7"}).rows == [["7", 2]]
    for given, cause in [
        ({}, "Give the parameter 'id'"),
        ({"id": "", "n": "x"}, "integer"),
        ({"idd": ""}, "mean 'id'"),
    ]:
        with pytest.raises(InputError, match=cause):
            run_query(ann, "who", given)

    with pytest.raises(NotFoundError):
        queries.find_query(bob, "who", "ann")
    queries.save_query(ann, "who", text, shared=True)
    assert queries.find_query(bob, "who", "ann").text == text
    with pytest.raises(NotFoundError):
        queries.delete_query(bob, "who")
    queries.delete_query(ann, "who")
    assert all(query.owner is None for query in queries.list_queries(bob))


def test_every_shipped_query_passes(desk):
    shipped = [query for query in queries.list_queries(desk) if query.owner is None]
    assert len(shipped) >= 12
    for query in shipped:
        assert query.question
        given = {one.name: "p1" if one.type == "text" else 1 for one in query.parameters if one.required}
        assert run_query(desk, query.name, given).columns


def test_the_command(desk):
    cli, text = Cli(desk.settings.home), "MATCH (s {id: $id}) RETURN s.name AS name, -1.0 / 3 AS n"
    assert cli("query", text, "--param", "id=p1", "--format", "csv").out == "name,n\n'=1+1,-0.3333333333333333\n"
    assert "read as a number" in cli("query", text, "--param", "id=7").err
    assert "Ada" in cli("query", text, "--param", 'id="7"').out
    assert "\x1b" not in cli("query", "RETURN '\\u001b[2J' AS x").out
    assert "Refused" in cli("query", "CREATE (:X)", code=1).err
    cli("query", text, "--param", "id", code=2)
