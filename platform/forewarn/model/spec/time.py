"""The [time] table."""

import re
from datetime import date, datetime, time, timedelta
from typing import Annotated, Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pydantic import Field, field_validator

from forewarn.errors import suggest
from forewarn.model.calendar import Calendar
from forewarn.model.spec.section import Section

_UNITS = {"h": timedelta(hours=1), "d": timedelta(days=1), "w": timedelta(weeks=1)}


class Time(Section):
    start: datetime
    slice: str
    zone: str = "UTC"
    span: Annotated[int, Field(ge=1, le=10_000)] = 1  # the slices for which someone stays in a state, and at its tasks

    @field_validator("start", mode="before")
    @classmethod
    def _date_or_time(cls, given: Any) -> Any:
        if isinstance(given, datetime):
            return given
        if isinstance(given, date):
            return datetime.combine(given, time())
        try:
            return datetime.fromisoformat(given)
        except (TypeError, ValueError):
            raise ValueError(f"{given!r} is not a date. Write 2026-01-05 or 2026-01-05T06:00:00.") from None

    @field_validator("slice")
    @classmethod
    def _count_and_unit(cls, given: str) -> str:
        if not re.fullmatch(r"[1-9][0-9]{0,3}[hdw]", given):
            raise ValueError(f'\'{given}\' is not a count of h, d or w. Write "6h", "1d" or "1w".')
        return given

    @field_validator("zone")
    @classmethod
    def _known_zone(cls, given: str) -> str:
        try:
            ZoneInfo(given)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            hint = suggest(given, sorted(available_timezones()))
            mend = hint if hint.startswith("Did") else 'Write a name such as "Europe/London".'
            raise ValueError(f"unknown time zone '{given}'. {mend}") from None
        return given

    def begins_span(self, number: int) -> bool:
        return (number - 1) % self.span == 0

    def calendar(self) -> Calendar:
        zone = ZoneInfo(self.zone)
        start = self.start.astimezone(zone) if self.start.tzinfo else self.start.replace(tzinfo=zone)
        count, unit = int(self.slice[:-1]), self.slice[-1]
        return Calendar(start, count * _UNITS[unit], zone, follows_clock_changes=unit != "h")
