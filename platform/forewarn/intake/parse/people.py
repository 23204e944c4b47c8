"""Who a name in a file stands for: a suspect's id, or an identifier that one suspect held at the time."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache, lru_cache
from importlib.resources import files

import phonenumbers
import polars as pl

from forewarn.errors import InputError
from forewarn.intake.parse.parties import bare
from forewarn.model.records import empty

_PHONE = re.compile(r"(?:tel:)?\(?\+?[\d ()./\u2010-\u2015-]{7,25}")
_ADDRESS = re.compile(r"\d{1,3}(\.\d{1,3}){3}")


@cache
def region_of(zone: str, given: str | None = None) -> str | None:
    """The country whose phone numbers need no country code: the one given, else that of the time zone."""
    if given:
        region = given.upper().replace("UK", "GB")
        if region not in phonenumbers.SUPPORTED_REGIONS:
            raise InputError(f"--region takes a two-letter country code such as GB, but got '{given}'.")
        return region
    table = files("tzdata").joinpath("zoneinfo/zone.tab").read_text(encoding="utf-8")
    return next((line[:2] for line in table.splitlines() if line.split("\t")[2:3] == [zone]), None)


@lru_cache(maxsize=2**18)
def canonical(identifier: str, region: str | None) -> str:
    """One spelling for all those of a phone number (E.164) or an e-mail address. Anything else stays as it is."""
    identifier = bare(identifier)
    if "@" in identifier:
        return identifier.lower()
    plain = unicodedata.normalize("NFKC", identifier)
    if not _PHONE.fullmatch(plain) or _ADDRESS.fullmatch(plain):
        return identifier
    digits = phonenumbers.normalize_digits_only(plain)
    readings = [plain]
    if digits.startswith("00") or len(digits) > 10:  # a country code after 00, or with its plus lost
        readings.append("+" + digits.removeprefix("00"))
    for reading in readings:
        try:
            number = phonenumbers.parse(reading, region)
        except phonenumbers.NumberParseException:
            continue
        if phonenumbers.is_possible_number_with_reason(number) == phonenumbers.ValidationResult.IS_POSSIBLE:
            return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
    return digits if digits.startswith("0") and len(digits) > 9 else identifier


def tidied(name: str, region: str | None) -> str:
    """A party as a preview shows it. A number that is all digits, or that is no phone's, stays as it is written."""
    name = bare(name)
    return name if "@" in name or name.lstrip("+").isdecimal() else canonical(name, region)


def _as_id(name: str) -> str:
    """Programs write the id 370 as 370.0."""
    return re.sub(r"^(\d+)\.0$", r"\1", bare(name))


def _as_identifier(name: str, region: str | None) -> set[str]:
    """The first release stored a SIP or WhatsApp address whole, in lower case."""
    return {name, name.lower() if "@" in name else name, canonical(name, region)}


def with_canonical(names: Iterable[str], region: str | None) -> list[str]:
    """The names, and the spellings under which an identifier for any of them would be stored."""
    return list({spelling for name in names for spelling in (_as_id(name), *_as_identifier(name, region))})


def within(time: pl.Expr, start: str, end: str) -> pl.Expr:
    """True also where the time is null."""
    return (time >= pl.col(start)).fill_null(True) & (time < pl.col(end)).fill_null(True)


@dataclass(frozen=True)
class Directory:
    """The spells and identifiers of everyone whom some rows may name."""

    suspects: pl.DataFrame = field(default_factory=lambda: empty("suspects"))
    identifiers: pl.DataFrame = field(default_factory=lambda: empty("identifiers"))
    horizon: datetime | None = None  # retention has folded away what lies before it

    def having(self, kind: str, rows: pl.DataFrame) -> "Directory":
        return replace(self, suspects=rows) if kind == "suspects" else replace(self, identifiers=rows)

    def resolve(self, names: pl.Series, times: pl.Series, region: str | None) -> pl.DataFrame:
        """For each name: the `suspect`, null unless there is just one, and the identifier `given` for them.

        `holders` counts those whom it could mean at that time, and `known` says whether it ever meant anyone.
        """
        names = self._with_bare_ids(names)
        held = self._held(names, region)
        if held.is_empty():
            listed = names.is_in(self.suspects["id"].implode()).fill_null(False)
            return pl.select(
                suspect=pl.when(listed).then(names),
                given=pl.lit(None, pl.String),
                holders=listed.cast(pl.Int8),
                known=listed,
            )
        rows = pl.DataFrame({"name": names, "time": times}).with_row_index("row")
        ids = self.suspects.select(name="id", suspect="id").unique()
        matches = pl.concat([ids, held], how="diagonal")
        now = within(pl.col("time"), "from", "to")
        found = (
            rows.join(matches, on="name")
            .with_columns(pl.when(now).then("suspect"))
            .group_by("row")
            .agg(pl.col("suspect").min(), other=pl.col("suspect").max(), given=pl.col("identifier").min())
        )
        holders = pl.col("suspect").is_not_null().cast(pl.Int8) + pl.col("suspect").ne_missing(pl.col("other"))
        return rows.join(found.with_columns(known=True), on="row", how="left", maintain_order="left").select(
            pl.when(holders == 1).then("suspect"), "given", holders=holders, known=pl.col("known").is_not_null()
        )

    def listed_at(self, suspects: pl.Series, times: pl.Series) -> pl.Series:
        """Whether each time lies within a spell of its suspect."""
        rows = pl.DataFrame({"id": suspects, "time": times}).with_row_index("row")
        spells = self.suspects.select("id", "opened", "closed")
        inside = rows.join(spells, on="id").filter(within(pl.col("time"), "opened", "closed"))
        return rows["row"].is_in(inside["row"].implode())

    @property
    def names(self) -> set[str]:
        return {*self.suspects["id"], *self.identifiers["identifier"]}

    def _with_bare_ids(self, names: pl.Series) -> pl.Series:
        dressed = names.filter(names.str.contains("[<.,:'( ]")).unique()
        if dressed.is_empty():
            return names
        ids, known = set(self.suspects["id"]), self.names
        return names.replace({name: _as_id(name) for name in dressed if name not in known and _as_id(name) in ids})

    def _held(self, names: pl.Series, region: str | None) -> pl.DataFrame:
        distinct = names.drop_nulls().unique().to_list() if self.identifiers.height else []
        pairs = {(name, spelling) for name in distinct for spelling in _as_identifier(name, region)}
        spellings = pl.DataFrame(list(pairs), {"name": pl.String, "identifier": pl.String}, orient="row")
        return spellings.join(self.identifiers.select("suspect", "identifier", "from", "to"), on="identifier")
