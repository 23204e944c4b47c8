"""Folds the early slices into opening priors, so that their observations can go and no posterior moves."""

from forewarn.engine.replay.history import History
from forewarn.engine.replay.results import shards
from forewarn.errors import ServiceError
from forewarn.graph import marks
from forewarn.graph.client import as_lists
from forewarn.graph.lease import Lease
from forewarn.graph.store import Store, read_store
from forewarn.model.suspects.support import recent
from forewarn.model.ties.step import states_of


def furthest_horizon(store: Store) -> int:
    """Today's candidates are scored over a window of slices, which must stay."""
    return max(store.slice - recent(store.model), store.horizon)


def fold(lease: Lease, horizon: int) -> None:
    """Afterwards nothing reads an observation, assessment or coverage record from before slice `horizon`.

    Of that slice itself the assessments must stay, and so must the contacts on a `difference` channel.
    It can be interrupted at any point: the horizon moves in one step, once its priors are all there.
    """
    graph = lease.graph
    store = read_store(graph)
    if horizon <= store.horizon:
        return
    if horizon > furthest_horizon(store) or marks.pending(graph):
        raise ServiceError("The past can be folded only when its scores are up to date. Run `forewarn update` first.")
    _drop_other_openings(lease)
    history = History(graph, store)
    history.facts.restricted = []  # They need opening priors too, for the day when the restriction is lifted.
    for buckets in shards(graph):
        lease.run("retention/add_opening_ties", **as_lists(states_of(history.ties_in(buckets, horizon), horizon)))
        (suspects,) = history.suspects(graph.row("suspects/read_in", buckets=buckets)["id"], horizon, horizon)
        opening = suspects.state().join(suspects.table().select("id", "threat", "state", "profile"), "id")
        lease.run("retention/keep_beliefs", slice=horizon, version=store.version, **as_lists(opening))
    lease.run("retention/move_horizon", horizon=horizon)
    _drop_other_openings(lease)


def _drop_other_openings(lease: Lease) -> None:
    while lease.run("retention/drop_other_openings")[0]["deleted"]:
        pass
