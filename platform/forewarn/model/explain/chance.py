"""Why a cell's chance is what it is, and what someone's own conduct shows: as tables, and in plain English."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from forewarn.model.arrays import Floats, Ints
from forewarn.model.cells.chance import GroupChance, Weighing
from forewarn.model.explain.sentences import Sentence, chance, slices, term, who
from forewarn.model.explain.wording import counted, listed, percent
from forewarn.model.spec import Model
from forewarn.model.suspects.baselines import Departures
from forewarn.model.suspects.onsets import onsets_at
from forewarn.model.suspects.step import SuspectSlice

TERMS = pl.Schema({"kind": pl.String, "name": pl.String, "log_odds": pl.Float64})
BELONGING = pl.Schema({"suspect": pl.String, "belonging": pl.Float64, "alone": pl.Float64, "conduct": pl.String})
# A task is worth a word when it makes someone's conduct so many times likelier.
_TELLING = 2
# Membership is in doubt for someone who, if there is a cell, is less likely than this to be in it.
SURE_MEMBER = 0.8


@dataclass(frozen=True)
class ChanceExplanation:
    terms: pl.DataFrame  # they sum to the log-odds of the chance
    belonging: pl.DataFrame  # each member's, with their chance of acting alone and what they were seen to do
    sentences: list[str]


def explain_chance(model: Model, weighing: Weighing) -> ChanceExplanation:
    """Of the group of everyone in `weighing`. The terms are those of its likeliest line-up, and then the rest."""
    people, ids = weighing.people, weighing.ids.to_list()
    (group,) = weighing.groups([np.arange(len(ids))])
    best = np.flatnonzero(group.line_ups[group.cell.argmax()])
    factors, log_priors = weighing.factors(best[None]), np.log(people.priors)
    members, ties, sharing = factors.members[0], factors.ties[0], factors.sharing[0]
    onset = int((members.sum(axis=0) + ties + sharing + log_priors).argmax())
    # Each is first given an onset of their own. What they gain by having the same one is a term by itself.
    own = np.logaddexp.reduce(members + log_priors, axis=1)
    in_touch = float(np.logaddexp.reduce(ties + log_priors))
    together = factors.cell[0] - factors.prior - factors.not_alone[0] - own.sum() - in_touch - sharing[onset]
    against_club = -np.logaddexp(0, group.for_club)
    rows = [
        ("prior", "how rare cells are", factors.prior),
        *(("member", ids[member], value) for member, value in zip(best, own, strict=True)),
        ("ties", "their contact", in_touch),
        ("onset", "starting at the same time", together),
        ("tasks", "how the tasks are shared out", sharing[onset]),
        ("line-ups", "other line-ups of these people", group.for_cell - factors.cell[0]),
        ("rival", "the possibility that one of them acts alone", factors.not_alone[0]),
        ("rival", "the possibility of a club", against_club),
        ("caution", "allowing for a wrong model", group.log_odds - group.for_cell - against_club),
    ]
    conduct = [_conduct(model, people, member, onset) for member in range(len(ids))]
    shown = [str(Sentence(each)) for each in conduct]
    columns = {"suspect": ids, "belonging": group.belonging, "alone": people.alone, "conduct": shown}
    sentences = [
        Sentence(
            f"The chance that there is a cell among {listed(map(who, ids))} is {chance(group.chance)}.", "finding"
        ),
        *_for_it(model, weighing, best, onset, conduct),
        *_doubts(weighing, group),
        _best_rival(model, weighing, group, best),
    ]
    table = pl.DataFrame(rows, TERMS, orient="row")
    return ChanceExplanation(table, pl.DataFrame(columns, BELONGING), sentences)


def own_conduct(step: SuspectSlice, row: int) -> list[str]:
    """How someone departs from their own baseline; nothing under a model without baselines."""
    model = step.filter.model
    if not model.baselines:
        return []
    person = step.departures(np.array([row]))
    onset = int((person.member[0] * person.priors).argmax())
    plot = Sentence(f"The chance that their own conduct is that of a plot is {chance(person.alone[0])}.", "finding")
    if not (conduct := _conduct(model, person, 0, onset)):
        return [Sentence("They show no lasting departure from what is usual for them.", "against"), plot]
    return [Sentence(f"{_since(model, person, onset)} they have departed from what is usual: {conduct}.", "for"), plot]


def _since(model: Model, people: Departures, onset: int) -> str:
    anchors = np.broadcast_to(people.tallies.anchors[:, :1], people.tallies.events.shape)[:, onset]
    anchors = anchors[people.tallies.anchored_periods(people.number)[:, onset]]
    first = np.median(anchors) if len(anchors) else onsets_at(people.number)[onset]
    if first <= people.tallies.listed.min():
        return "Since their records began"
    day = model.calendar.begins(int(first))
    return f"Since about {day.day} {day:%B %Y}"


def _conduct(model: Model, people: Departures, member: int, onset: int) -> str:
    evidence, names = people.own_evidence[member, onset], list(model.tasks)
    seen, expected = people.events_since[member, onset], people.expected_since[member, onset]
    parts = [
        f"{term(names[task])} ({_events(seen[task], expected[task])})"
        for task in np.argsort(-evidence, kind="stable")
        if evidence[task] >= _TELLING
    ]
    return listed(parts) if parts else ""


def _events(seen: float, expected: float) -> str:
    if seen < 0.5:
        return "by an analyst's judgement"
    usual = "under 1" if expected < 0.95 else f"about {expected:.0f}"
    return f"{counted(round(seen), 'event')}, where {usual} would be usual"


def _for_it(model: Model, weighing: Weighing, best: Ints, onset: int, conduct: list[str]) -> list[str]:
    ids, people = weighing.ids.to_list(), weighing.people
    shown = [f"{who(ids[member])} has shown {conduct[member]}" for member in best if conduct[member]]
    if not shown:
        return []
    assert model.chance is not None
    pairs, window = counted(len(weighing.links), "pair"), slices(min(model.chance.window, people.number))
    since = _since(model, people[best], onset)
    return [
        Sentence(f"{since}: {'; '.join(shown)}.", "for", "\n".join([f"{since}:", *(f"{each}." for each in shown)])),
        Sentence(f"Among those with evidence of their own, {pairs} had contact in the last {window}.", "for"),
    ]


def _doubts(weighing: Weighing, group: GroupChance) -> list[str]:
    ids, sentences = weighing.ids, []
    if len(without := ids.filter(~weighing.leads)):
        whom = listed(map(who, without))
        sentences.append(f"There is no evidence of their own on {whom}, and contact alone makes no member.")
    doubtful = weighing.leads & (group.belonging < SURE_MEMBER * group.chance)
    if doubtful.any() and group.chance >= 0.1:
        each = zip(ids.filter(doubtful), group.belonging[doubtful], strict=True)
        sentences.append(f"Membership is in doubt for {listed(f'{who(one)} ({percent(p)})' for one, p in each)}.")
    return [Sentence(each, "against") for each in sentences]


def _best_rival(model: Model, weighing: Weighing, group: GroupChance, best: Ints) -> str:
    """Each rival's weight is its odds against habit and everyday change together."""
    people, ids = weighing.people, weighing.ids
    lone = int(people.lone_odds.argmax())
    changed: Floats = people.taken_up(people.counting.rules.change)[best].sum(axis=1)
    habit = float(np.prod(np.maximum(1 - changed, 0)))
    shared = dict(zip(model.tasks, people.priors @ people.factors[best].prod(axis=0), strict=True))
    task = max(shared, key=shared.__getitem__, default=None)
    club = "they are in touch for innocent reasons, and each took something up for reasons of their own"
    if task and shared[task] >= _TELLING:
        club = f"they are a club, and have all taken up {term(task)} together"
    taken_up = ids.gather(best[changed.sum(axis=1) >= min(0.5, changed.sum(axis=1).max())])
    rivals = {
        "this is how they usually behave": habit,
        f"{listed(map(who, taken_up))} took something up for everyday reasons, with no link between them": 1 - habit,
        f"{who(ids[lone])} is acting alone, and the others are only in touch": people.lone_odds[lone],
        club: np.exp(min(group.for_club, 700)),
    }
    likeliest = max(rivals, key=rivals.__getitem__)
    return Sentence(f"If there is no cell, the likeliest account is that {likeliest}.", "against")
