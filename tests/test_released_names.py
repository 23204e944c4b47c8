"""Programs keep working: what a release has named is only ever added to."""

from pathlib import Path

from tests.names import public_names


def test_every_released_command_flag_route_field_task_and_trail_name_still_exists():
    released = Path(__file__).with_name("released-names.txt").read_text().splitlines()
    assert {name.split()[0] for name in released} == {"api", "command", "python", "route", "schema", "task", "trail"}
    assert sorted(set(released) - public_names()) == []
