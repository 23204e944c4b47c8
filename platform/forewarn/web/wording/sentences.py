"""The model's sentences, with names, dates and the yardstick's words put in as a page is shown."""

from collections.abc import Iterable, Mapping

from markupsafe import Markup, escape

from forewarn.casework.views.published import Person
from forewarn.model.explain.sentences import Sentence
from forewarn.model.explain.wording import percent
from forewarn.web.formats import words
from forewarn.web.wording.chances import likelihood
from forewarn.web.wording.periods import during, periods


def said(sentence: str, people: Mapping[str, Person], sources: bool = True) -> Markup:
    """`people` must hold those whom `mentioned` gives."""

    def say(kind: str, value: str) -> str:
        match kind:
            case "who":
                name = people[value].name or value if value in people else "someone who is no longer shown"
                return Markup('<bdi class="name">{}</bdi>').format(name)
            case "term":
                return f"\u201c{words(value)}\u201d"
            case "source":
                return value if sources else "[withheld]"
            case "chance":
                return f"{percent(float(value))} ({likelihood(float(value))})"
            case "span":
                return during(*map(int, value.split()))
            case "slices":
                return periods(int(value))
        return value

    return Markup().join(escape(say(*part)) for part in _parts(sentence))


def saying(sentences: Iterable[str], *purposes: str) -> list[str]:
    """Those that serve one of the purposes. A plain string is a remark."""
    return [each for each in sentences if (each.purpose if isinstance(each, Sentence) else "remark") in purposes]


def mentioned(sentences: Iterable[str]) -> list[str]:
    return [value for sentence in sentences for kind, value in _parts(sentence) if kind == "who"]


def _parts(sentence: str) -> Iterable[tuple[str, str]]:
    return sentence.parts if isinstance(sentence, Sentence) else [("text", sentence)]
