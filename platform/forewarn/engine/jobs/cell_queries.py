"""The Cypher that proposes candidates: the files of cypher/cells/, and a site's own in the home's cells/."""

from importlib.resources import files
from pathlib import Path

from forewarn.errors import InputError
from forewarn.graph import gate
from forewarn.graph.client import Reader, Row
from forewarn.intake.read.text import read_text
from forewarn.model.spec.candidates import Candidates
from forewarn.settings import Settings

# A search takes its turn in the update, and not among the analysts' queries.
_LIMITS = gate.Limits(seconds=60, at_once=1000)


def own_definitions(settings: Settings) -> list[Path]:
    return sorted((settings.home / "cells").glob("*.cypher"))


def propose(reader: Reader, settings: Settings, rules: Candidates, number: int) -> list[list[str]]:
    """The groups that all the definitions find in a slice."""
    parameters = {"slice": number, **rules.model_dump(include={"active", "lead", "firm", "pair", "max_size"})}
    shipped = [file.name for file in (files("forewarn_cypher") / "cells").iterdir() if file.name.endswith(".cypher")]
    groups = [row["members"] for name in shipped for row in reader.rows(f"cells/{Path(name).stem}", **parameters)]
    return groups + [group for path in own_definitions(settings) for group in _ask(settings, path, parameters)]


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
