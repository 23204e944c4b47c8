"""A file's words for directions, channels and the like: the usual ones, and those that the user maps."""

import re
from collections.abc import Collection
from functools import lru_cache

from forewarn.errors import InputError
from forewarn.intake import columns
from forewarn.intake.options import Options

IN, OUT = "in", "out"
CALLS, TEXTS, PAYMENTS = "calls", "texts", "payments"

_DIRECTIONS = {
    IN: "in inc incoming inbound received recv rcvd inbox mt mtc smt terminating terminated missed "
    "cr credit crdt deposit "
    "entrant entrante recu eingehend eingang ankommend recibida recibido entrata ricevuta inkomend bij haben",
    OUT: "out outgoing outbound sent dialled dialed placed made outbox mo moc smo originating originated dr debit dbit "
    "withdrawal sortant emis envoye ausgehend ausgang abgehend saliente enviada enviado uscita uscente uitgaand "
    "af soll",
}
_LETTERS = {"i": IN, "c": IN, "o": OUT, "d": OUT}  # and credit and debit
# Each kind of channel, with the words for it. A model's channel is of the kind whose words hold its name.
_CHANNELS = {
    TEXTS: "texts text sms smsc mms smo smt",
    "emails": "emails email mail",
    "messages": "messages message chat chats im imessage whatsapp signal telegram",
    "meetings": "meetings meeting",
    CALLS: "calls call voice telephony phone moc mtc volte vowifi voix appel anruf llamada voz chiamata",
    PAYMENTS: "payments payment bank transfer transfers",
}
_GLUED = re.compile(r"^(?:(sms|mms|call|voice)(mo|mt|in|out)|(mo|mt|in|out)(sms|mms|call|voice))$")


def _words(text: str) -> list[str]:
    return [piece for word in columns.words(text) for piece in _GLUED.sub(r"\1\3 \2\4", word).split()]


@lru_cache(maxsize=4096)
def direction_of(text: str, letters: bool = True) -> str | None:
    """'Outgoing call' and 'SMS-MO' are OUT. A letter alone counts only in a column that is known to hold directions."""
    parts = _words(text)
    if letters and len(parts) == 1 and parts[0] in _LETTERS:
        return _LETTERS[parts[0]]
    found = [way for way, names in _DIRECTIONS.items() if set(parts) & set(names.split())]
    return found[0] if len(found) == 1 and len(parts) < 5 else None


@lru_cache(maxsize=4096)
def kind_of_channel(text: str) -> str | None:
    """'Text message' is TEXTS, and 'Data call' is nothing."""
    parts = set(_words(text))
    kinds = [kind for kind, names in _CHANNELS.items() if parts & set(names.split())]
    if len(parts) > 4 or is_data(text) or parts & {"voicemail", "forward", "forwarded", "forwarding"}:
        return None
    return CALLS if kinds == ["messages", CALLS] else next(iter(kinds), None)


def is_data(text: str) -> bool:
    """Whether it names a phone's use of the internet, which has no other party."""
    return bool(set(_words(text)) & {"data", "gprs", "internet", "wap", "pdp", "daten", "donnees", "datos"})


def channel_for(text: str, channels: Collection[str]) -> str | None:
    """The model's one channel of the kind that a file's word names."""
    kind = kind_of_channel(text)
    alike = [name for name in channels if kind and name.lower() in _CHANNELS[kind].split()]
    return alike[0] if len(alike) == 1 else None


class Vocabulary:
    """What `--value` says. An empty name leaves the rows with that word out."""

    def __init__(self, kind: str, options: Options) -> None:
        self.fields: dict[str, dict[str, str]] = {}
        for key, name in options.value.items():
            field, colon, word = key.partition(":")
            if not colon:
                raise InputError(f"--value takes FIELD:WORD=NAME, as in channel:Voice=calls, but got '{key}={name}'.")
            field = columns.field_named(kind, field.strip(), "--value")
            if field == "direction" and name and not direction_of(name):
                raise InputError(f"--value: a direction is {IN} or {OUT}, not '{name}'.")
            self.fields.setdefault(field, {})[word.strip().casefold()] = name

    def name_for(self, field: str, text: str) -> str | None:
        """None where nothing is said of it. One cell often holds a channel and a direction, so there a word will do."""
        names = self.fields.get(field, {})
        if text.casefold() in names or field not in ("channel", "direction"):
            return names.get(text.casefold())
        # But if 'Outgoing' alone is a call, that says nothing of 'Outgoing SMS'.
        words = [word for word in _words(text) if field == "direction" or not direction_of(word, letters=False)]
        found = {names[word] for word in words if word in names}
        return min(found) if len(found) == 1 or "" in found else None
