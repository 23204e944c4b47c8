"""Asks every route what tests/web/routes/*.toml say, and takes the clock and chance out of the answers."""

import json
import re
import tomllib
from datetime import UTC, datetime
from pathlib import Path
from string import Template
from urllib.parse import parse_qs, quote, urlencode

from forewarn.casework.admin import users
from forewarn.casework.analysis import queries
from tests.web.support import Visitor, text_of

ROUTES = {
    endpoint: asked
    for file in sorted(Path(__file__).with_name("routes").glob("*.toml"))
    for endpoint, asked in tomllib.loads(file.read_text()).items()
}
_NOW = datetime.now(UTC)
_VARYING = re.compile(
    "|".join(
        [
            r'name="csrf_token" value="[^"]*"',
            r"\be[0-9a-f]{8}\b",  # elements' ids
            r"\b[0-9a-f]{12}(?:[0-9a-f]{20})?\b",  # tokens' and runs' ids
            rf"{_NOW:%Y-%m}-\d\dT[\d:.+]+Z?",
            r'(?<="expires": ")[^"]+',
            rf"\d+ {_NOW:%b %Y}, \d\d:\d\d",
            r"\b\d+(?:\.\d)? s\b",
        ]
    )
)


def requests(owner):
    """Each as (endpoint, method, address, body), with its blanks still open."""
    for endpoint, asked in ROUTES.items():
        for request in asked if isinstance(asked, list) else ():
            method, address, body = re.fullmatch(r"(?:(POST|DELETE) )?(\S+) ?(.*)", request).groups()
            yield endpoint, method or "GET", address, body
    ends = {"suspect": "$suspect", "cell": "$cell", "a": "p1", "b": "$suspect", "from": "p1", "to": "$suspect"}
    for query in queries.list_shipped(owner):
        given = {each.name: ends[each.name] for each in query.parameters if each.required}
        yield "questions.index", "GET", f"/questions?{urlencode({'question': query.name} | given, safe='$')}", ""


class Asker:
    def __init__(self, app, owner, name, only="", token=None):
        """With `only`, just the endpoints that begin so."""
        self._requests = [each for each in requests(owner) if each[0].startswith(only)]
        self._visitor = Visitor(app, name)
        self._token = {"Authorization": f"Bearer {token or users.issue_token(owner, 'test', owner=name)}"}

    def own(self, values):
        """Every GET, about what the asker may see."""
        return {each: self._ask(each, values) for each in self._requests if each[1] == "GET"}

    def about(self, values):
        """Every change, and every GET that has a blank, about what the asker may not see."""
        wanted = (each for each in self._requests if each[1] != "GET" or "$" in each[2])
        return {each: self._ask(each, values) for each in wanted}

    def _ask(self, request, values):
        _, method, address, body = request
        quoted = {key: quote(str(value), safe="") for key, value in values.items()}
        address, client = Template(address).substitute(quoted), self._visitor.client
        if address.startswith("/api/"):
            sent = json.loads(Template(body).substitute(values)) if body else None
            answer = client.open(address, method=method, json=sent, headers=self._token)
        elif method == "POST":
            answer = self._visitor.post(address, **parse_qs(Template(body).substitute(quoted)))
        else:
            answer = client.get(address)
        content = text_of(answer)
        assert answer.status_code < 500, (address, content)
        if address.endswith("/report.json") and answer.status_code == 200:
            # Its trail lists the test's own calls, under numbers that count everyone's.
            content = json.dumps(json.loads(content) | {"trail": None}, indent=1)
        if address.startswith("/outside"):  # that form's stamp holds the time at which keeping was enabled
            content = re.sub(r'name="seen" value="\w+"', "…", content)
        text = f"{answer.status_code} {answer.headers.get('Location', '')}\n{content}"
        # Sums over arrays of another length may differ in their last digits.
        return re.sub(r"\d\.\d{9,}(e-?\d+)?", lambda number: f"{float(number[0]):.7g}", _VARYING.sub("…", text))
