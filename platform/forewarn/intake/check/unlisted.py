"""Contacts with someone who is not on the list, for an import that is to drop or keep them and not refuse them."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from forewarn.intake.parse.people import Directory, canonical
from forewarn.intake.parse.values import Rows
from forewarn.intake.read.spool import Spool
from forewarn.intake.report import counted
from forewarn.model.records import PEOPLE, SCHEMAS

ENDS = PEOPLE["contacts"]
NOT_KEPT = "(not kept)"

# What carriers and handsets write in place of a number.
WITHHELD = (
    r"(?i)^(?:[\W_0x]*|-[1-4]|n/?a|none|null|nan|voice ?mail|pay ?phone|no ?(?:caller ?)?(?:id|cli|number)"
    r"|\W*(?:(?:number|caller|num[eé]ro|nummer|appel)\W+)?"
    r"(?:with-?h[eo]ld|unknown|anonym\w*|priv(?:ate|[eé]e?|at|ado|ato)|restricted|unavailable|not available|blocked"
    r"|hidden|international|out of area|inconnu|masqu[eé]|unbekannt|unterdr[uü]ckt|desconocido|oculto|sconosciuto"
    r"|onbekend)(?:\W+(?:number|caller|id))?\W*"
    r"|(?:sips?:)?anonymous@.*|(?:no|do.?not).?reply\b.*@.*|mailer-daemon@.*)$"
)
# Many people share a number whose digits a bill has masked or a spreadsheet has turned to zeros.
_PARTIAL = r"(?i)^[\d +()-]*[x*•#][x*•# -]{2,}[\d ]*$|^\+?[1-9]\d{5}0{6,}$"
# A spreadsheet's errors, and a number with a digit that could not be read.
_GARBLED = r"^#(?:REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|N/A)$|^\+?[\d ]+[?\x{fffd}][\d ?\x{fffd}]*$"
_FULL_NUMBER = r"^\+?\d{9,15}$"
_SHORT_CODE = r"^[*#]?[\d*#]{1,6}$"
_SENDER_NAME = r"^[\w .&'-]{1,11}$"  # what the sender's field of a text can hold
_TELEPHONE_SHARE = 0.1
_IDENTIFYING = r"@|\d{7}|(?:\+|\b0)\d(?:[ ()-]{0,2}\d){7}"


@dataclass
class Unlisted:
    """A sheet's sound contacts between a suspect and someone else."""

    # In the columns of contacts, with the other end null. `stranger` is their identifier, where it may be kept.
    rows: Spool = field(default_factory=Spool)
    counts: Counter[str] = field(default_factory=Counter)  # `dropped`, `withheld` and `between strangers`

    @property
    def notes(self) -> list[str]:
        remarks = {
            "dropped": "counted {} with someone who is not on the list, and kept nothing of that person",
            "withheld": "counted {} with a withheld number or a service, and kept nothing else of them",
            "between strangers": "left out {} in which nobody is on the list. If one end is a suspect's number, give "
            "it to them and import the file again",
        }
        return [text.format(counted(self.counts[name], "row")) for name, text in remarks.items() if self.counts[name]]


def set_apart(rows: Rows, end: str, holders: pl.Series) -> None:
    """Moves a name that stands for no suspect at the time to `stranger_<end>`, where no rule rejects it."""
    garbled = (holders == 0) & rows.frame[end].str.contains(_GARBLED)
    rows.reject(garbled, end, "garbled, and may have been a suspect's number. Mend it.")
    rows.set(**{f"stranger_{end}": pl.when(holders == 0).then(end), end: pl.when(holders > 0).then(end)})


def take(unlisted: Unlisted, rows: pl.DataFrame, directory: Directory, region: str | None, keep: bool) -> pl.DataFrame:
    """Takes the good rows that have a stranger. Returns the rest, and those from outside their suspect's spell."""
    strangers = pl.sum_horizontal(pl.col(f"stranger_{end}").is_not_null() for end in ENDS)
    unlisted.counts["between strangers"] += rows.filter(strangers == 2).height
    rows = rows.filter(strangers < 2)
    taken = rows["a"].is_null() | rows["b"].is_null()
    taken &= directory.listed_at(rows["a"].fill_null(rows["b"]), rows["time"])
    theirs = rows.filter(taken).with_columns(written=pl.coalesce("stranger_a", "stranger_b"))
    spellings = {name: canonical(name, region) for name in theirs["written"].unique()}
    theirs = theirs.with_columns(stranger=pl.col("written").replace(spellings))
    nobody = _is_nobody(theirs)
    withheld = int(nobody.sum())
    unlisted.counts.update(withheld=withheld, dropped=0 if keep else theirs.height - withheld)
    theirs = theirs.with_columns(_without_stranger(name) for name in ("id", "source", "grade"))
    kept = pl.when(~nobody & keep).then("stranger")
    unlisted.rows.add(theirs.select(*SCHEMAS["contacts"], pl.selectors.starts_with("given_", "seen_by"), kept))
    return rows.filter(~taken)


def _is_nobody(rows: pl.DataFrame) -> pl.Series:
    """Withheld numbers and services. `512` or `HSBC` is a service only among phone numbers; elsewhere it is an id."""
    name = pl.col("stranger")
    numbers = pl.any_horizontal(pl.col("stranger", "given_a", "given_b").str.contains(_FULL_NUMBER).fill_null(False))
    only_sends = pl.col("a").is_null().all().over("stranger")
    named_sender = name.str.contains(_SENDER_NAME) & name.str.contains(r"\p{L}") & only_sends
    service = (numbers.mean() >= _TELEPHONE_SHARE) & (name.str.contains(_SHORT_CODE) | named_sender)
    return rows.select(name.str.contains(WITHHELD) | name.str.contains(_PARTIAL) | service).to_series()


def _without_stranger(column: str) -> pl.Expr:
    """A carrier may build its reference from the two numbers."""
    text, written = pl.col(column).str.to_lowercase(), pl.col("written").str.to_lowercase()
    ending = pl.col("stranger").str.extract(r"^\+?\d*(\d{8})$")
    by_number = text.str.replace_all(r"\D", "").str.contains(ending, literal=True).fill_null(False)
    by_name = (written.str.len_chars() > 5) & text.str.contains(written, literal=True)
    return pl.when(~by_number & ~by_name).then(column)


def concealed(batch: pl.DataFrame, rows: Rows) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The table's batch and its bad rows, for a report that is stored.

    In a garbled row a stranger's number may stand in any column. So unless both its ends are suspects, only its line
    and its fault are left.
    """
    known = rows.frame.filter(pl.all_horizontal(pl.col(ENDS).is_not_null()).all().over("line"))["line"]
    listed, value = pl.col("line").is_in(known.implode()), pl.col("value")
    telling = pl.col("field").is_in(ENDS) | value.str.contains(_IDENTIFYING)
    blanked = batch.with_columns(pl.when(listed).then(pl.col(pl.String)))
    return blanked, rows.bad.with_columns(
        value=pl.when(listed | ~telling | (value == "")).then(value).otherwise(pl.lit(NOT_KEPT))
    )
