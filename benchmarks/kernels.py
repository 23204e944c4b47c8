"""The model's steps against their peers, with no service: `python -m benchmarks.kernels`.

Needs the `benchmarks` extra. Each pair is first shown to compute the same numbers.
"""

import time
from collections.abc import Callable

import numpy as np
import tomlkit
from hmmlearn import _hmmc
from pybats.dglm import pois_dglm
from scipy import special

from benchmarks.generator import Generator, Size
from forewarn.model.spec import Model, parse_model
from forewarn.model.suspects import evidence
from forewarn.model.suspects.filter import Filter
from forewarn.model.ties import gamma

TIES, PEER_TIES = 1_000_000, 5_000
SUSPECTS = 100_000


def seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return min(once() for _ in range(3))


def tie_step(model: Model, random: np.random.Generator) -> float:
    """PyBATS is a dynamic regression, so its numbers differ; the work asked of it is one update and one tail."""
    weights = gamma.start(model, random.gamma(1, 2, TIES), np.full(TIES, 3.0))
    s = random.poisson(0.2, (TIES, len(model.channels))).astype(float)
    covered, own = np.ones_like(s), np.full(TIES, np.nan)

    def ours() -> None:
        prior = gamma.evolve(model, weights, gamma.discounts(model, weights, own))
        gamma.p_active(model, gamma.update(model, prior, s, covered))

    peers = [pois_dglm(a0=np.zeros(1), R0=np.eye(1), ntrend=1, deltrend=0.7) for _ in range(PEER_TIES)]

    def theirs() -> None:
        for peer, count in zip(peers, s[:PEER_TIES].sum(axis=1), strict=True):
            peer.update(count)
            special.gammaincc(peer.param1 + count, peer.param2 + 1)

    return (seconds(theirs) / PEER_TIES) / (seconds(ours) / TIES)


def suspect_step(model: Model, random: np.random.Generator) -> float:
    """Both sides get their log likelihoods from the same vectorised code, and its time counts on both."""
    engine, profile = Filter(model), np.zeros(SUSPECTS, dtype=np.int64)
    belief = random.dirichlet(np.ones(engine.width), SUSPECTS)
    log_ratios = random.normal(0, 1, (SUSPECTS, len(model.tasks)))
    matrix, spec = np.asarray(engine.chains[0].matrix), model.profiles[model.default_profile]

    def ours() -> np.ndarray:
        return engine.update(profile, engine.transition(profile, belief), log_ratios)

    def theirs() -> np.ndarray:
        # In rows, or the kernel would copy each suspect's before it began.
        likelihoods = np.exp(evidence.log_likelihoods(model, spec, log_ratios), order="C")[:, None, :]
        # hmmlearn's compiled kernel itself, without the input checks of its public methods.
        return np.array(
            [_hmmc.forward_scaling(b @ matrix, matrix, each)[1][0] for b, each in zip(belief, likelihoods, strict=True)]
        )

    np.testing.assert_allclose(ours(), theirs(), rtol=1e-9)
    return seconds(theirs) / seconds(ours)


def main() -> None:
    keys = Generator(Size(10, 10, 10)).model
    for state in next(iter(keys["profiles"].values()))["states"].values():
        state.pop("holdings", None)
        state["holding"] = {"kind": "geometric", "mean": 10}
    model, random = parse_model(tomlkit.dumps(keys)), np.random.default_rng(1)
    print(f"the tie step, with p_active: {tie_step(model, random):.0f} times faster than PyBATS (target 200)")
    print(f"the suspect step, geometric: {suspect_step(model, random):.1f} times faster than hmmlearn (target 5)")


if __name__ == "__main__":
    main()
