"""One alert for an episode: steps one rule's alerts through slices, new ones and replayed ones alike."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from forewarn.model.cells.groups import Members
from forewarn.model.cells.tracking import short_id


@dataclass(frozen=True)
class Reading:
    """Something that a rule sees in a slice, and that is at least high enough to keep an episode going."""

    subject: str | None  # a cell, a suspect or a stream; None for a group of ties
    members: Members
    value: float
    fires: bool
    summary: str = ""
    evidence: dict[str, Any] = field(default_factory=dict)
    widens: bool = False  # whether a member whom no alert on it has named is news


@dataclass(frozen=True)
class Seen:
    """How much a person had seen when they dismissed something."""

    slice: int
    last_import: int
    at: datetime | None = None


@dataclass(eq=False)
class Episode:
    id: str  # empty for a dismissed candidate, which is no alert but holds its like back
    subject: str | None
    members: Members
    slice: int
    ended: int | None = None  # its last slice; one less than `slice` if it has turned out to have none
    undermined: str | None = None
    dismissed: Seen | None = None
    returns: str | None = None  # the dismissed alert that this one follows
    reading: Reading | None = None  # only on one that is not yet stored


# Whether these people have evidence, up to this slice, that was not seen. None where any new episode is news.
News = Callable[[Members, Seen, int], bool] | None


class Episodes:
    def __init__(self, rule: str, stored: Iterable[Episode], first: int, news: News) -> None:
        """`stored` come in the order in which they were raised. Those from slice `first` on are judged again."""
        self._rule, self._news = rule, news
        self.raised: list[Episode] = []
        self._running: set[Episode] = set()
        self._ahead: dict[int, list[Episode]] = defaultdict(list)
        self._order: dict[Episode, int] = {}
        self._about: dict[str | None, list[Episode]] = defaultdict(list)
        for episode in stored:
            if episode.slice >= first:
                self._ahead[episode.slice].append(episode)
            else:
                self._add(episode)
                if episode.ended is None or episode.ended >= first - 1:
                    self._start(episode)

    def step(self, number: int, readings: list[Reading]) -> None:
        subjects = {reading.subject for reading in readings}
        due = self._ahead.pop(number, [])
        for episode in due:
            self._add(episode)
            episode.ended, episode.undermined = (
                number - 1,
                "After a correction, the rule no longer fires in this slice.",
            )
        held = set()
        for reading in readings:
            matches = self._matches(reading, subjects)
            if reading.fires:
                for episode in (episode for episode in matches if episode in due and episode.id):
                    self._uphold(episode, reading, matches)
                if self._is_news(number, reading, matches):
                    matches.append(self._raise(number, reading, matches))
            held.update(matches)
        for episode in self._running - held:
            self._end(episode, number)

    def _matches(self, reading: Reading, subjects: set[str | None]) -> list[Episode]:
        """The alerts about the same thing, oldest first. A cell whose id has changed is known by its members."""
        now = set(reading.members)

        def same(episode: Episode) -> bool:
            if reading.subject is None or episode.subject == reading.subject:
                return True
            shared = len(now.intersection(episode.members))
            return episode.subject not in subjects and 2 * shared >= len(now.union(episode.members))

        near = {episode for key in {reading.subject, *now} - {None} for episode in self._about[key]}
        return sorted(filter(same, near), key=self._order.__getitem__)

    def _uphold(self, episode: Episode, reading: Reading, matches: list[Episode]) -> None:
        gone = ", ".join(sorted(set(episode.members) - set(reading.members)))
        episode.undermined = f"After a correction, it no longer concerns {gone}." if gone else None
        for earlier in self._running.intersection(matches):
            self._end(earlier, episode.slice)
            # A late record has moved the start of the episode, for which there is an alert already.
            if earlier.reading:
                self.raised.remove(earlier)
        self._start(episode)

    def _is_news(self, number: int, reading: Reading, matches: list[Episode]) -> bool:
        running = self._running.intersection(matches)
        named = {member for episode in matches for member in episode.members}
        if self._news is None or not matches or not (seen := matches[-1].dismissed):
            return not running or (reading.widens and not named.issuperset(reading.members))
        if number < seen.slice or any(not episode.dismissed for episode in running):
            return False
        newcomers = tuple(sorted(set(reading.members) - (named if reading.widens else set(matches[-1].members))))
        # One everyday report can tip a doubtful member over the line, so one name alone needs news of its own.
        if newcomers and (not reading.widens or len(newcomers) > 1 or self._news(newcomers, seen, number)):
            return True
        return self._news(reading.members, seen, number)

    def _raise(self, number: int, reading: Reading, matches: list[Episode]) -> Episode:
        alerts = [episode for episode in matches if episode.id]
        returns = alerts[-1].id if alerts and alerts[-1].dismissed else None
        name = short_id("a", number, [self._rule, reading.subject or "", returns or "", *reading.members])
        episode = Episode(name, reading.subject, reading.members, number, returns=returns, reading=reading)
        for earlier in self._running.intersection(matches):
            self._end(earlier, number)
        self._add(episode)
        self._start(episode)
        self.raised.append(episode)
        return episode

    def _add(self, episode: Episode) -> None:
        self._order[episode] = len(self._order)
        for key in {episode.subject, *episode.members} - {None}:
            self._about[key].append(episode)

    def _start(self, episode: Episode) -> None:
        episode.ended = None
        self._running.add(episode)

    def _end(self, episode: Episode, number: int) -> None:
        episode.ended = number - 1
        self._running.remove(episode)
