"""The Python API: a case folder assessed in memory, with no service."""

import os
import warnings
from collections.abc import Callable
from datetime import date
from pathlib import Path

from forewarn.intake import read_case
from forewarn.model.assessment import Assessment, assess_facts

__all__ = ["Assessment", "assess"]


def assess(
    folder: str | os.PathLike[str], until: str | date | None = None, *, warn: Callable[[str], None] = warnings.warn
) -> Assessment:
    """Ties, suspects and declared cells in every slice that has ended by `until` (default: now).

    A time without an offset is in the model's zone, and a date alone means 00:00. Bad input raises InputError.
    """
    model, facts = read_case(Path(folder), warn=warn)
    return assess_facts(model, facts, model.calendar.last_ended(until))
