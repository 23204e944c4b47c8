"""The answer to a shipped query, in words. A column is known by its name."""

from forewarn.casework.analysis.queries import Answer
from forewarn.web.formats import words
from forewarn.web.wording.periods import unit

_KINDS = {
    "person": "suspect other a b from to members about",
    "probability": "threat threat_a threat_b was chance p_active",
    "slice": "slice began",
    "cell": "cell cells candidate",
    "alert": "alert",
    "term": "stream what tasks kind origin state",
    "mathematics": "name phi1 m1 m2 m3 m4 m5 rule summary undermined number",  # a name comes with its person
}
_KIND_OF = {column: kind for kind, columns in _KINDS.items() for column in columns.split()}
_HEADINGS = {
    **{"a": "First", "b": "Second", "threat_a": "First's threat", "threat_b": "Second's threat", "at": "When"},
    **{"mean": "Weight", "mean_a": "Weight with the first", "mean_b": "Weight with the second", "p_active": "Active"},
}


def columns(answer: Answer) -> list[tuple[int, str, str]]:
    """Those to show, each as its place in a row, its heading and its kind."""
    headings = _HEADINGS | {"slice": unit().capitalize(), "stream": "Feed"}
    return [
        (place, headings.get(name, words(name).capitalize()), _KIND_OF.get(name, "plain"))
        for place, name in enumerate(answer.columns)
        if _KIND_OF.get(name) != "mathematics"
    ]


def people_in(answer: Answer) -> list[str]:
    """`from` and `to` hold times in some answers."""
    values = [row[place] for place, _, kind in columns(answer) if kind == "person" for row in answer.rows]
    return [one for value in values for one in (value if isinstance(value, list) else [value]) if isinstance(one, str)]


def asked(text: str) -> str:
    """A line of a query's header."""
    return text.replace("slice", unit()).replace("p_active", "chance of being active").replace("'s id", "'s name or id")
