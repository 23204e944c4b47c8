"""How much better a new party's contacts are explained by a suspect's change of number than by chance.

By chance, parties turn up at the rate seen around that time, reach few suspects, and pick those who are popular or
close to ones they know. A successor turns up about when the suspect's next contact was due, reaches about as many
as the suspect did, and goes first to the suspect's frequent and recent contacts, about as often as before.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress
from math import prod

import numpy as np

from forewarn.model.arrays import Flags, Floats
from forewarn.model.outside.traffic import Line, Traffic

NEARLY_QUIET = 0.25  # of the earlier rate
STILL_USED = 0.25  # how likely an old number is to see any use after the change
DELAYED = 0.25  # how likely a successor is to turn up at any later time, and not when due
ALIKE = 0.7  # how likely they are to talk to an old contact about as often as before
TEST_CALLS = 2  # a party with more contacts with the suspect is someone else
CLOSURE = 0.15  # the share of a stranger's new acquaintances who are contacts of earlier ones
RECENT, DECAY = 0.03, 0.7  # a contact's weight fades as a power of its age, counted in this share of the history
# How much of a successor's attention goes to new people, against 1 for the old contacts. Each is as likely.
NOVELTY = np.array([0.05, 0.15, 0.5, 1.5, 5.0])
MOST_WEIGHED = 40  # of a party's listed contacts
MOST_CANDIDATES = 15  # for one suspect


@dataclass(frozen=True)
class Handover:
    suspect: str
    party: str
    strength: float  # the likelihood ratio
    before: int  # how many of the suspect's conversations precede the party's first


def handovers(traffic: Traffic, suspect: str, line: Line) -> Iterator[Handover]:
    """Each party that turned up once the line was nearly quiet, and is in touch with some of its listed contacts."""
    quiet = _quiet_after(line, traffic.end)
    if not quiet.any():
        return
    earliest = float(line.clock[quiet.argmax()])
    shared: Counter[str] = Counter()
    for contact in line.circle():
        parties = traffic.parties_of.get(contact, [])
        shared.update(party for _, party in parties[bisect_left(parties, (earliest, "")) :])
    promising = []
    for party, count in shared.items():
        theirs = traffic.parties[party]
        before = line.count_until(theirs.clock[0])
        left_behind = sum(compress(line.sizes[before:], line.others[before:]))
        with_suspect = theirs.others[: theirs.count_until(line.clock[-1])].count(suspect)
        if quiet[before - 1] and 2 * left_behind <= sum(theirs.sizes) and with_suspect <= TEST_CALLS:
            promising.append((-count * count / (len(traffic.met[party]) + count), theirs.clock[0], party, before))
    pasts: dict[int, _Past] = {}
    for _, _, party, before in sorted(promising)[:MOST_CANDIDATES]:
        if not set(line.others[:before]).isdisjoint(traffic.met[party]):
            past = pasts[before] = pasts.get(before) or _Past(traffic, line.first(before))
            strength = past.strength(party, suspect) * (STILL_USED if before < len(line.clock) else 1)
            yield Handover(suspect, party, strength, before)


def _quiet_after(line: Line, end: float) -> Flags:
    """For each conversation, whether the line was nearly quiet from then on, and for long enough to tell."""
    conversations, contacts = np.arange(1, len(line.clock) + 1), np.cumsum(line.sizes)
    ahead = (end - line.clock) / (line.clock - line.clock[0] + 1)
    quiet = contacts[-1] - contacts <= NEARLY_QUIET * contacts * ahead
    return np.asarray(quiet & (conversations > 1) & (conversations * ahead >= 2))


class _Past:
    """A suspect's line up to a supposed change."""

    def __init__(self, traffic: Traffic, line: Line) -> None:
        self._traffic, self._last = traffic, float(line.clock[-1])
        span, ahead = self._last - line.clock[0] + 1, traffic.end - self._last
        listed = np.array([other is not None for other in line.others])
        # With few contacts there is little to go by, so one long pause is assumed besides.
        self._pause = _usual_pause(line.clock[listed], traffic.end / 4 / listed.sum())
        self._stopped = ahead / (ahead + _usual_pause(line.clock, 1))
        fading = (1 + (self._last - line.clock) / (RECENT * span)) ** -DECAY
        recency: dict[str, float] = defaultdict(float)
        for other, weight in zip(line.others, fading.tolist(), strict=True):
            if other is not None:
                recency[other] += weight
        weights = {other: weight**0.5 * self._still_active(other) for other, weight in recency.items()}
        total = sum(weights.values())
        self._shares = {other: weight / total for other, weight in weights.items()}
        counts = Counter(line.others)
        self._volumes: dict[str | None, float] = {
            other: 2 * max(counts[other] * min(ahead / span, 1), 1) for other in weights
        }
        self._reach = 0.7 * len(weights) * min(ahead / span, 1) ** 0.5

    def strength(self, party: str, suspect: str) -> float:
        theirs = self._traffic.parties[party]
        met = [other for other in self._traffic.met[party] if other != suspect]
        usual = self._traffic.arrivals_near(theirs.clock[0])
        when_due = self._pause / (self._pause + theirs.clock[0] - self._last) ** 2
        timing = ((1 - DELAYED) * when_due + DELAYED / (self._traffic.end - self._last)) / usual.rate
        volume = prod(
            1 - ALIKE + ALIKE * _chance_of(count, self._volumes[other]) / _chance_of(count, 2 * usual.volume)
            for other, count in Counter(theirs.others).most_common(MOST_WEIGHED)
            if other in self._volumes
        )
        reach = _chance_of(len(met), max(self._reach, 1.2)) / _chance_of(len(met), max(usual.reach - 0.9, 0.3))
        return float(self._stopped * timing * reach * volume * self._choice(met[:MOST_WEIGHED], theirs.clock[-1]))

    def _still_active(self, contact: str) -> float:
        """Nobody is expected to ring a contact who has gone quiet too, as when several change at once."""
        line, end = self._traffic.suspects[contact], self._traffic.end
        before = line.count_until(self._last)
        return min((len(line.clock) - before + 0.5) / (before + 0.5) * (self._last + 1) / (end - self._last), 1)

    def _choice(self, met: list[str], until: float) -> float:
        """The likelihood ratio of meeting these people in this order."""
        circles, ratios, left = self._traffic.circles, np.ones(len(NOVELTY)), 1.0
        for place, other in enumerate(met):
            share = old = self._shares.get(other, 0.0)
            if share:
                chance = self._traffic.popularity(other, self._last, until)
                if place:
                    close = sum(1 / len(circles[known]) for known in met[:place] if other in circles[known]) / place
                    chance = (1 - CLOSURE) * chance + CLOSURE * close
                old = share / chance
            ratios *= (old + NOVELTY) / (left + NOVELTY)
            left = max(left - share, 0)
        return float(ratios.mean())


def _usual_pause(clock: Floats, assumed: float) -> float:
    """The mean length of the pause into which a random moment falls, which a burst of texts does not shorten."""
    pauses = np.append(np.diff(clock), assumed)
    return float((pauses**2).sum() / pauses.sum())


def _chance_of(count: int, scale: float) -> float:
    """Of a count from 1, under a distribution with a heavy tail (Lomax, of shape 2)."""
    return (1 + (count - 1) / scale) ** -2 - (1 + count / scale) ** -2
