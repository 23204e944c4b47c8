import tomllib
from datetime import date
from importlib.resources import files

import tomlkit

from forewarn.model.spec import parse_model
from forewarn.model.spec.upgrade import METHODS, lacking, upgraded
from tests.engine.support import small_model

OLD = "# Agreed with the desk.\n" + tomlkit.dumps(small_model(date(2026, 1, 5))) + "# The last line has no end"


def holds(new, old):
    return all(holds(new[key], old[key]) for key in old) if isinstance(old, dict) else new == old


def test_an_upgrade_adds_every_method_and_keeps_the_rest(offline_cli, tmp_path):
    assert lacking(parse_model(OLD)) == METHODS
    (file := tmp_path / "model.toml").write_text(OLD, encoding="utf-8-sig", newline="\r\n")
    new = offline_cli("model", "upgrade", file).out
    assert lacking(parse_model(new)) == []
    assert holds(tomllib.loads(new), tomllib.loads(OLD))
    assert [line for line in OLD.splitlines() if line.startswith("#") and line not in new.splitlines()] == []

    file.write_text(new)
    again = offline_cli("model", "upgrade", file)
    assert (again.out, "already" in again.err) == (new, True)


def test_the_template_needs_no_upgrade():
    template = (files("forewarn") / "model" / "template.toml").read_text()
    assert upgraded(template) == template


def test_a_file_that_is_no_model_is_refused(offline_cli, tmp_path):
    (tmp_path / "mine.toml").write_text("[time]\n")
    refusal = offline_cli("model", "upgrade", tmp_path / "mine.toml", code=1)
    assert (refusal.out, "mine.toml" in refusal.err) == ("", True)


def test_an_upgrade_gives_short_slices_the_same_spans_of_time_as_days():
    old = tomlkit.parse(OLD)
    old["time"]["slice"] = "6h"
    baselines = parse_model(upgraded(tomlkit.dumps(old))).baselines
    assert (baselines.rate, baselines.lasts, baselines.memory) == (0.45 / 4, 30 * 4, 180 * 4)
