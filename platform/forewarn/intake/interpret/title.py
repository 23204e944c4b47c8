"""What the lines above and below a table say of its rows."""

import re

from forewarn.intake.interpret.vocabulary import IN, OUT
from forewarn.intake.parse.people import canonical
from forewarn.intake.parse.units import TIME, unit_named
from forewarn.intake.read.table import TextTable

_PHONE = r"(?<![\w/:.-])(?!\d{1,4}[-.]\d\d?[-.]\d{2,4}\b(?![-.]\d))(?:\+|\()?\d(?:[ ().-]{0,2}\d){8,14}(?![\w/:])"
_ACCOUNT = r"[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?\d{1,3})?\b|[\w-]*\d[\w-]*(?![\w/:.-]*[/:])"
_AFTER = r"\b[\s:=#'\"(]*(?:(?:number|no|nr|id)\b\.?[\s:=#'\"]*)?"
_SUBSCRIBER = r"subscriber|msisdn|target|subject|owner|abonn[eé]|teilnehmer|rufnummer|mobile|phone|telephone"
_LOOSELY = r"for|of|pour|de|f[uü]r|number|num[eé]ro"
_NO_PARTY = re.compile(r"\d{1,4}(st|nd|rd|th)?|\d{1,4}-\w{1,3}-\d{2,4}")  # a day, a year or a date
_MULTIPLES = {"tenths": 0.1, "thousands": 1000, "millions": 1_000_000}
_ELSE = re.compile(
    r"(?i)\b(?:imei|imsi|iccid|ref\w*|case|request|warrant|urn|invoice|account|fax|help\w*|quer\w+|contact)\b"
)


def subjects(table: TextTable, money: bool) -> list[str]:
    """The numbers or accounts whose records the file says that it holds. Surer labels go before looser ones."""
    phone = rf"({_PHONE}|[\w.+-]+@[\w.-]+\w)"
    everything = table.title + table.footer
    plain = [line for line in table.title if not _ELSE.search(line)]
    # Below the header, a title is that of a further extract. Other text there may give the carrier's own number.
    further = [line for line in table.footer if re.sub(r"\d", "", line) in {re.sub(r"\d", "", t) for t in table.title}]
    ways = [
        (rf"\b(?i:account|acct|iban|konto|compte){_AFTER}({_ACCOUNT})", everything),
        (rf"\b(?i:statement|transactions) (?i:for|of){_AFTER}({_ACCOUNT})", everything),
    ] * money + [
        (rf"\b(?i:subscriber|msisdn|target){_AFTER}{phone}", everything),
        (rf"\b(?i:records?|data|calls|log|history|statement) (?i:for|of){_AFTER}{phone}", everything),
        (rf"\b(?i:{_SUBSCRIBER}|{_LOOSELY}){_AFTER}{phone}", plain + further),
        (phone, plain + further),
        (rf"\b(?i:subscriber|target|subject|suspect){_AFTER}({_ACCOUNT})", everything),
    ]
    for pattern, lines in ways:
        found = [name.strip() for line in lines for name in re.findall(pattern, line)]
        if named := {canonical(name, None)[-9:]: name for name in found if not _NO_PARTY.fullmatch(name)}:
            return list(named.values())
    return []


def direction(table: TextTable) -> str | None:
    said = {
        word.lower() for line in table.title for word in re.findall(r"(?i)\b(in|out)(?:coming|going|bound)\b", line)
    }
    return said.pop() if said in ({IN}, {OUT}) else None


def unit(table: TextTable, timed: bool) -> str | None:
    """As in 'Durations are in minutes', or 'Currency: EUR'. 'Total duration: 168s' says nothing of the rows."""
    about = r"durations?|lengths?" if timed else r"amounts?|values?|figures|currency"
    pattern = rf"(?i)\b(?:{about})\b(?:\s+(?:are|is|shown|given|stated))*(?:\s+in\b|\s*[:=])?\s*"
    pattern += rf"(?:({'|'.join(_MULTIPLES)}) of )?(?:an? )?([^\d\s.,;)][^\s.,;)]*)"
    found = [pair for line in table.title + table.footer for pair in re.findall(pattern, line)]
    said = {f"{_MULTIPLES[multiple.lower()]} {word}" if multiple else word for multiple, word in found}
    fitting = {word for word in said if (unit_named(word).measure == TIME if timed else unit_named(word).money)}
    return fitting.pop() if len(fitting) == 1 else None
