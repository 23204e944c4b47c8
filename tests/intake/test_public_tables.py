"""The CSV test suites' files, against their published readings. Stray spaces are trimmed on purpose."""

import json

import polars as pl

from forewarn.intake.options import Options
from forewarn.intake.read.table import read_table


def read(path, first_column):
    table = read_table(path, "suspects", Options(map={"id": first_column}), path.name)
    rows = pl.concat(table.batches).select(table.cells).rows()
    return [dict(zip(table.header, row, strict=True)) for row in rows]


def test_csv_spectrum(shared_data):
    files = sorted((shared_data / "csv-spectrum/csvs").iterdir())
    assert len(files) == 11
    for path in files:
        expected = json.loads((path.parents[1] / "json" / f"{path.stem}.json").read_bytes())
        assert read(path, next(iter(expected[0]))) == expected, path.name


def test_w3c_csvw(shared_data):
    files = sorted((shared_data / "w3c-csvw").glob("*.csv"))
    assert len(files) == 9
    for path in files:
        rows = [row["describes"][0] for row in json.loads(path.with_suffix(".json").read_bytes())["tables"][0]["row"]]
        found = read(path, next(iter(rows[0])))
        assert [{name: cell.strip() for name, cell in row.items() if cell} for row in found] == [
            {name: cell.strip() for name, cell in row.items()} for row in rows
        ], path.name
