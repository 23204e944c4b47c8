"""Which new party has taken over the listed contacts of a suspect who has gone nearly quiet.

How strong a match chance alone can give depends on the traffic. So it is measured: people who carried on are treated
as if they had fallen silent, and a suggestion must be stronger than nearly all the matches that they get.
"""

from collections.abc import Collection

import numpy as np
import polars as pl

from forewarn.model.arrays import schema
from forewarn.model.outside.handover import Handover, handovers
from forewarn.model.outside.traffic import Traffic
from forewarn.model.records import TIME

FALSE_RATE = 0.025  # the share of those who merely fall silent that may get a suggestion
LEAST_STRENGTH = 1.0
RUNNER_UP = 0.2  # of a suspect's best strength
EVEN_ODDS = 5.0  # the strength at which a claim to a party is as likely true as not
TRIALS, COMPARED = 600, 200  # pretended silences in all, and those nearest a suspect in number of contacts
# In a small case there are few trials, so as many more are assumed, with a match of strength s in 0.3 / s of them.
ASSUMED_TRIALS, ASSUMED_TAIL = 20, 0.3
_ROUNDS = 30

SCHEMA = schema(
    {
        "party": pl.String,
        "suspect": pl.String,
        "strength": pl.Float64,  # a likelihood ratio, less what another suspect explains better
        "by_chance": pl.Float64,  # how often someone who merely falls silent gets a match as strong
        "taken_over": pl.List(pl.String),  # the suspect's listed contacts with whom the party is in touch
        "known_before": pl.Int64,  # how many listed contacts the suspect had
        "others": pl.Int64,  # with how many other listed people the party is in touch
        "quiet_since": TIME,  # the suspect's last contact before the party's first
        "first_seen": TIME,
        "conversations_before": pl.Int64,  # the suspect's conversations, with anyone
        "conversations_since": pl.Int64,
        "party_conversations": pl.Int64,
    }
)


def successors(listed: pl.DataFrame, outside: pl.DataFrame, leave_out: Collection[str] = ()) -> pl.DataFrame:
    """Strongest first. `listed` has `time`, `a` and `b`, and `outside` has `time`, `suspect` and `party`."""
    traffic = Traffic(listed, outside)
    lines = {suspect: line for suspect, line in traffic.suspects.items() if suspect not in leave_out}
    found = [each for suspect, line in lines.items() for each in handovers(traffic, suspect, line)]
    if not found:
        return pl.DataFrame(schema=SCHEMA)
    rows, strength = _against_rivals(found), pl.col("strength")
    claims = rows.select("suspect", "party", "claim")
    rows = rows.filter(strength >= LEAST_STRENGTH, strength >= RUNNER_UP * strength.max().over("suspect"))
    rows = rows.sort("strength", "party", "suspect", descending=[True, False, False])
    kept = [Handover(*row) for row in rows.drop("claim").iter_rows()]
    trials = _Trials(traffic, kept, claims)
    described = pl.DataFrame([_evidence(traffic, each, trials) for each in kept], SCHEMA)
    return described.filter(pl.col("by_chance") <= FALSE_RATE)


def _against_rivals(found: list[Handover]) -> pl.DataFrame:
    """A party succeeds at most one suspect, so each match is weakened by the others' claims to it.

    This is belief propagation over the possible matchings, as in the tracking of several targets.
    """
    odds, free, claim = pl.col("strength") / EVEN_ODDS, pl.col("free"), pl.col("claim")
    rows = pl.DataFrame(found).with_columns(free=1.0)
    for _ in range(_ROUNDS):
        rows = rows.with_columns(claim=odds / (1 + ((odds * free).sum().over("suspect") - odds * free).clip(0)))
        rows = rows.with_columns(free=1 / (1 + (claim.sum().over("party") - claim).clip(0)))
    return rows.with_columns(pl.col("strength") * free).drop("free")


class _Trials:
    """The best matches of people who carried on, had they stopped at about the times when the suspects did."""

    def __init__(self, traffic: Traffic, found: list[Handover], claims: pl.DataFrame) -> None:
        random = np.random.default_rng(0)
        matched = {each.suspect for each in found}
        stops = [traffic.suspects[each.suspect].clock[each.before - 1] for each in found]
        people = sorted(suspect for suspect, circle in traffic.circles.items() if circle and suspect not in matched)
        sizes: list[int] = []
        matches = []
        if found and people:
            # Those with many contacts are few, and matter most.
            weights = np.array([len(traffic.circles[person]) for person in people])
            drawn = random.choice(len(people), min(TRIALS, 4 * len(people)), p=weights / weights.sum())
            for person in (people[place] for place in drawn):
                line = traffic.suspects[person]
                past = line.first(line.count_until(random.choice(stops) * random.uniform(0.8, 1.2)))
                if past.circle():
                    matches += [(len(sizes), each.party, each.strength) for each in handovers(traffic, person, past)]
                    sizes.append(len(past.circle()))
        self._sizes, self._claims = np.array(sizes), claims
        self._matches = pl.DataFrame(
            matches, {"trial": pl.Int64, "party": pl.String, "strength": pl.Float64}, orient="row"
        )

    def share_reaching(self, found: Handover, contacts: int) -> float:
        """Each trial takes the suspect's place, and so meets the same rivals."""
        alike = np.argsort(abs(np.log(self._sizes / contacts)), kind="stable")[:COMPARED]
        rivals = self._claims.filter(pl.col("suspect") != found.suspect).group_by("party").agg(pl.sum("claim"))
        matches = self._matches.filter(pl.col("trial").is_in(alike.tolist())).join(rivals, on="party", how="left")
        reaching = matches.filter(pl.col("strength") / (1 + pl.col("claim").fill_null(0)) >= found.strength)
        assumed = ASSUMED_TRIALS * min(ASSUMED_TAIL / found.strength, 1)
        return (reaching["trial"].n_unique() + assumed) / (len(alike) + ASSUMED_TRIALS)


def _evidence(traffic: Traffic, found: Handover, trials: _Trials) -> dict[str, object]:
    line, theirs = traffic.suspects[found.suspect], traffic.parties[found.party]
    known, met = set(line.first(found.before).circle()), set(traffic.met[found.party]) - {found.suspect}
    return {
        "party": found.party,
        "suspect": found.suspect,
        "strength": found.strength,
        "by_chance": trials.share_reaching(found, len(known)),
        "taken_over": sorted(known & met),
        "known_before": len(known),
        "others": len(met - known),
        "quiet_since": traffic.times[int(line.clock[found.before - 1])],
        "first_seen": traffic.times[int(theirs.clock[0])],
        "conversations_before": found.before,
        "conversations_since": len(line.clock) - found.before,
        "party_conversations": len(theirs.clock),
    }
