"""Which column holds which field: by the user's mapping, else by its name or a usual other name."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from forewarn.errors import InputError, suggest
from forewarn.intake.options import Options
from forewarn.intake.parse.days import unaccented

# A field's other names come in ranks, parted by a bar. One of a later rank counts only where no earlier one is found.
_A = (
    "from caller sender src source_id origin originator calling calling_number calling_party a_number a_party "
    "party_a user_a person_a suspect_a from_number from_id from_account caller_id caller_number sender_id payer i"
)
_B = (
    "to callee recipient receiver dst target destination called called_number called_party b_number b_party "
    "party_b user_b person_b suspect_b to_number to_id to_account callee_id callee_number recipient_id "
    "receiver_id target_id payee j"
)
_MORE_A = (
    "originating orig ani cli sending sent_by made_by remitter debtor ordering appelant emetteur expediteur anrufer "
    "absender von llamante origen remitente chiamante mittente beller afzender"
)
_MORE_B = (
    "recipients receivers terminating term dest receiving sent_to beneficiary creditor appele destinataire angerufener "
    "empfanger zielrufnummer nach an llamado destino destinatario chiamato gebelde ontvanger | dialled dialed dnis"
)
_PERSON = "suspect_id person person_id subject member who"
_WHEN = {
    "time": "timestamp datetime date_and_time when at ts t start start_time started call_time sent sent_at"
    " | date_time_origination conn_date_time start_date_time time_of_day time_start timestamp_time date_sent created_at"
    " heure date_heure uhrzeit zeit zeitpunkt datum_uhrzeit hora fecha_hora ora data_ora tijd",
    "date": "day call_date start_date | date_start timestamp_date datum fecha jour"
    " | booking_date posting_date posted_date completed_date buchungstag | value_date",
    "ampm": "am_pm meridiem",
}
DURATION = "dur secs mins elapsed elapsed_time talk_time duration_time duree dauer duracion duracao durata duur billsec"
_AMOUNT = (
    "duration call_duration length seconds minutes hours value count quantity sum weight"
    f" | {DURATION} amt montant betrag importe importo bedrag"
)
_ZONE = {"zone": "time_zone tz utc_offset | gmt_offset tz_offset time_zone_offset time_offset offset"}
# A contact has `a` and `b`. An export may have these in their place.
_ENDS = {
    "subject": "subscriber target_a served owner own monitored account_holder abonne teilnehmer"
    " | msisdn account account_number account_no iban",
    "other": "other_party counterparty correspondent correspondant remote peer partner gesprachspartner"
    " | number phone_number phone_no telephone_number mobile_number phone address numero nummer rufnummer | contact",
    "direction": "call_direction dir in_out i_o dr_cr cr_dr debit_credit credit_debit sens richtung sentido direzione",
    "paid_out": "money_out debit debits debit_amount withdrawal withdrawals amount_out out soll",
    "paid_in": "money_in credit credits credit_amount deposit deposits amount_in in haben",
    "cc": "",
    "bcc": "",
    "participants": "attendees parties members present people",
}
_HELD = "phone phone_number number msisdn account email address"
_PROVENANCE = {"id": "record_id event_id reference ref", "source": "", "grade": "grading"}
_PERIOD = {"from": "start since valid_from start_date from_date", "to": "end until valid_to end_date to_date"}


@dataclass(frozen=True)
class Kind:
    required: tuple[str, ...]
    fields: dict[str, str]  # each with its usual other names


KINDS = {
    "suspects": Kind(
        ("id", "opened", "authority"),
        {
            "id": f"suspect {_PERSON}",
            "opened": "from start since opened_on date_opened",
            "closed": "to end until closed_on date_closed",
            "authority": "warrant authorisation authorization",
            "name": "full_name",
            "profile": "",
            "review_by": "review review_date",
            "operations": "operation ops",
            "identifiers": "",
        },
    ),
    "identifiers": Kind(
        ("suspect", "identifier"),
        {"suspect": f"id {_PERSON}", "identifier": f"{_HELD} | identifiers phones mobile telephone"} | _PERIOD,
    ),
    "ties": Kind(
        ("a", "b", "kind"),
        {
            "a": f"source {_A.removeprefix('from ')}",
            "b": _B.removeprefix("to "),
            "kind": "type relation relationship",
            "alpha": "",
            "beta": "",
            "discount": "delta",
            "from": _PERIOD["from"],
        },
    ),
    "cells": Kind(("cell", "suspect"), {"cell": "cell_id group", "suspect": _PERSON, "profile": ""} | _PERIOD),
    "coverage": Kind(
        ("stream", "status", "from"),
        {"stream": "channel observable feed", "status": ""}
        | _PERIOD
        | {"suspect": f"a {_PERSON}", "other": "b", "reason": "explanation"},
    ),
    "contacts": Kind(
        ("time", "a", "b", "channel"),
        _WHEN
        | {"a": f"{_A} | {_MORE_A}", "b": f"{_B} | {_MORE_B}", "channel": "type medium", "amount": _AMOUNT}
        | {"unit": "units currency ccy currency_code devise wahrung"}
        | _ENDS
        | _PROVENANCE
        | {"event": "", "share": ""},
    ),
    "activities": Kind(
        ("time", "suspect", "observable"),
        _WHEN | {"suspect": _PERSON, "observable": "activity type", "amount": _AMOUNT} | _PROVENANCE | {"event": ""},
    ),
    "judgements": Kind(
        ("time", "suspect", "task", "ratio"),
        _WHEN | {"suspect": _PERSON, "task": "", "ratio": "likelihood_ratio lr"} | _PROVENANCE,
    ),
}
KINDS = {name: Kind(kind.required, kind.fields | _ZONE) for name, kind in KINDS.items()}
PRIOR = "prior_"
_EXACT = ("id", "source", "grade", "event", "share", "name", "from", "to", "closed")  # never matched loosely
# Words that a header may add to a name without changing what it means.
_PADDING = set(
    "call calls party telephone phone tel mobile number num no nr numero nummer msisdn digits address email id final "  # noqa: SIM905
    "account acct the of in de du d la event record message msg transaction txn local utc gmt bst cet "
    "s sec secs seconds ms min mins minutes gbp eur usd".split()
)
# What a page calls a field, where that is not its name.
_LABELS = {
    "contacts": {
        "a": "Caller or sender",
        "b": "Callee or recipient",
        "subject": "Subscriber or account",
        "other": "Other party",
        "id": "Reference",
    },
    "ties": {"a": "One person", "b": "The other"},
    "activities": {"observable": "What was seen", "id": "Reference"},
    "judgements": {"ratio": "Likelihood ratio", "id": "Reference"},
    "suspects": {"identifiers": "Phones and addresses"},
}
_ALWAYS_LABELLED = {"ampm": "AM or PM", "zone": "Zone or offset"}
_UNIT = re.compile(r"[(\[]([^)\]]*)[)\]]\s*$")
_SUFFIX = re.compile(r"[ _](utc|gmt|s|secs?|seconds|ms|mins?|minutes|h|hours|gbp|eur|usd)$", re.IGNORECASE)


def kind_of(path: Path, given: str | None) -> str:
    """The kind that the user gave, or else the one that the file's name starts with."""
    if given:
        if given.lower() not in KINDS:
            raise InputError(f"'{given}' is no kind of file. {suggest(given, KINDS)}")
        return given.lower()
    for kind in KINDS:
        if path.name.lower().startswith(kind):
            return kind
    raise InputError(f"The name {path.name} does not show what it holds. Give --kind: {', '.join(KINDS)}.")


def label_of(kind: str, field: str) -> str:
    return (_ALWAYS_LABELLED | _LABELS.get(kind, {})).get(field) or field.replace("_", " ").capitalize()


def fold(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def split_unit(heading: str) -> tuple[str, str]:
    """'Duration (s)' is 'Duration' and 's'."""
    unit = _UNIT.search(heading) or _SUFFIX.search(heading)
    return (heading[: unit.start()], unit[1].strip()) if unit and unit.start() else (heading, "")


def words(text: str) -> list[str]:
    """'ConnDateTime_2' has conn, date, time and 2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    return re.findall(r"[^\W\d_]+|\d+", unaccented(spaced))


def spellings(heading: str) -> set[str]:
    return {fold(heading), fold(split_unit(heading)[0])}


@lru_cache(maxsize=4096)
def loose_spellings(heading: str) -> frozenset[str]:
    """Also without accents and padding: 'Calling Party Telephone Number' is 'calling'."""
    parts = words(re.sub(r"[(\[][^)\]]*[)\]]|(?<=UTC|GMT)[+-][\d:]+", " ", heading))
    padded = [word for word in parts if word not in _PADDING]
    return frozenset({*spellings(heading), "".join(parts), "".join(padded)} - {""})


@cache
def ranks_of(kind: str, field: str) -> list[set[str]]:
    """The field's own name, and then each rank of its other names, all folded."""
    return [{fold(name) for name in rank.split()} for rank in (field, *KINDS[kind].fields[field].split("|"))]


@cache
def _names_of(kind: str) -> set[str]:
    return {name for field in KINDS[kind].fields for rank in ranks_of(kind, field) for name in rank}


def known_names(kind: str, options: Options) -> set[str]:
    """Whatever would mark a row as the header."""
    return _names_of(kind) | {fold(name) for name in options.map.values() if name and not name.isdecimal()}


def count_known(cells: Iterable[str], known: set[str]) -> int:
    return sum(bool(loose_spellings(cell[:100]) & known) for cell in cells)


def field_named(kind: str, name: str, option: str) -> str:
    if kind == "suspects" and name.lower().startswith(PRIOR):
        return PRIOR + name[len(PRIOR) :]
    if name.lower() not in KINDS[kind].fields:
        raise InputError(f"{option}: {kind} have no field '{name}'. {suggest(name, KINDS[kind].fields)}")
    return name.lower()


def match(kind: str, header: list[str], taken: dict[str, int], settled: Collection[str]) -> dict[str, list[int]]:
    """By their names alone, the columns (from 0) that could hold each field that is not `settled`."""
    found: dict[str, list[int]] = {}
    used = set(taken.values())
    for spell, ranks in ((spellings, [0]), (spellings, [1]), (loose_spellings, [0, 1, 2]), (loose_spellings, [3, 4])):
        for field in KINDS[kind].fields:
            for names in ranks_of(kind, field)[ranks[0] : ranks[-1] + 1]:
                if field in found or field in settled or (spell is loose_spellings and field in _EXACT):
                    break
                if places := [i for i, text in enumerate(header) if i not in used and names & spell(text)]:
                    found[field] = places
                    used.add(places[0])
    return found


def place_of(wanted: str, header: list[str], width: int) -> int:
    if wanted.isdecimal():
        if not 1 <= int(wanted) <= width:
            raise InputError(f"--map: there is no column {wanted}. The columns are 1 to {width}.")
        return int(wanted) - 1
    places = [i for i, heading in enumerate(header) if wanted == heading] or [
        i for i, heading in enumerate(header) if fold(wanted) in spellings(heading)
    ]
    if len(places) > 1:
        raise InputError(f"--map: several columns are named '{wanted}'. Give the number of one.")
    if not places:
        raise InputError(f"--map: there is no column '{wanted}'. {suggest(wanted, header)}")
    return places[0]
