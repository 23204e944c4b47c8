"""The lines of a report that are no records: rules, totals, footers, a row of types, and another table's header.

Each test is narrow, since a garbled record that passed one would be left out with no more than a warning.
"""

import re

from forewarn.errors import InputError
from forewarn.intake import columns
from forewarn.intake.options import Options
from forewarn.intake.parse.units import unit_named
from forewarn.intake.parse.zones import find_zone
from forewarn.intake.read.delimited import Row
from forewarn.model.records import OBSERVATIONS

_RULE = re.compile(r"[-=_*~+|:#.\s\u2014\u2500-\u257f]{3,}")
_TOTAL = re.compile(
    r"(?i)\W*(?:(?:grand|sub|page|daily|sous)[ -]?)?(?:totals?|totale|totaal|totaux|sum|summe|suma|gesamt\w*|razem)"
    r"(?:\W*$|[\s:(])"
)
_BALANCE = re.compile(r"(?i)(?:opening|closing|start|end)\w* balance|(?:balance )?(?:brought|carried) forward")
_FOOTER = re.compile(
    r"(?i)^(?:[-=_*~#<\[]{2}|#|©)|^\W*(?:end|eof|fin|ende|notes?|nb|official|restricted|secret|confidential)\b"
    r"|\b(?:page|seite) \d|\d (?:rows?|records?|calls?|results?|transactions?)\b"
    r"|\b(?:rows?|records?|count)\b.*\d|\b(?:generated|printed|exported|created|produced|copyright|disclaimer)\b"
    r"|^(?:subscriber|msisdn|target|account|time ?zone|currency)[\w .]*:|^(?:all times|times (?:are|in))\b"
)
_DATE = re.compile(r"\W*(?:\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}|\d{8,})")
_TYPE = re.compile(
    r"(?i)(?:n?(?:var)?char2?|text|str(?:ing)?|(?:big|small|tiny|u)?int(?:eger)?\d*|long|float\d*|double|real|decimal"
    r"|numeric|number|bool(?:ean)?|date|time|datetime\d*|timestamp|uniqueidentifier|object|e\.?164|local|-+)"
    r"(?: ?[(\[][\w, ]+[)\]])?"
)
_FORMAT = re.compile(r"(?i)(?=.*(?:yy|hh|mm))[dmyhst/:. -]+")
_SECTION = re.compile(r"(?i)\b(incoming|outgoing|received|sent|missed|voice|calls?|texts?|sms|mms|messages?|data)\b")


def text_of(cells: list[str]) -> str:
    return " ".join(cell.strip() for cell in cells if cell.strip())


def is_margin(cells: list[str], width: int) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if _RULE.fullmatch(" ".join(filled)):
        return True
    if width < 2 or len(filled) >= width:
        return False
    dated = any(_DATE.match(cell) for cell in filled)
    if any(_BALANCE.fullmatch(cell) for cell in filled) or (not dated and any(map(_TOTAL.match, filled[:2]))):
        return True
    first = filled[0] if filled else ""
    if _DATE.match(first) or (dated and len(filled) > 2):
        return False
    few = len(filled) == 1 or len(filled) * 2 <= width
    return (few and bool(_FOOTER.search(" ".join(filled)))) or (
        not dated and len(first.split()) > 3 and bool(re.match(r"\W*[^\W\d]", first))
    )


def units_row(cells: list[str]) -> dict[int, str] | None:
    """For a row of types or units under the header, whatever it says of units, zones and formats."""
    filled = {place: cell.strip().strip("()[]") for place, cell in enumerate(cells) if cell.strip()}
    types = [place for place in filled if _TYPE.fullmatch(cells[place].strip()) or _TYPE.fullmatch(filled[place])]
    told = {
        place: text
        for place, text in filled.items()
        if place not in types
        and not re.match(r"[\d+-]", text)
        and (_FORMAT.fullmatch(text) or find_zone(text) or unit_named(text).known)
    }
    return told if len(types) + len(told) == len(filled) and not _RULE.fullmatch(text_of(cells)) else None


def is_header(cells: list[str], kind: str) -> bool:
    if any(cell.lstrip("+'")[:1].isdigit() for cell in cells):
        return False
    names = [cell for cell in cells if len(cell.strip()) > 1]
    return columns.count_known(names, columns.known_names(kind, Options())) > (2 if kind not in OBSERVATIONS else 1)


def opens_section(cells: list[str], title: list[str]) -> bool:
    """Whether it is a title of its own that tells another direction or channel than the first one did."""
    text = text_of(cells) if len(cells) - cells.count("") == 1 else ""
    if not re.match(r"\W*[^\W\d]", text) or _TOTAL.match(text) or _FOOTER.search(text):
        return False
    return not set(_SECTION.findall(text.lower())) <= set(_SECTION.findall(" ".join(title).lower()))


def refuse_table_above(name: str, rows: list[Row], kind: str) -> None:
    """`rows` end with the header. One row under some names is only the particulars of the request."""
    line, header = rows[-1]
    for place, (_, cells) in enumerate(rows[:-2]):
        if is_header(cells, kind):
            records = [row for _, row in rows[place + 1 : -1] if len(row) > 2 and any(map(_DATE.match, row))]
            alike = len({*cells} & {*header} - {""}) * 2 > len(header)
            if len(records) > 1 or (records and alike):
                raise second_table(name, line)


def second_table(name: str, line: int) -> InputError:
    return InputError(
        f"{name}, line {line}: a second table begins, with a header of its own. Save each table as a file of its own."
    )


def unknown_header(rows: list[list[str]]) -> int | None:
    """The place of a row of words, none of them known, straight above the first record that holds a date."""
    first = next((place for place, cells in enumerate(rows) if len(cells) > 2 and any(map(_DATE.match, cells))), 0)
    above = rows[first - 1] if first else []
    wordy = all(re.match(r"[^\W\d]\D*\d?$", cell.strip()) for cell in above)
    return first - 1 if wordy and len(above) == len(rows[first]) else None
