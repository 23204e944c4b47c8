"""Cells' measures m1..m5 and indicators phi0..phi4. Every cell figure in Forewarn comes from `score_cells`."""

from collections.abc import Iterable

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse import csgraph

from forewarn.model.arrays import Flags, Floats, Ints, as_list_column, schema
from forewarn.model.cells.chance import chances
from forewarn.model.cells.contact import ContactLog
from forewarn.model.cells.filter import DECLARED, ROSTER, CellSlice, filter_cells
from forewarn.model.population import Population
from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.suspects.beliefs import pack
from forewarn.model.suspects.step import SuspectSlice, profile_numbers

MEASURES = ["m1", "m2", "m3", "m4", "m5"]
INDICATORS = ["phi0", "phi1", "phi2", "phi3", "phi4"]
SCORES = ["connected", *MEASURES, *INDICATORS]
# Null under a model without [chance]. `belonging` has a value for each member.
CHANCES = schema({"chance": pl.Float64, "belonging": pl.List(pl.Float64)})

# The ties among cells' members, slice by slice.
LINKS = schema({"slice": pl.Int64, "a": pl.String, "b": pl.String, "p_active": pl.Float64})
_FILTERED = schema({**ROSTER, "m1": pl.Float64, "m2": pl.Float64, "belief": pl.Binary, **CHANCES})


def declared_roster(model: Model, facts: Facts, first: int, last: int) -> pl.DataFrame:
    """Each declared cell in each slice in which at least two of its members are in the population."""
    calendar, named = model.calendar, facts.cells
    people = named["suspect"].unique().sort()
    population = Population(calendar, people, facts.suspects)
    named = named.with_columns(
        first=calendar.first_slices(named["from"]),
        last=calendar.last_slices(named["to"]),
        profile=pl.col("profile").max().over("cell").fill_null(model.default_profile),
    )
    rosters = [pl.DataFrame(schema=ROSTER)]
    for number in range(first, last + 1) if len(named) else ():
        present = people.filter(population.at(number).spell >= 0).implode()
        rosters.append(
            named.filter(pl.col("first") <= number, number <= pl.col("last"), pl.col("suspect").is_in(present))
            .group_by("cell", "profile")
            .agg(members=pl.col("suspect").unique().sort())
            .filter(pl.col("members").list.len() >= 2)
            .with_columns(slice=pl.lit(number, dtype=pl.Int64), origin=pl.lit(DECLARED))
            .select(ROSTER.names())
        )
    return pl.concat(rosters)


def member_pairs(roster: pl.DataFrame) -> pl.DataFrame:
    """Every pair a < b within each row of a roster, beside that row's other columns."""
    ends = roster.with_columns(a="members", b="members").drop("members")
    return ends.explode("a").explode("b").filter(pl.col("a") < pl.col("b"))


def score_cells(
    model: Model,
    roster: pl.DataFrame,
    suspects: Iterable[SuspectSlice],
    links: pl.DataFrame,
    state: pl.DataFrame | None = None,
    contacts: ContactLog | None = None,
    since: int = 1,
) -> pl.DataFrame:
    """The roster from slice `since` on, with its SCORES and each filter's `belief`, by slice and then best first.

    CHANCES take `contacts`.
    """
    steps = filter_cells(model, roster, suspects, state)
    filtered = [_complete(step, contacts) for step in steps if step.suspects.number >= since]
    cells = pl.concat([pl.DataFrame(schema=_FILTERED), *filtered])
    size = cells["members"].list.len().to_numpy().astype(np.int64)
    ties = member_pairs(cells.select("slice", "members").with_row_index("row")).join(links, ["slice", "a", "b"])
    ties = ties.sort("row", "a", "b")
    row = ties["row"].to_numpy()
    tie_count = np.bincount(row, minlength=len(cells))
    cohesion = (tie_count > 0).astype(float)
    np.multiply.at(cohesion, row, ties["p_active"].to_numpy())
    ideals = np.array([profile.ideal_size for profile in model.profiles.values()])
    cells = cells.with_columns(
        connected=_connected(ties, size),
        m3=cohesion,
        m4=tie_count / (size * (size - 1) / 2),
        m5=size_measure(size, ideals[profile_numbers(model, cells["profile"])]),
    )
    phi = indicators(cells.select(MEASURES).to_numpy())
    cells = cells.with_columns(pl.Series(name, phi[:, i]) for i, name in enumerate(INDICATORS))
    return best_first(cells.select(*ROSTER.names(), *SCORES, *CHANCES, "belief"))


def size_measure(size: Ints, ideal: Floats) -> Floats:
    """sech, written so that a huge cell cannot overflow it."""
    decay = np.exp(-np.abs(size - ideal) / ideal)
    sech: Floats = 2 * decay / (1 + decay**2)
    return sech


def indicators(measures: Floats) -> Floats:
    """phi_i is the product of the 5 - i largest measures."""
    return np.cumprod(-np.sort(-measures, axis=1), axis=1, dtype=np.float64)[:, ::-1]


def best_first(cells: pl.DataFrame) -> pl.DataFrame:
    return cells.sort("slice", "chance", "phi1", "phi0", "cell", descending=[False, True, True, True, False])


def ranking_score() -> pl.Expr:
    """What cells are ranked by: their chance, or phi1 under a model that gives none."""
    return pl.coalesce("chance", "phi1")


def chances_last(table: pl.DataFrame) -> pl.DataFrame:
    """So that a program which reads the other columns by their places goes on working."""
    return table.select(pl.exclude(*CHANCES), *CHANCES)


def cell_table(cells: pl.DataFrame) -> pl.DataFrame:
    """The columns of the cells export."""
    members = pl.col("members").list.join(";")
    return chances_last(best_first(cells).select("slice", "cell", "origin", members, *SCORES, "profile", *CHANCES))


def _complete(step: CellSlice, contacts: ContactLog | None) -> pl.DataFrame:
    threats = np.where(step.members >= 0, step.suspects.core_threat[step.members], 1)
    due = (step.roster["slice"] == step.suspects.number).to_numpy()
    cells = step.roster.with_columns(
        m1=step.suspects.filter.threat(step.profile, step.belief),
        m2=threats.prod(axis=1),
        belief=pl.Series(pack(step.belief), dtype=pl.Binary),
    ).filter(due)
    if contacts is None or cells.is_empty() or step.suspects.number not in contacts.slices:
        return cells.with_columns(pl.lit(None, kind).alias(name) for name, kind in CHANCES.items())
    chance, belonging = chances(step.suspects, step.members[due], contacts)
    padded = pl.lit(as_list_column(belonging))
    return cells.with_columns(chance=chance, belonging=padded.list.head(pl.col("members").list.len()))


def _connected(ties: pl.DataFrame, size: Ints) -> Flags:
    """A cell is connected when a spanning forest of its ties has one edge fewer than it has members."""
    ends = pl.concat([ties.select("row", member=end) for end in ("a", "b")])
    node = ends.select(pl.struct("row", "member").rank("dense") - 1).to_series().to_numpy()
    nodes = int(node.max(initial=0)) + 1
    graph = sparse.coo_array((np.ones(len(ties)), (node[: len(ties)], node[len(ties) :])), shape=(nodes, nodes))
    row_of = np.zeros(nodes, dtype=np.int64)
    row_of[node] = ends["row"].to_numpy()
    forest = csgraph.minimum_spanning_tree(graph.tocsr()).tocoo()
    spanning: Flags = np.bincount(row_of[forest.row], minlength=len(size)) == size - 1
    return spanning
