"""A cell's own filter: the suspect model run on its members' combined data."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from forewarn.model.arrays import Flags, Floats, Ints, positions, schema
from forewarn.model.spec import Model
from forewarn.model.suspects import evidence
from forewarn.model.suspects.beliefs import unpack
from forewarn.model.suspects.evidence import Observed
from forewarn.model.suspects.filter import Filter
from forewarn.model.suspects.step import SuspectSlice, profile_numbers

DECLARED, CANDIDATE = "declared", "candidate"

# Which cells are to be scored in which slices, and on whom. Members are sorted.
ROSTER = schema(
    {
        "slice": pl.Int64,
        "cell": pl.String,
        "origin": pl.String,
        "profile": pl.String,
        "members": pl.List(pl.String),
    }
)
CELL_STATE = schema({"cell": pl.String, "slice": pl.Int64, "belief": pl.Binary})


@dataclass(frozen=True)
class CellSlice:
    """One slice's step of every filter that is running. A candidate's runs for a window before it is scored."""

    suspects: SuspectSlice
    roster: pl.DataFrame  # the rows served; those whose `slice` is this one are complete
    members: Ints  # each cell's rows in `suspects`, padded with -1
    profile: Ints
    before: Floats  # zeros for a filter that starts here
    prior: Floats
    log_ratios: Floats
    spent: Floats | None  # those of the span's earlier slices
    belief: Floats


def first_needed(model: Model, roster: pl.DataFrame) -> pl.Series:
    """The first slice of its members' data that each row of a roster draws on."""
    lead = pl.when(origin=CANDIDATE).then(model.candidates.window - 1).otherwise(0)
    return roster.select(first=(pl.col("slice") - lead).clip(1))["first"]


def filter_cells(
    model: Model, roster: pl.DataFrame, suspects: Iterable[SuspectSlice], state: pl.DataFrame | None = None
) -> Iterator[CellSlice]:
    """`suspects` steps every member. A declared cell goes on from `state` if that is of the slice before."""
    engine = Filter(model)
    # A declared cell is one filter through all its slices; a candidate is a new one for each.
    run_slice = pl.when(origin=CANDIDATE).then("slice").otherwise(0)
    roster = roster.with_columns(
        first=first_needed(model, roster), run=pl.struct("cell", run_slice).rank("dense").cast(pl.Int64) - 1
    )
    beliefs = np.zeros((roster["run"].n_unique(), engine.width))
    stepped = np.full(len(beliefs), -1)
    if state is not None:
        known = roster.filter(origin=DECLARED).select("cell", "run").unique().join(state, "cell")
        beliefs[known["run"].to_numpy()] = unpack(known["belief"], engine.width)
        stepped[known["run"].to_numpy()] = known["slice"].to_numpy()

    for step in suspects:
        rows = roster.filter(pl.col("first") <= step.number, step.number <= pl.col("slice"))
        if rows.is_empty():
            continue
        members = _member_rows(rows, step)
        anyone: Flags = members.max(axis=1) >= 0
        rows, members = rows.filter(anyone), members[anyone]
        run, profile = rows["run"].to_numpy(), profile_numbers(model, rows["profile"])
        starting = stepped[run] != step.number - 1
        before = beliefs[run] * ~starting[:, None]
        prior = engine.transition(profile, before, step.number)
        prior[starting] = _opening_priors(step, members[starting], profile[starting])
        log_ratios = combined_log_ratios(model, step.so_far, members)
        spent = combined_log_ratios(model, step.earlier, members) if step.earlier else None
        belief = engine.update(profile, prior, log_ratios, spent)
        beliefs[run], stepped[run] = belief, step.number
        yield CellSlice(step, rows.select(ROSTER.names()), members, profile, before, prior, log_ratios, spent, belief)


def _member_rows(roster: pl.DataFrame, step: SuspectSlice) -> Ints:
    sizes = roster["members"].list.len().to_numpy()
    rows = positions(roster["members"].explode(), step.ids)
    members = np.full((len(roster), sizes.max()), -1)
    members[np.arange(sizes.max()) < sizes[:, None]] = np.where((rows >= 0) & step.present[rows], rows, -1)
    return members


def _opening_priors(step: SuspectSlice, members: Ints, profile: Ints) -> Floats:
    """The prior of the member with the highest prior threat, among those who share the cell's profile."""
    fitting = (members >= 0) & (step.profile[members] == profile[:, None])
    threat = step.filter.threat(step.profile, step.prior)
    # Rounded, so that equal threats go to the lowest id whatever their last bits.
    best = np.where(fitting, threat[members].round(14), -1).argmax(axis=1)
    leader = members[np.arange(len(members)), best]
    return np.where(fitting.any(axis=1, keepdims=True), step.prior[leader], step.filter.start(profile))


def combined_log_ratios(model: Model, observed: Observed, members: Ints) -> Floats:
    """Each task's log lambda for each cell, by the task's `combine` rule."""
    return evidence.bounded(model, combined_raw(model, observed, members))


def combined_raw(model: Model, observed: Observed, members: Ints) -> Floats:
    """The same before the bound."""
    own = _own(model, observed, members)
    low, high = (np.take_along_axis(own, place, axis=1)[:, 0] for place in deciding_members(model, observed, members))
    pooled = evidence.raw_log_ratios(model, pool(observed, members))
    return np.where([task.combine == "pooled" for task in model.tasks.values()], pooled, (low + high) / 2)


def deciding_members(model: Model, observed: Observed, members: Ints) -> tuple[Ints, Ints]:
    """For each cell and task, the places of the two members whose mean signal is the median, or twice the largest's."""
    own = _own(model, observed, members)
    order = np.argsort(own, axis=1, kind="stable")  # NaN sorts last
    informed = (~np.isnan(own)).sum(axis=1, keepdims=True)
    most = [task.combine == "most" for task in model.tasks.values()]
    low, high = (
        np.take_along_axis(order, np.maximum(np.where(most, middle, informed - 1), 0), axis=1)
        for middle in ((informed - 1) // 2, informed // 2)
    )
    return low, high


def pool(observed: Observed, members: Ints) -> Observed:
    """Each cell's members as if they were one suspect, watched for as long as all of them together."""
    inside = (members >= 0)[:, :, None]
    return Observed(*(np.nansum(values[members] * inside, axis=1) for values in vars(observed).values()))


def _own(model: Model, observed: Observed, members: Ints) -> Floats:
    """Cells x members x tasks."""
    return np.where((members >= 0)[:, :, None], evidence.raw_log_ratios(model, observed)[members], np.nan)
