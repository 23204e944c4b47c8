"""Brings outside contacts into line with the clock and the register.

A change notes in the graph whom it touches, and the note goes last. So whatever is cut short is finished next time.
"""

from collections import Counter
from functools import partial

import polars as pl

from forewarn.accounts.parties import Parties
from forewarn.graph.client import Reader, Transaction
from forewarn.graph.lease import Lease
from forewarn.graph.store import read_store
from forewarn.intake.parse.people import Directory
from forewarn.ledger import observations, overlap
from forewarn.ledger.observations import BATCH
from forewarn.ledger.outside import contacts
from forewarn.ledger.ownership import directory_of
from forewarn.model.calendar import Calendar
from forewarn.model.records import TIME

_PEOPLE_A_BATCH = 500


def is_due(reader: Reader) -> bool:
    state = reader.row("outside/due")
    return state["people"] is not None or bool(state["expired"])


def settle(lease: Lease, parties: Parties) -> Counter[str]:
    """Counts the contacts that were `adopted` by a suspect, `returned` to an outside party, `orphaned` or `expired`."""
    counts: Counter[str] = Counter()
    if not is_due(lease.graph):
        return counts
    people = lease.graph.row("outside/due")["people"] or []
    if people:
        counts["returned"] = lease.write(partial(_give_back, parties=parties))
    counts["expired"] = forget(lease, "outside/expired")
    for start in range(0, len(people), _PEOPLE_A_BATCH):
        counts["orphaned"] += lease.write(partial(_follow_suspects, people=people[start : start + _PEOPLE_A_BATCH]))
    for start in range(0, len(people), _PEOPLE_A_BATCH):
        directory = directory_of(lease.graph, people[start : start + _PEOPLE_A_BATCH])
        names = {*directory.suspects["id"], *directory.identifiers["identifier"]}
        spelled = {parties.pseudonym(name): name for name in names}
        counts["adopted"] += lease.write(
            partial(_adopt, names=spelled, calendar=read_store(lease.graph).model.calendar)
        )
    parties.keep_only(lease.graph.row("outside/parties")["parties"])
    lease.run("outside/settled")
    return counts


def forget(lease: Lease, query: str, **parameters: object) -> int:
    """Leaves of some kept contacts only that the suspect had one, as if they had been dropped."""

    def forget_some(tx: Transaction) -> int:
        rows = contacts.read(tx, query, **parameters).head(BATCH)
        if rows.height:
            tx.run("outside/touch", people=[])
            contacts.delete(tx, rows)
            contacts.create(tx, contacts.only_counted(rows))
        return rows.height

    return sum(iter(lambda: lease.write(forget_some), 0))


def _listed(reader: Reader, names: pl.Series, times: pl.Series) -> pl.Series:
    """The suspect for whom each name stands, if they were on the list at that time."""
    directory = _directory(reader, names)
    found = directory.resolve(names, times, None)["suspect"]
    return pl.select(pl.when(directory.listed_at(found, times)).then(found)).to_series()


def _directory(reader: Reader, names: pl.Series) -> Directory:
    return directory_of(reader, names.drop_nulls().unique().to_list())


def _follow_suspects(tx: Transaction, people: list[str]) -> int:
    """The listed end follows a merge or an identifier. A contact in which nobody is listed any more is deleted."""
    rows = contacts.read(tx, "outside/stored_beside", people=people, begin=None, end=None, without=None)
    names = rows["given"].fill_null(rows["suspect"])
    rows = rows.with_columns(name=names, owner=_listed(tx, names, rows["time"]))
    changed = rows.filter(pl.col("owner").ne_missing(pl.col("suspect")))
    contacts.delete(tx, changed)
    given = pl.when(pl.col("name") != pl.col("owner")).then("name")
    contacts.create(tx, changed.drop_nulls("owner").with_columns(suspect="owner", given=given))
    return changed.filter(pl.col("owner").is_null(), pl.col("party").is_not_null()).height


def _adopt(tx: Transaction, names: dict[str, str], calendar: Calendar) -> int:
    """Kept contacts become observations of the suspect who held the party's identifier at the time."""
    rows = contacts.read(tx, "outside/stored_of", parties=list(names))
    if rows.is_empty():
        return 0
    written = rows["party"].replace(names)
    rows = rows.with_columns(holder=_listed(tx, written, rows["time"]), identifier=written)
    rows = rows.filter(pl.col("holder") != pl.col("suspect"))
    if rows.is_empty():
        return 0
    contacts.delete(tx, rows)
    rows = rows.with_columns(pl.when(pl.col("identifier") != pl.col("holder")).then("identifier"))
    adopted = observations.placed(contacts.as_observations(rows), calendar)
    for (first,), batch in adopted.group_by("import"):
        # The holder's own records may have brought the same call already.
        new, known, _ = overlap.against_stored(tx, batch, calendar, first, {})
        observations.create(tx, new, calendar)
        known = known.filter(pl.col("import") != first)
        observations.set_claims(tx, known.with_columns(pl.col("also").list.set_union(pl.lit([first]))))
    return rows.height


def _give_back(tx: Transaction, parties: Parties) -> int:
    """An adopted contact whose identifier is nobody's any more must not stay withdrawn, with that in the clear."""
    found = tx.columns("outside/disowned", {"element": pl.String, "expires": TIME})
    rows = observations.read(tx, found["element"].to_list()).join(found, on="element")
    strangers = []
    for end, given in (("suspect", "given"), ("recipient", "given_recipient")):
        names = rows[given].fill_null(rows[end])
        holder = _directory(tx, names).resolve(names, rows["time"], None)["suspect"]
        strangers.append(pl.when(holder.is_null()).then(names))
        rows = rows.with_columns(holder.alias(end))
    rows = rows.with_columns(stranger=pl.coalesce(strangers)).drop_nulls("stranger")
    contacts.delete(tx, rows)
    rows = rows.filter(pl.coalesce("suspect", "recipient").is_not_null(), pl.col("reason") != observations.RETRACTED)
    party = pl.col("stranger").replace(parties.add(rows["stranger"].unique()))
    contacts.create(tx, contacts.of_observations(rows.with_columns(party=party)))
    return rows.height
