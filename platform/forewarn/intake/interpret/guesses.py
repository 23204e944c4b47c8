"""What the names of the columns leave open, settled by what the columns hold and by the file's title."""

import re

from forewarn.errors import InputError
from forewarn.intake import columns
from forewarn.intake.interpret import doubts, title
from forewarn.intake.interpret.layout import PAID, Layout, is_duration
from forewarn.intake.interpret.vocabulary import IN, OUT, direction_of, kind_of_channel
from forewarn.intake.options import Options
from forewarn.intake.parse.amounts import read_amount
from forewarn.intake.parse.parties import is_address
from forewarn.intake.parse.units import unit_named
from forewarn.intake.parse.zones import zone_written
from forewarn.intake.questions import QuestionError
from forewarn.intake.read.table import TextTable
from forewarn.model.records import OBSERVATIONS

_TYPE_WORDS = {"type", "service", "kind", "event", "usage", "category", "folder", "direction", "typ", "tipo", "art"}
_IDENTIFIERS = re.compile(
    r"(home|work|other|second|alt|alternative|known)?(identifier|(tele|cell|mobile)?phone|tel|mobile|msisdn|"
    r"e?mail(address)?|iban|(bank)?account|whatsapp)(e?s)?(numbers?|nos?)?\d*|cell(numbers?|no)\d*|numbers"
)


def layout_of(table: TextTable, kind: str, options: Options) -> Layout:
    layout = Layout(table, kind, options)
    if kind == "suspects":
        _priors(layout)
        _identifiers(layout)
    if not table.typed:
        _zone(layout)
        if kind in OBSERVATIONS:
            _time(layout)
        if kind == "contacts":
            _amount(layout)
            _words(layout)
            _parties(layout)
            _subject(layout)
        layout.questions += doubts.of_rivals(layout) + doubts.of_unused(layout)
    return layout


def _priors(layout: Layout) -> None:
    for place in layout.unused:
        heading = layout.header[place]
        prior = re.match(r"(?i)prior[ _-](.+)", heading)
        if prior and columns.PRIOR + prior[1] not in layout.settled:
            if columns.fold(heading) in map(columns.fold, layout.places):
                raise InputError(f"{layout.table.name}: there are two columns '{heading}'. Remove one.")
            layout.places[columns.PRIOR + prior[1]] = place


def _identifiers(layout: Layout) -> None:
    layout.forget("identifiers")
    if layout.is_open("identifiers"):
        names = {place: columns.spellings(layout.header[place]) for place in layout.unused}
        layout.identifiers = [place for place in names if any(map(_IDENTIFIERS.fullmatch, names[place]))]


def _zone(layout: Layout) -> None:
    def plain(text: str) -> bool:
        return not text.isdecimal() and zone_written(text, "UTC") is not None

    # A tariff has zones too, and a log has offsets.
    if columns.fold(layout.heading("zone")) in ("zone", "offset") and not layout.mostly(
        layout.places["zone"], plain, 0.1
    ):
        layout.forget("zone")


def _time(layout: Layout) -> None:
    def starting(places: list[int]) -> list[int]:
        return [p for p in places if not layout.words(p) & doubts.NOT_THE_START and not is_duration(layout.header[p])]

    if not layout.has("time") and layout.is_open("date"):
        dated = starting([p for p in layout.unused if layout.words(p) & {"date", "datetime", "timestamp"}])
        if dated:
            layout.places["date"], layout.rivals["date"] = dated[0], dated
    clocks = starting([p for p in layout.unused if doubts.is_clock(layout, p) and layout.words(p) & doubts.TIME_WORDS])
    if len(clocks) == 1 and doubts.lacks_clock(layout):
        if layout.guessed("time") and layout.is_open("date"):
            layout.rename("time", "date")
        if layout.is_open("time"):
            layout.places["time"] = clocks[0]


def _amount(layout: Layout) -> None:
    chosen = [field for field in ("amount", *PAID) if layout.has(field) and not layout.guessed(field)]
    alone = not layout.has("amount") and any(len(layout.heading(field)) > len("out") for field in PAID)
    if "amount" in chosen or not (chosen or alone or all(map(layout.has, PAID))):
        layout.forget(*PAID)
    else:
        layout.forget("amount", "direction")
    if "paid_out" in layout.places:
        sums = [read_amount(text) for text in layout.values(layout.places["paid_out"]) if re.search("[1-9]", text)]
        if len({each.sign < 0 for each in sums}) > 1:
            layout.notes.append(
                f"took every sum in {layout.heading('paid_out')} as paid out, though only some have a minus. "
                "If those are refunds, move them to the sums paid in"
            )

    def fitting(text: str) -> bool:  # beside a duration, a currency is that of the call's cost
        return unit_named(text).known and not (layout.timed and unit_named(text).money)

    if "unit" in layout.places and not layout.mostly(layout.places["unit"], fitting, 0.1):
        layout.forget("unit")
    if not (layout.has("event") and layout.has("share")):  # as `preview` writes them; a carrier's Event is a type
        layout.forget("event", "share")


def _words(layout: Layout) -> None:
    """A column such as 'Call type' may hold the direction, the channel or both."""

    def holding(field: str, places: list[int]) -> list[int]:
        def known(text: str) -> bool:
            usual = kind_of_channel(text) if field == "channel" else direction_of(text, letters=False)
            return bool(usual) or layout.vocabulary.name_for(field, text) is not None

        mapped = field in layout.vocabulary.fields
        least = 0.001 if mapped else 0.4 if field == "direction" else 0.1
        shares = {place: layout.share(place, known) for place in places + layout.unused * mapped}
        return sorted((place for place in shares if shares[place] >= least), key=lambda place: -shares[place])

    named = [layout.places[field] for field in ("channel", "direction") if field in layout.places]
    named += [place for place in layout.unused if layout.words(place) & _TYPE_WORDS]
    channels, directions = holding("channel", named), holding("direction", named)
    if columns.fold(layout.heading("channel")) != "channel" and (
        channels or layout.places.get("channel") in directions
    ):
        layout.forget("channel")
    if channels and layout.is_open("channel"):
        layout.places["channel"] = channels[0]
    elif channels and (given := layout.fixed.get("channel")):
        others = {text for text in layout.values(channels[0]) if kind_of_channel(text) != kind_of_channel(given)}
        if others:
            layout.notes.append(f"took every row as {given}, though the file has {', '.join(sorted(others)[:5])}")
    amounts = layout.values(layout.places["amount"]) if "amount" in layout.places and not layout.timed else []
    if directions and layout.is_open("direction") and not layout.paid and not any(read_amount(t).sign for t in amounts):
        layout.places["direction"] = directions[0]


def _parties(layout: Layout) -> None:
    for end in filter(layout.guessed, "ab"):
        # On a bill, 'Destination' is a place or a network, and 'Number called' is the callee.
        names = set().union(*columns.ranks_of("contacts", end))
        alike = [place for place in layout.unused if columns.loose_spellings(layout.header[place]) & names]
        numbers = [place for place in alike if layout.mostly(place, is_address)]
        if len(numbers) == 1 and not layout.mostly(layout.places[end], re.compile(r"[\d@]").search, 0.2):
            layout.places[end], layout.rivals[end] = numbers[0], numbers
    callees = layout.rivals.get("b", [])
    # A carrier's 'target' is the subscriber, wherever another column is the callee or the other party.
    targets = [place for place in callees if "target" in layout.words(place)]
    rest = [place for place in callees if place not in targets]
    if targets and (rest or (layout.has("other") and not layout.has("a") and not layout.has("source"))):
        layout.forget("b")
        if rest:
            layout.places["b"], layout.rivals["b"] = rest[0], rest
        if "subject" not in layout.settled:
            layout.places["subject"] = targets[0]
    # As in an edge list of source and target.
    if layout.guessed("source") and "a" not in layout.settled and layout.has("b") and not layout.has("subject"):
        paired = layout.guessed("b") and layout.words(layout.places["b"]) & {"destination", "target", "dst"}
        if not layout.has("a") or (paired and layout.mostly(layout.places["source"], is_address)):
            layout.rename("source", "a")
    # The user's `--map a=Subscriber` does not make the subscriber the caller.
    for end, role in (("a", "subject"), ("b", "other"), ("a", "other"), ("b", "subject")):
        names = set().union(*columns.ranks_of("contacts", role)[:2])
        if end in layout.settled and not layout.has(role) and columns.loose_spellings(layout.heading(end)) & names:
            layout.rename(end, role)
    if all(layout.has(role) and role in layout.settled for role in ("subject", "other")):
        layout.forget("a", "b")
    elif layout.has("a") and layout.has("b"):
        layout.forget("subject", "other")  # an e-mail has a subject too


def _subject(layout: Layout) -> None:
    """Where the file has only one end of each contact, the other is its subject."""
    ends = sum(map(layout.has, ("a", "b", "other")))
    if layout.is_open("subject") and ends == 1 and layout.has("other"):
        vague = columns.ranks_of("contacts", "other")[2]
        if numbers := [
            p for p in layout.unused if columns.spellings(layout.header[p]) & vague and layout.mostly(p, is_address)
        ]:
            layout.places["subject"] = numbers[0]
    directed = layout.has("direction") or layout.paid
    if layout.is_open("subject") and ((ends == 1 and not layout.has("participants")) or (directed and not ends)):
        money = layout.paid or (layout.has("amount") and not layout.timed)
        found = title.subjects(layout.table, money)
        if len(found) == 1:
            layout.fixed["subject"] = found[0]
            layout.notes.append(f"took these to be the records of {found[0]}, as the title says")
            layout.context.append(f"{'Account' if money and found[0][0] != '+' else 'Subscriber'}: {found[0]}")
        elif found:
            doubt = f"the titles name {' and '.join(found[:5])}. If the file joins the records of several, split it."
            answers = {f"All are records of {name}": Options(set={"subject": name}) for name in found[:5]}
            layout.questions.append(QuestionError(layout.table.name, doubt, answers))
    if layout.has("a") != layout.has("b") and layout.has("subject") != layout.has("other"):
        end, role = "a" if layout.has("a") else "b", "other" if layout.has("subject") else "subject"
        layout.rename(end, role)
        layout.direction = OUT if (end == "a") == (role == "subject") else IN
