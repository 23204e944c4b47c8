"""The source and cypher/ agree: a query is named by a string, so no type checker can see a slip."""

import ast
import re
from dataclasses import dataclass

import pytest

from tests.services import CHECKOUT
from tests.source import modules

RUNNERS = {"rows", "row", "columns", "run", "briefly"}
# Folders whose files are found by listing them.
LISTED = re.compile(r"(analyst|cells|schema/\d+)/")
NAME = re.compile(r"[a-z_]+/[a-z_]+")
COMMENT_OR_TEXT = re.compile(r"//.*|'(?:\\.|[^'\\])*'")


@dataclass(frozen=True)
class Call:
    place: str
    query: str
    given: set[str]
    whole: bool  # whether these are all of its parameters


def parameters_of(text):
    return set(re.findall(r"\$`?([a-z]\w*)", COMMENT_OR_TEXT.sub("", text)))


def calls_in(path, tree, folders):
    """Calls that take a query's name, whether of the client or of a function that hands it on."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            runs = isinstance(node.func, ast.Attribute) and node.func.attr in RUNNERS
            for query in (text for argument in node.args[:2] for text in _texts(argument)):
                if NAME.fullmatch(query) and (runs or query.split("/")[0] in folders):
                    keys = [[one.arg] if one.arg else _keys(one.value, tree, node) for one in node.keywords]
                    given = {key for some in keys for key in some or ()}
                    yield Call(f"{path}:{node.lineno}", query, given, whole=runs and None not in keys)


def _texts(node):
    match node:
        case ast.Constant(value=str()):
            return [node.value]
        case ast.IfExp():
            return _texts(node.body) + _texts(node.orelse)
    return []


def _keys(node, tree, call):
    """The keys of `**node`, where it is a dict written out in the calling function; else None."""
    if isinstance(node, ast.Dict) and all(isinstance(key, ast.Constant) for key in node.keys):
        return [key.value for key in node.keys]
    if not isinstance(node, ast.Name):
        return None
    functions = (one for one in ast.walk(tree) if isinstance(one, ast.FunctionDef))
    around = next((one for one in functions if one.lineno <= call.lineno <= one.end_lineno), tree)
    stores = [one for one in ast.walk(around) if isinstance(getattr(one, "ctx", None), ast.Store)]
    if sum(ast.unparse(one).split("[")[0] == node.id for one in stores) == 1:
        for one in ast.walk(around):
            if isinstance(one, ast.Assign) and ast.unparse(one.targets[0]) == node.id:
                return _keys(one.value, tree, call) if isinstance(one.value, ast.Dict) else None
    return None


def faults(queries, sources):
    folders = {name.split("/")[0] for name in queries}
    for path, tree in sources.items():
        for call in calls_in(path, tree, folders):
            if call.query not in queries:
                yield f"{call.place}: there is no query {call.query}"
                continue
            wanted = parameters_of(queries[call.query])
            for name in sorted(call.given - wanted):
                yield f"{call.place}: {call.query} takes no ${name}"
            for name in sorted(wanted - call.given if call.whole else ()):
                yield f"{call.place}: {call.query} needs ${name}"
    nodes = [node for tree in sources.values() for node in ast.walk(tree)]
    texts = {text for node in nodes for text in _texts(node)}
    patterns = {_pattern(node) for node in nodes if isinstance(node, ast.JoinedStr)}
    patterns = {pattern for pattern in patterns if pattern.split("/")[0] in folders and "/" in pattern}
    for name in queries:
        # A name such as f"register/read_{kind}" counts if the source also spells out what fills its gap.
        matches = filter(None, (re.fullmatch(pattern, name) for pattern in patterns))
        if not (name in texts or LISTED.match(name) or any(texts >= set(match.groups()) for match in matches)):
            yield f"nothing calls {name}"


def _pattern(node):
    return "".join(re.escape(part.value) if isinstance(part, ast.Constant) else r"(\w+)" for part in node.values)


def test_every_query_is_called_and_every_call_fits_its_query():
    folder = CHECKOUT / "cypher"
    queries = {str(file.relative_to(folder).with_suffix("")): file.read_text() for file in folder.rglob("*.cypher")}
    assert list(faults(queries, modules())) == []


@pytest.mark.parametrize(
    ("code", "found"),
    [
        ("tx.rows('ties/due', first=1, last=2)", []),
        ("tx.rows('ties/due', **window)", []),
        ("kind = 'due'; tx.rows(f'ties/{kind}')", []),
        ("tx.rows('ties/due', first=1)", ["x:1: ties/due needs $last"]),
        ("def f(): window = {'first': 1}; tx.rows('ties/due', **window)", ["x:1: ties/due needs $last"]),
        ("self._read('ties/due', frist=1)", ["x:1: ties/due takes no $frist"]),
        ("tx.rows('tie/due')", ["x:1: there is no query tie/due", "nothing calls ties/due"]),
        ("tx.rows(f'ties/{kind}')", ["nothing calls ties/due"]),
    ],
)
def test_the_check_finds_each_kind_of_slip(code, found):
    queries = {"ties/due": "// Not $this.\nRETURN $first, $last, '$that'"}
    assert list(faults(queries, {"x": ast.parse(code)})) == found


def test_a_lookup_in_the_history_names_its_index():
    """Just after many nodes are written, the planner's statistics are stale, and it may read them all for each row."""
    lookups = {
        r"(\w+):Assessment \{slice: [^}]*suspect:": "Assessment(slice, suspect)",
        r"(\w+):Lead \{slice:": "Lead(slice)",
    }
    found = [
        (file.name, f"USING INDEX {variable}:{index}" in text)
        for file in (CHECKOUT / "cypher").rglob("*.cypher")
        for text in [file.read_text()]
        for pattern, index in lookups.items()
        for variable in re.findall(rf"MATCH [^\n]*?\({pattern}", text)
    ]
    assert len(found) > 20
    assert [name for name, hinted in found if not hinted] == []
