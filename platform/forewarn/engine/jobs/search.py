"""Each slice's candidates, by the method that the model names: fixed levels, or the chance of a cell."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl

from forewarn.engine.jobs.cell_queries import own_groups, shipped_groups
from forewarn.engine.jobs.links import links
from forewarn.engine.replay.contact import contact_of
from forewarn.engine.replay.history import PAIRS, History
from forewarn.engine.work import Work, windows
from forewarn.graph.client import Transaction, as_lists
from forewarn.graph.facts import ends_of
from forewarn.model.arrays import positions
from forewarn.model.cells.chance import Weighing
from forewarn.model.cells.contact import ContactLog
from forewarn.model.cells.groups import Members, whole_cells
from forewarn.model.cells.search import best_cells
from forewarn.model.suspects.step import SuspectSlice
from forewarn.model.ties.states import PAIR
from forewarn.settings import Settings

LINKS = {**PAIRS, "p_active": pl.Float64, "mean": pl.Float64}
# The search by chance takes so many leads of a slice, and so many ties among them, those with most evidence first.
MOST_LEADS, MOST_LINKS = 4_000, 3_000
SLICES_AT_ONCE = 48
_LEADS = {"slice": pl.Int64, "suspect": pl.String, "evidence": pl.Float64}


def by_levels(work: Work, first: int) -> Iterator[list[Members]]:
    """From slice `first` to the target, whose leads are linked already."""
    rules, settings, crowds = work.store.model.candidates, Settings.load(), {}
    for number in range(first, work.target + 1):
        groups: list[Members] = []
        if len(network := work.graph.columns("candidates/links", LINKS, slice=number)):
            proposed = shipped_groups(work.graph, work.store.model, number) + own_groups(settings, rules, number)
            groups, sizes = whole_cells(proposed, network, rules.active, rules.max_size)
            if sizes:
                crowds[number] = max(sizes)
        yield groups
    if crowds:
        work.notice(
            f"The search for cells was cut short in {_where(list(crowds))}: up to {max(crowds.values())} people with "
            f"evidence of their own are tied closely together, and candidates.max_size is {rules.max_size}. "
            "Only the tightest groups among them are reported."
        )


def by_chance(work: Work, history: History, first: int) -> Iterator[list[Members]]:
    """From slice `first` to the target, linking each one's leads afresh."""
    cut = []
    for start, end in windows(first, work.target, SLICES_AT_ONCE):
        leads = work.graph.columns("candidates/best_leads", _LEADS, first=start, last=end, limit=MOST_LEADS)
        ties = _best_ties(links(work, history, leads.select("slice", "suspect")), leads)
        cut += [*leads.filter(pl.len().over("slice") == MOST_LEADS)["slice"]]
        cut += [*ties.filter(pl.len().over("slice") == MOST_LINKS)["slice"]]
        contact = contact_of(history, ties, start, end)
        networks = {n: ties.filter(slice=n).join(contact.heard(n), PAIR) for n in range(start, end + 1)}
        work.lease.write(partial(_link, networks))
        linked = ends_of(pl.concat(networks.values()))
        steps = history.suspects(linked, start, end) if linked else None
        for network in networks.values():
            step = next(steps) if steps else None
            yield _found(work, step, network, contact) if step and len(network) else []
    if cut:
        work.notice(
            f"The search for cells was cut short in {_where(sorted(set(cut)))}. It takes the {MOST_LEADS:,} people "
            f"with most evidence of their own and {MOST_LINKS:,} ties among them, so a faint cell may go unfound."
        )


def _best_ties(ties: pl.DataFrame, leads: pl.DataFrame) -> pl.DataFrame:
    for end in PAIR:
        ties = ties.join(leads.rename({"suspect": end, "evidence": f"of_{end}"}), ["slice", end])
    ranked = ties.sort(-(pl.col("of_a").log() + pl.col("of_b").log()).round(9), *PAIR)
    return ranked.group_by("slice", maintain_order=True).head(MOST_LINKS)


def _link(networks: dict[int, pl.DataFrame], tx: Transaction) -> None:
    for number, network in networks.items():
        tx.run("candidates/unlink_leads", slice=number, ids=None)
        tx.run("candidates/link_leads", slice=number, **as_lists(network.select(*LINKS, "kind", "slices")))


def _found(work: Work, step: SuspectSlice, network: pl.DataFrame, contact: ContactLog) -> list[Members]:
    model, rules = work.store.model, work.store.model.candidates
    # `contact` has the ties of the run's other slices too, and the result must not depend on which those are.
    weighing = Weighing(step, np.sort(positions(pl.Series(ends_of(network)), step.ids)), contact.only(network))
    found = best_cells(model, weighing, shipped_groups(work.graph, model, step.number))
    # A site's own definitions add their groups whatever the chance, from among those who are in none yet.
    if own := own_groups(Settings.load(), rules, step.number):
        taken = {member for cell in found for member in cell}
        found += whole_cells([set(group) - taken for group in own], network, rules.active, rules.max_size).members
    return sorted(found)


def _where(numbers: list[int]) -> str:
    return f"slice {numbers[0]}" if len(numbers) == 1 else f"{len(numbers)} slices from {min(numbers)} on"
