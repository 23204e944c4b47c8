"""The parties in one cell of a file, each without the name, the scheme or the decimals that an export adds."""

import re
from collections.abc import Container
from decimal import Decimal
from functools import lru_cache

# What a spreadsheet leaves of a long number. Both Python and Polars read this pattern.
ROUNDED = r"^\+?\d(?:[.,]\d+[eE]\+?|[eE]\+)0?(?:[6-9]|[12]\d)$"
ROUNDED_CAUSE = (
    "a spreadsheet has rounded this number, and its last digits are lost. "
    "Export the file again, and do not save it from a spreadsheet."
)

_NUMBER = r"\+?\d[\d ().\u2010-\u2015-]{5,22}\d"
_NAME = r"[^\d@<>]*[^\W\d][^\d@<>]*"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        r"[^<>]*<([^<>]+)>(?:;.*)?",
        r"[^\[\]]*\[mailto:([^\[\]]+)\]",
        r"(?:sips?|tel|sms|whatsapp|signal|viber):(\+?[\d().-]{7,})(?:[@;].*)?",
        r"(?:sips?|mailto):([^@\s]+@[^;:?\s]+).*",
        r"(\+?\d{7,})(?:[:.]\d+)*@(?:s\.whatsapp\.net|c\.us)(?: .*)?",
        r"(\+?\d{7,})/TYPE=PLMN",
        r"'(\+?\d[\d ]*)",
        r"(\+?\d{7,})[.,]0+",
        rf"(\+{_NUMBER}|0\d[\d ]{{7,}}\d|\d{{10,}}) +[(-]? ?{_NAME}",
        rf"{_NAME} \(({_NUMBER}|\S+@\S+)\)",
        rf"{_NAME}[ :](\+{_NUMBER})",
        rf"(\S+@\S+\.\w+) {_NAME}",
    )
]
_SIP_PARAMETER = re.compile(r";(?:user|transport|tag|phone-context|npdi|rn|cpc)\b(?:=[^;,>\s]*)?", re.IGNORECASE)
_ADDRESS = re.compile(rf"\(?{_NUMBER}|\S+@\S+")


@lru_cache(maxsize=2**18)
def bare(text: str) -> str:
    """The number or address in 'Desk <sip:+447700900101@example.org>'. Anything else stays as it is."""
    if len(text) > 500:
        return text
    if re.match(ROUNDED, text):
        number = Decimal(text.replace(",", "."))
        return str(int(number)) if number.as_tuple().exponent == 0 else text  # every digit may still be there
    for form in _FORMS:
        if found := form.fullmatch(text):
            inner = found[1].strip()
            # WhatsApp leaves out the plus of a number that always has its country code.
            return "+" + inner if re.match(r"[1-9][\d:.]+@(s\.whatsapp|c\.us)", text) else bare(inner)
    return text


def is_rounded(text: str) -> bool:
    return bool(re.match(ROUNDED, bare(text.strip())))


def is_address(text: str) -> bool:
    """Whether it is plainly a phone number or an e-mail address."""
    return bool(_ADDRESS.fullmatch(bare(text)))


def split(text: str, known: Container[str] = ()) -> list[str]:
    """The parties in a cell. `known` holds the ids and identifiers that are on the list.

    A semicolon or a line break always parts two of them. A comma, a bar or a space may be part of one, as in
    'Doe, J <j@example.org>', and so parts them only where the pieces are parties.
    """
    if text in known or re.match(ROUNDED, text):
        return [text]
    text = re.sub(r'"[^"]*"\s*(?=<)', "", _SIP_PARAMETER.sub("", text))
    if listed := re.fullmatch(r"\[(.*)\]", text):  # as JSON and Python write a list
        text = re.sub(r"""['"]\s*,\s*['"]|,""", ";", listed[1].strip("'\" "))
    return [party for part in _pieces(text, r"[;\r\n]") for party in _split_loosely(part, known)]


def _pieces(text: str, mark: str) -> list[str]:
    return [piece.strip() for piece in re.split(mark, text) if piece.strip()]


def _split_loosely(text: str, known: Container[str]) -> list[str]:
    if text in known or re.fullmatch(r"\+?\d+,0+", text):
        return [text]
    pieces = _pieces(text, "[,|]")
    if len(pieces) < 2:
        # A slash also follows the area code within one number.
        whole = _pieces(text, "[/&]| and ")
        if len(whole) > 1 and all(is_address(each) and len(re.findall(r"\d", each)) > 9 for each in whole):
            return whole
        words = text.replace(" / ", " ").split()
        return words if all(re.fullmatch(r"\+?\d{10,}|[^\s<]+@\S+", word) for word in words) else pieces
    if not any(piece in known or is_address(piece) or re.fullmatch(r"\S*\d\S*", piece) for piece in pieces):
        return [text]
    # The surname in 'Doe, J <j@example.org>' is no party of its own.
    following = [*pieces[1:], ""]
    return [
        piece
        for piece, after in zip(pieces, following, strict=True)
        if piece in known or re.search(r"[\d@]", piece) or "<" not in after
    ]
