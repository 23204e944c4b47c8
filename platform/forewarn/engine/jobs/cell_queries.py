"""The Cypher that proposes candidates: the files of cypher/cells/, and a site's own in the home's cells/."""

from pathlib import Path

from forewarn.errors import InputError
from forewarn.graph import gate
from forewarn.graph.client import Reader, Row
from forewarn.intake.read.text import read_text
from forewarn.model.spec import Model
from forewarn.model.spec.candidates import Candidates
from forewarn.settings import Settings

# A search takes its turn in the update, and not among the analysts' queries.
_LIMITS = gate.Limits(seconds=60, at_once=1000)


def own_definitions(settings: Settings) -> list[Path]:
    return sorted((settings.home / "cells").glob("*.cypher"))


def shipped_groups(reader: Reader, model: Model, number: int) -> list[list[str]]:
    """The groups that the shipped definition for this kind of model finds in a slice."""
    if model.chance:
        return [row["members"] for row in reader.rows("cells/in_contact", slice=number)]
    levels = {"active": model.candidates.active, "firm": model.candidates.firm, "pair": model.candidates.pair}
    return [row["members"] for row in reader.rows("cells/connected", slice=number, **levels)]


def own_groups(settings: Settings, rules: Candidates, number: int) -> list[list[str]]:
    parameters = {"slice": number, **rules.model_dump(include={"active", "lead", "firm", "pair", "max_size"})}
    return [group for path in own_definitions(settings) for group in _ask(settings, path, parameters)]


def _ask(settings: Settings, path: Path, parameters: Row) -> list[list[str]]:
    try:
        answer = gate.ask(settings, read_text(path), parameters, _LIMITS)
    except InputError as error:
        raise InputError(f"The definition {path} cannot be used. {error}") from error
    if answer.truncated:
        raise InputError(f"The definition {path} returns over {_LIMITS.rows:,} groups. Narrow it.")
    groups = [row[0] for row in answer.rows]
    lists_of_ids = all(isinstance(group, list) and all(isinstance(one, str) for one in group) for group in groups)
    if answer.columns != ["members"] or not lists_of_ids:
        raise InputError(f"The definition {path} must return one column, `members`, with a list of ids in each row.")
    return groups
