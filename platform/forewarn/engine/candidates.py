"""Finds the cells that nobody declared: links each slice's leads, and asks Cypher for the groups among them."""

from functools import partial
from hashlib import sha256

import polars as pl

from forewarn.engine.history import History
from forewarn.engine.links import links
from forewarn.engine.shard import Work
from forewarn.graph.client import Transaction, as_lists
from forewarn.model.cell_filter import CANDIDATE, ROSTER

LEADS = {"slice": pl.Int64, "suspect": pl.String, "threat": pl.Float64, "profile": pl.String}


def candidate_roster(work: Work, history: History, first: int) -> pl.DataFrame:
    """The candidates of slices `first` to the target."""
    rules = history.model.candidates
    leads = work.graph.columns("cells/leads", LEADS, first=first, last=work.target)
    network = links(work, history, leads.select("slice", "suspect"))
    rows = []
    for (number,), of_slice in leads.sort("threat", "suspect", descending=[True, False]).group_by("slice"):
        work.lease.write(partial(_link, number, network.filter(slice=number)))
        for found in work.graph.rows("cells/connected", slice=number, active=rules.active, max_size=rules.max_size):
            members = found["members"]
            profile = of_slice.filter(pl.col("suspect").is_in(members))["profile"][0]
            name = "c-" + sha256("\n".join(members).encode()).hexdigest()[:10]
            rows.append((number, name, CANDIDATE, profile, members))
    return pl.DataFrame(rows, ROSTER, orient="row")


def _link(number: int, network: pl.DataFrame, tx: Transaction) -> None:
    tx.run("cells/unlink_leads", slice=number)
    tx.run("cells/link_leads", slice=number, **as_lists(network.drop("slice")))
