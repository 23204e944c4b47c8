"""Every slice of a whole case, in memory."""

from dataclasses import dataclass, replace

import polars as pl

from forewarn.model.cells.contact import ContactLog
from forewarn.model.cells.measures import LINKS, cell_table, declared_roster, member_pairs, score_cells
from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.suspects.step import step_suspects
from forewarn.model.ties.states import PAIR
from forewarn.model.ties.step import step_ties
from forewarn.model.ties.summaries import undirected


@dataclass(frozen=True)
class Assessment:
    """Polars frames with the columns of the exports. `cells` holds the declared cells."""

    ties: pl.DataFrame
    suspects: pl.DataFrame
    cells: pl.DataFrame


def assess_facts(model: Model, facts: Facts, last: int) -> Assessment:
    # One slice is stepped even if none has ended, so that the empty frames have their columns.
    through = max(last, 1)
    ties = pl.concat(step.table().sort("a", "b") for step in step_ties(model, facts, 1, through))
    suspects = pl.concat(step.table() for step in step_suspects(model, facts, 1, through))
    roster = declared_roster(model, facts, 1, through)
    contacts = None
    if model.chance:
        inside = undirected(facts.contacts).join(member_pairs(roster.select("members").unique()), PAIR, how="semi")
        contacts = ContactLog(model, replace(facts, contacts=inside), range(1, through + 1))
    steps = step_suspects(model, facts, 1, through)
    cells = score_cells(model, roster, steps, ties.select(LINKS.names()), contacts=contacts)
    return Assessment(*(frame.filter(pl.col("slice") <= last) for frame in (ties, suspects, cell_table(cells))))
