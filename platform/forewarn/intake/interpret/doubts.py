"""Questions about columns. Nothing that bears on a time, a direction or an amount is left out unasked."""

import re

from forewarn.intake import columns
from forewarn.intake.interpret.layout import Layout, is_duration
from forewarn.intake.interpret.vocabulary import direction_of
from forewarn.intake.options import Options
from forewarn.intake.parse.amounts import read_amount
from forewarn.intake.parse.units import TIME, unit_named
from forewarn.intake.parse.zones import zone_written
from forewarn.intake.questions import QuestionError
from forewarn.model.records import OBSERVATIONS

TIME_WORDS = {"time", "hour", "hh", "hhmm", "hhmmss", "clock", "heure", "zeit", "uhrzeit", "hora", "ora", "tijd"}
NOT_THE_START = {"end", "stop", "finish", "release", "disconnect", "ring", "setup", "seizure", "hold", "wait", "fin"}

_CLOCK = re.compile(
    r"(?i)(1899-12-3\d[T ])?[0-2]?\d[:h][0-5]\d(:[0-5]\d)?([.,]\d+)?"
    r" ?([ap]\.?m\.?)?( ?\(?[A-Z]{3,4}\S*)?"
)
_DATE_ALONE = re.compile(r"(?!\d{9}|\d+[.,]\d+$|\d{1,4}$)[^:]*?([T ]00:00(:00(\.0+)?)?)?")
# A phone's own database has a flag for the direction, such as is_from_me or ZORIGINATED.
_DIRECTION_FLAG = re.compile(r"fromme|originated|incoming|outgoing|inbound|outbound")
_FLAG = re.compile(r"(?i)[01yntf]|yes|no|true|false")
_DIRECTION_MARKS = ({"I", "O"}, {"C", "D"}, {"S", "H"}, {"TO", "FROM"}, {"<", ">"}, {"<-", "->"}, {"←", "→"})
_LOOKS = {
    "ampm": "AM or PM",
    "zone": "the times' zone or offset",
    "time": "the time of day",
    "amount": "a duration",
    "direction": "a direction",
}


def is_clock(layout: Layout, place: int) -> bool:
    named = layout.words(place) & TIME_WORDS
    return layout.mostly(
        place, lambda text: _CLOCK.fullmatch(text) or (named and re.fullmatch(r"\d{1,6}|\d+[.,]\d+(\.\d\d)?", text))
    )


def lacks_clock(layout: Layout) -> bool:
    places = [layout.places[field] for field in ("time", "date") if field in layout.places]
    return len(places) == 1 and "time" not in layout.fixed and layout.mostly(places[0], _DATE_ALONE.fullmatch, 1)


def of_rivals(layout: Layout) -> list[QuestionError]:
    questions = []
    for field, places in layout.rivals.items():
        if len(places) > 1 and field in layout.places:
            rivals = " and ".join(f"'{layout.header[place]}'" for place in places)
            doubt = f"{rivals} could each be the {columns.label_of(layout.kind, field).lower()}."
            answers = {f"Use {layout.name_of(place)}": Options(map={field: str(place + 1)}) for place in places}
            questions.append(QuestionError(layout.table.name, doubt, answers))
    return questions


def of_unused(layout: Layout) -> list[QuestionError]:
    questions = []
    for place in layout.unused:
        if layout.values(place) and (field := _looks_like(layout, place)):
            column, kept = layout.name_of(place), {field: ""}
            if field == "time":  # what was read as the time is only the date
                kept["date"] = layout.name_of(layout.places.get("date", layout.places.get("time", 0)))
            elif field in layout.places:
                kept[field] = layout.name_of(layout.places[field])
            answers = {
                f"Read it as {_LOOKS[field]}": Options(map=kept | {field: column}),
                "Leave it out": Options(map=kept),
            }
            doubt = f"the column '{column}' looks like {_LOOKS[field]}, and is not read."
            questions.append(QuestionError(layout.table.name, doubt, answers))
    return questions


def _looks_like(layout: Layout, place: int) -> str | None:
    """The field that an unused column would fill, of those that are neither filled nor declined."""
    observed, contacts, words = layout.kind in OBSERVATIONS, layout.kind == "contacts", layout.words(place)
    unsized = contacts and not (layout.timed or layout.paid or "amount" in layout.settled)
    if observed and layout.is_open("ampm") and layout.mostly(place, re.compile(r"(?i)[ap]\.? ?m\.?").fullmatch):
        return "ampm"
    if layout.is_open("zone") and (words & {"offset", "tz", "timezone"} or layout.mostly(place, _is_zone)):
        return "zone"
    lasting = is_duration(layout.header[place]) or "duration" in columns.fold(layout.header[place])
    if unsized and lasting and not words & {"hour", "minute", "second"}:
        return "amount"
    declined = "date" in layout.places and "time" in layout.settled
    if observed and lacks_clock(layout) and is_clock(layout, place):
        return None if declined else "time"
    other_time = words & {*NOT_THE_START, "local", "utc", "start"}
    # A bill has one column for the lengths of its calls, the counts of its texts and its megabytes.
    if unsized and not layout.has("amount") and not other_time and layout.mostly(place, _is_length, 0.1):
        return "amount"
    signed = "amount" in layout.places and any(read_amount(t).sign for t in layout.values(layout.places["amount"]))
    if contacts and layout.is_open("direction") and not layout.paid and not (signed and not layout.timed):
        letters = {text.upper() for text in layout.values(place)} in _DIRECTION_MARKS
        flag = _DIRECTION_FLAG.search(columns.fold(layout.header[place])) and layout.mostly(place, _FLAG.fullmatch)
        # A handset numbers its types of call.
        coded = "type" in words and layout.has("other") and layout.mostly(place, re.compile(r"\d").fullmatch)
        if (
            letters
            or coded
            or (flag and layout.has("other"))
            or "direction" in words
            or layout.mostly(place, lambda text: direction_of(text, letters=False))
        ):
            return "direction"
    return None


def _is_zone(text: str) -> bool:
    return bool(re.match(r"[+-]\d\d:?\d\d$|\(?[A-Z]{3}|\w+/", text) and zone_written(text, "UTC"))


def _is_length(text: str) -> bool:
    amount = read_amount(text)
    return amount.length is not None or unit_named(amount.unit or "").measure == TIME
