"""A row with several recipients or participants, as pairs."""

import re
from collections.abc import Container
from itertools import combinations

import polars as pl

from forewarn.errors import InputError
from forewarn.intake.parse import parties
from forewarn.intake.parse.people import canonical
from forewarn.intake.read import limits

LISTS = ("a", "b", "cc", "bcc", "participants")

_SEVERAL = r"[;,|\r\n\[]|\d{10} +[+\d/]|\d *(?:[/&]|and) *[+(\d]|@\S+ +\S+@"
_ROLE = re.compile(r"(?i)\b(from|to|cc|bcc): *")
_SCHEMA = {"line": pl.Int64, "a": pl.String, "b": pl.String, "share": pl.String}


def named_in(texts: pl.Series) -> set[str]:
    """Every party that the cells could name, whether or not a comma parts two."""
    lists = texts.filter(texts.str.contains(_SEVERAL + "|:")).unique()
    pieces = {piece.strip() for text in lists for piece in re.split(r"[;,|\r\n]", _ROLE.sub(";", text))}
    return pieces | {party for text in lists for party in parties.split(_ROLE.sub(";", text))}


def paired(frame: pl.DataFrame, name: str, known: Container[str], region: str | None) -> pl.DataFrame:
    """A row for each pair. A pair from an event of n parties has a `share` of 1/(n - 1)."""
    listing = pl.any_horizontal(pl.col("a", "b").str.contains(_SEVERAL), pl.col("cc", "bcc").is_not_null())
    listing = listing.fill_null(False) | (pl.col("participants").is_not_null() & pl.col("b").is_null())
    several = frame.filter(listing)
    if several.is_empty():
        return frame
    pairs: list[tuple[int, str | None, str | None, str | None]] = []
    for row in several.select("line", "subject", *LISTS).iter_rows(named=True):
        senders, recipients = (_distinct(names, region) for names in _ends(row, known))
        everyone = senders | recipients
        if len(everyone) > limits.PARTIES or len(pairs) > limits.PAIRS:
            raise InputError(
                f"{name}, line {row['line']}: too many parties. An event has at most {limits.PARTIES}, and a file "
                "of many large ones must be split."
            )
        found: list[tuple[str | None, str | None]]
        if len(senders) > 1:
            found = list(combinations(everyone.values(), 2))
        else:  # people copy themselves in
            others = [who for key, who in recipients.items() if key not in senders] or list(recipients.values())
            found = [(next(iter(senders.values()), None), who) for who in others or [None]]  # type: ignore[list-item]
        size = len(everyone) + (not senders)
        pairs += [(row["line"], a, b, repr(1 / (size - 1)) if size > 2 else None) for a, b in found]
    made = pl.DataFrame(pairs, _SCHEMA, orient="row").join(several.drop("a", "b"), on="line", maintain_order="left")
    made = made.with_columns(share=pl.coalesce("share_right", "share"))
    return pl.concat([frame.filter(~listing), made.select(frame.columns)]).sort("line", maintain_order=True)


def _ends(row: dict[str, str], known: Container[str]) -> tuple[list[str], list[str]]:
    """The senders and the recipients. Where there are several senders, all were in contact with all."""
    senders, recipients, present = (
        [party for field in fields if row[field] for party in parties.split(row[field], known)]
        for fields in (["a"], ["b", "cc", "bcc"], [] if row["b"] else ["participants"])
    )
    if not present:
        return senders, recipients
    if len(labelled := _ROLE.split(row["participants"])) > 1:  # a phone extraction's 'From: ... To: ...'
        own, senders = [row["subject"]] if row["subject"] else senders, []
        for role, text in zip(labelled[1::2], labelled[2::2], strict=True):
            (senders if role.lower() == "from" else recipients).extend(parties.split(text, known))
        return senders or own, recipients or own
    return (
        (senders, recipients + present) if senders else (present + [row["subject"]] * bool(row["subject"]), recipients)
    )


def _distinct(names: list[str], region: str | None) -> dict[str, str]:
    return {canonical(name, region): name for name in names}
