"""What the pages and the API show, against `assess` and against the files of the case."""

import html
import io
import re
from urllib.parse import quote

import networkx
import pytest

from forewarn.accounts.trail import Trail
from forewarn.casework.admin import users
from forewarn.casework.charts import exporting
from forewarn.casework.handover import news
from forewarn.casework.views import observations, overview
from forewarn.errors import ServiceError
from tests.cases import assert_row
from tests.web.support import MARKUP, ODD, Visitor, pages, read_rows, text_of


@pytest.fixture(scope="module")
def api(app, owner):
    headers = {"Authorization": f"Bearer {users.issue_token(owner, 'test', owner='all')}"}

    def get(route, status=200, **query):
        answer = app.test_client().get(f"/api/v1/{route}", query_string=query, headers=headers)
        assert answer.status_code == status, answer.text
        return answer.json

    return get


def test_the_pages_of_a_list_hold_everyone_once_by_threat(api, reference):
    found = [api("suspects", size=25, page=number) for number in (1, 2, 3)]
    assert [page["more"] for page in found] == [True, True, False]
    threats = [(row["id"], row["threat"]) for page in found for row in page["items"]]
    expected = {row["id"]: row["threat"] for row in reference.suspects if row["slice"] == 10}
    assert len(threats) == len(expected)
    assert dict(threats) == pytest.approx(expected, rel=1e-9)
    assert [threat for _, threat in threats] == pytest.approx(sorted(expected.values(), reverse=True), rel=1e-9)


@pytest.mark.parametrize("suspect", ["p1", ODD, "gone"])
def test_a_suspects_history(api, reference, suspect):
    found = api(f"suspects/{quote(suspect, safe='')}")
    expected = [row for row in reference.suspects if row["id"] == suspect]
    for past, row in zip(found["history"], expected, strict=True):
        states = {f"p_{state}": p for state, p in past["probabilities"].items()}
        assert_row(past | states, {key: row[key] for key in ("slice", "threat", *states)})
    assert found["person"]["trend"] == pytest.approx(
        [row["threat"] for row in expected] + [None] * (10 - len(expected))
    )
    assert (found["person"]["review_overdue"], found["person"]["closed"]) == (suspect == ODD, suspect == "gone")


def test_a_suspects_ties_and_the_history_of_one(api, reference):
    latest = [row for row in reference.ties if row["slice"] == 10 and "p1" in (row["a"], row["b"])]
    for tie, row in zip(api("ties", suspect="p1")["items"], sorted(latest, key=lambda row: -row["mean"]), strict=True):
        assert_row(tie, row)
    for a, b in (("p2", "p1"), ("007", "gone")):
        expected = [row for row in reference.ties if {row["a"], row["b"]} == {a, b}]
        for step, row in zip(api("ties/history", a=a, b=b)["steps"], expected, strict=True):
            assert_row(step["posterior"], row)


def test_a_cells_history(api, reference):
    expected = [row for row in reference.cells if row["cell"] == "paper"]
    for past, row in zip(api("cells/paper")["history"], expected, strict=True):
        assert_row(past | {"members": ";".join(past["members"])}, row)
    ranks = [cell["latest"]["phi1"] for cell in api("cells")["items"]]
    assert len(ranks) > 2
    assert ranks == sorted(ranks, reverse=True)


def test_who_moved(owner, reference):
    threat = {(row["id"], row["slice"]): row["threat"] for row in reference.suspects}
    moves = {who: abs(now - threat[who, 9]) for (who, number), now in threat.items() if number == 10}
    expected = sorted((who for who, move in moves.items() if move >= 0.1), key=lambda who: -moves[who])[:6]
    assert expected
    assert [move.person.id for move in news.look(owner, 6).moved] == expected


def test_each_feeds_newest_observation(owner, folder):
    rows = [row for kind in ("contacts", "activities") for row in read_rows(folder / f"{kind}.csv")]
    for feed in overview.feeds(owner):
        times = [row["time"] for row in rows if feed.stream in (row.get("channel"), row.get("observable"))]
        assert (feed.latest and f"{feed.latest:%Y-%m-%dT%H:%M}") == max(times, default=None), feed.stream


def test_a_timeline_marks_outages_and_the_time_off_the_list(owner):
    def strand(suspect, stream):
        return next(each for each in observations.timeline(owner, suspect).strands if each.stream == stream)

    assert strand("007", "site_visit").covered == [1, 1, 0, 0.5, 1, 1, 1, 1, 1, 1]
    assert strand("007", "calls").counts == [0, 1, 0, 0, 0, 0, 0, 0, 1, 1]
    assert strand("gone", "calls").covered == [1] * 4 + [0] * 6


@pytest.mark.parametrize(
    ("text", "found"),
    [
        *(
            (text, ["007"])
            for text in ("zoe", "ZOË ang", "angstrom sorensen", "Sørensen", "Søren", "007", "020 7946 0123")
        ),
        (ODD, [ODD]),
        (MARKUP, [ODD]),
        ("zoe spiral", []),
        ('zoe" OR id:* OR "', []),
        ("*", []),
    ],
)
def test_search(api, text, found):
    assert [person["id"] for person in api("search", q=text)["people"]] == found


@pytest.mark.parametrize(("number", "partner"), [(2, "gone"), (10, ODD)])
def test_graphml_opens_elsewhere_with_the_slices_numbers(owner, reference, number, partner):
    graph = networkx.read_graphml(io.BytesIO(exporting.graphml(owner, [], ["007"], number)))
    (row,) = [row for row in reference.ties if (row["slice"], row["a"]) == (number, "007")]
    assert list(graph.edges) == [("007", partner)]
    assert_row(graph.edges["007", partner], {key: row[key] for key in ("mean", "low", "high", "p_active")})
    assert graph.nodes[ODD]["name"] == MARKUP
    (own,) = [row for row in reference.suspects if (row["slice"], row["id"]) == (number, "007")]
    assert graph.nodes["007"]["threat"] == pytest.approx(own["threat"], rel=1e-9)


def test_the_api_refuses_what_it_does_not_know(api):
    assert "size" in api("suspects", 422, size=501)["errors"]["query"]
    assert "sise" in api("suspects", 422, sise=5)["errors"]["query"]
    assert "nobody" in api("suspects/nobody", 404)["message"]


def test_the_description_holds_every_route_of_the_api(app, api):
    described = {(method.upper(), path) for path, item in api("openapi.json")["paths"].items() for method in item}
    routes = {
        (method, re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule))
        for rule in app.url_map.iter_rules()
        for method in rule.methods & {"GET", "POST"}
        if rule.rule.startswith("/api/") and not rule.rule.endswith(".json")
    }
    assert len(routes) > 15
    assert routes <= described


@pytest.mark.parametrize("role", ["viewer", "administrator", "auditor"])
@pytest.mark.drill
def test_no_link_leads_to_a_refusal_and_only_viewers_see_the_case(app, owner, role):
    visitor, links, shown = Visitor(app, role), {}, ""
    adapter = app.url_map.bind("localhost")
    for address in pages(app, owner, "p1", "paper").values():
        answer = visitor.get(address, follow_redirects=True)
        shown += text_of(answer)
        if answer.status_code == 200:
            for link in map(html.unescape, re.findall(r'<a [^>]*href="(/[^"]*)"', text_of(answer))):
                links[adapter.match(link.split("?")[0])[0]] = link
    assert {link: code for link in links.values() if (code := visitor.get(link).status_code) >= 400} == {}
    assert ("Indigo Spiral" in shown) == (role == "viewer")


@pytest.mark.parametrize(
    ("address", "key"),
    [
        *(("/suspects", "page"), ("/suspects/p1/why", "slice"), ("/suspects/p1/timeline", "last"), ("/tie", "a")),
        *(("/priorities", "room"), ("/audit", "since"), ("/model/versions", "new"), ("/network.graphml", "around")),
    ],
)
def test_nonsense_in_an_address_is_refused(app, owner, address, key):
    visitor = Visitor(app, "all")
    for value in ("-1", "9" * 30, "\0"):
        assert visitor.get(address, query_string={key: value}).status_code in (400, 404)


def test_what_if_unticks_and_ticks_ties(app, owner):
    viewer, members = Visitor(app, "viewer"), ["p1", "p2", "p3", "p4"]
    page = viewer.get("/cells/paper").text
    tied = re.findall(r'name="tie" value="(.*?)"', page)
    assert re.findall(r'name="member" value="(.*?)">', page)[-4:] == members
    assert len(re.findall(r'name="tied"', page)) == 6

    def supposing(ticked, were=tied, kept=members):
        asked = {"member": members, "kept": kept, "tie": were, "tied": ticked}
        return viewer.get("/cells/paper/what-if", query_string=asked).text

    cut_off = [pair for pair in tied if "0" not in pair]
    assert "would not connect" in supposing(cut_off)
    assert "would not connect" not in supposing(tied)
    assert "would not connect" not in supposing(cut_off, kept=members[1:])
    # With every pair certainly tied, the density and the chance of being connected are both 1.
    everyone = re.sub(r"<[^>]+>|\s+", " ", supposing(["0-1", "0-2", "0-3", "1-2", "1-3", "2-3"], were=[]))
    assert all(re.search(rf"{name} \D+[\d.]+ +&gt;0\.99", everyone) for name in ("m3", "m4"))


def test_a_pages_looks_reach_the_trail_in_one_commit_or_the_page_is_not_shown(app, owner, monkeypatch):
    viewer, commits, append = Visitor(app, "viewer"), [], Trail.append
    monkeypatch.setattr(Trail, "append", lambda trail, *entries: (commits.append(entries), append(trail, *entries)))
    assert "Crimson Oval" in viewer.get("/cells/paper").text
    (entries,) = commits
    assert {"views.cells.one", "views.ties.among", "alerts.page"} <= {entry.use_case for entry in entries}
    assert next(owner.trail.read(suspect="p2", newest_first=True)).actor == "viewer"
    owner.trail.verify()

    def failing(*_):
        raise ServiceError("The store failed.")

    monkeypatch.setattr(Trail, "append", failing)
    for address in ("/cells/paper", "/suspects.csv"):
        answer = viewer.get(address)
        assert (answer.status_code, "Crimson Oval" in answer.text) == (503, False)
