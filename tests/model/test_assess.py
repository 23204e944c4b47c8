import csv

import pytest

import forewarn
from tests.cases import assert_agrees, random_case
from tests.engine.support import TABLES


def test_the_command_and_the_api_give_the_references_numbers_with_no_service(offline_cli, tmp_path):
    case = random_case(tmp_path / "case", 8)
    offline_cli("assess", case.folder, "--out", tmp_path / "out", "--until", case.until)
    files = {table: csv.DictReader((tmp_path / "out" / f"{table}.csv").read_text().splitlines()) for table in TABLES}
    assert_agrees(case.reference(), **files)
    assessment = forewarn.assess(str(case.folder), case.until, warn=print)
    assert_agrees(case.reference(), **{table: getattr(assessment, table) for table in TABLES})


def test_results_never_overwrite_a_cases_own_files(offline_cli, tmp_path):
    case = random_case(tmp_path, 8)
    before = (tmp_path / "suspects.csv").read_bytes()
    assert "Choose another --out" in offline_cli("assess", case.folder, "--out", tmp_path, code=1).err
    assert (tmp_path / "suspects.csv").read_bytes() == before


def test_a_missing_folder_is_an_input_error(tmp_path):
    with pytest.raises(forewarn.InputError, match="nowhere"):
        forewarn.assess(tmp_path / "nowhere")
