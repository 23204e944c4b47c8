"""Each way of writing a file gives the clean file's result, or a message that names the cause."""

import gzip
import io
import json
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import polars as pl
import pytest
import xlsxwriter

from forewarn.intake import read_model
from forewarn.intake.read import limits
from tests.casework.facts.support import MODEL

HEADER = ["time", "a", "b", "channel", "amount", "source"]
ROWS = [
    ["2025-01-07T09:30:00", "007", "p2", "calls", "1234.5", "Zoë's desk"],
    ["2025-07-16T19:05:09", "p2", "7", "texts", "2", "wiretap"],
]
CLEAN = (
    "time,a,b,channel,amount,id,source,grade\n"
    "2025-01-07T09:30:00+00:00,007,p2,calls,1234.5,,Zoë's desk,\n"
    "2025-07-16T19:05:09+01:00,p2,7,texts,2.0,,wiretap,\n"
)
BY_NUMBER = [f"--map={name}={number}" for number, name in enumerate(HEADER, 1)]


def text(separator=",", end="\n", header=HEADER, **columns):
    """The clean rows, with some columns written otherwise."""
    rows = [
        [columns[name][i] if name in columns else cell for name, cell in zip(HEADER, row, strict=True)]
        for i, row in enumerate(ROWS)
    ]
    return "".join(separator.join(row) + end for row in ([header] if header else []) + rows)


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        forms = {datetime: "dd/mm/yyyy hh:mm", date: "dd/mm/yyyy", time: "hh:mm:ss", timedelta: "[h]:mm:ss"}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    value, form = cell if isinstance(cell, tuple) else (cell, forms.get(type(cell), "General"))
                    sheet.write(i, j, value, book.add_format({"num_format": form}), *(["#DIV/0!"] * (value == "=1/0")))
    return data.getvalue()


def uncalculated_workbook():
    """As a program writes it: with a formula for the amount, and no result."""
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in [HEADER, ROWS[0], [*ROWS[1][:4], "=2*3"]]:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def parquet():
    frame = pl.DataFrame(ROWS, HEADER, orient="row").with_columns(
        pl.col("time").str.to_datetime(time_zone="Europe/London").dt.convert_time_zone("Asia/Tokyo"),
        pl.col("amount").cast(pl.Float64),
    )
    frame.write_parquet(data := io.BytesIO())
    return data.getvalue()


TYPED = [
    ["date", "time", "a", "b", "channel", "duration", "source"],
    [date(2025, 1, 7), time(9, 30), (7, "000"), "p2", "calls", timedelta(seconds=1234.5), "Zoë's desk"],
    [date(2025, 7, 16), time(19, 5, 9), "p2", 7, "texts", 2, "wiretap"],
]
JSON_LINES = "".join(json.dumps(dict(zip(HEADER, row, strict=True)) | {"amount": float(row[4])}) + "\n" for row in ROWS)
MINUTES = ["07/01/2025 09:30", "16/07/2025 19:05:09"]

SAME = {
    "clean": [text()],
    "its own output": [CLEAN],
    "tabs": [text("\t")],
    "bars": [text("|")],
    "spaces": [text("   ", source=['"Zoë\'s desk"', "wiretap"])],
    "semicolons with decimal commas": [text(";", amount=["1234,5", "2"])],
    "sep line": ["sep=;\n" + text(";")],
    "thousands commas": [text(amount=['"1,234.5"', "2"])],
    "thousands points": [text(";", amount=["1.234,5", "2"])],
    "thousands spaces": [text(";", amount=["1\u00a0234,5", "2"])],
    "exponent": [text(amount=["1.2345E+03", "2e0"])],
    "duration": [text(amount=["0:20:34.5", "00:00:02"])],
    "utf-8 mark": [text().encode("utf-8-sig")],
    "utf-16": [text("\t", "\r\n").encode("utf-16")],
    "utf-16 unmarked": [text().encode("utf-16-be")],
    "cp1252": [text().encode("cp1252")],
    "named encoding": [text().encode("cp850"), "--encoding=cp850"],
    "decomposed accents": [text().replace("ë", "e\u0308")],
    "crlf": [text(end="\r\n")],
    "cr": [text(end="\r")],
    "no last line end": [text().strip()],
    "gzip": [gzip.compress(text().encode())],
    "title": ["Calls from, and to, the list\nFrom: 1 January\n\n" + text()],
    "empty rows": [text(end="\n\n  \n,,,,,\n")],
    "repeated header": [text() + ",".join(HEADER)],
    "stray spaces": [text(" , ", " \n").replace("s desk", "s\u00a0desk")],
    "spreadsheet text": [text(a=['="007"', "\u202ap2\u202c"])],
    "no header": [text(header=None), *BY_NUMBER],
    "unknown header, by number": [text(header=list("uvwxyz")), *BY_NUMBER],
    "by name": [text(header=["Wann", "Von", *HEADER[2:]]), "--map=time=wann", "--map=a=Von"],
    "letter case": [text(header=[name.upper() for name in HEADER], channel=["CALLS", "Texts"])],
    "other names": [text(header=["# Timestamp", "Caller", "Callee", "Type", "Duration (s)", "Source"])],
    "from and to": [text(header=["Date and Time", "From", "To", "Channel", "Amount [GBP]", "source"])],
    "xlsx": [workbook(Calls=[["Title"], [], HEADER, *ROWS], Notes=[["Exported on Monday"]])],
    "xlsx, typed": [workbook(Calls=TYPED)],
    "xlsx, chosen sheet": [workbook(Old=[HEADER], New=[HEADER, *ROWS]), "--sheet=new"],
    "json lines": [JSON_LINES],
    "json array": ["[" + JSON_LINES.strip().replace("\n", ",\n") + "]"],
    "json lines, gzipped": [gzip.compress(JSON_LINES.encode())],
    "parquet": [parquet()],
    "parquet, gzipped": [gzip.compress(parquet())],
    "offsets": [text(time=["2025-01-07T09:30Z", "2025-07-16 13:05:09.000-0500"])],
    "zone in the header": [text(header=["Time (UTC)", *HEADER[1:]], time=["2025-01-07 09:30", "2025-07-16 18:05:09"])],
    "zone given": [text(time=["2025-01-07 10:30", "2025-07-16 20:05:09"]), "--zone=Europe/Paris"],
    "day first": [text(time=MINUTES)],
    "day first, dots": [text(time=["7.1.25 9.30", "16.7.25 19.05.09"])],
    "month first": [text(time=["1/7/2025 9:30 AM", "7/16/2025 7:05:09 PM"])],
    "month names": [text(time=["07-JAN-2025 09:30", '"Wed, July 16th, 2025 at 7:05:09 pm"'])],
    "compact": [text(time=["202501070930", "20250716T190509"])],
    "serials": [text(time=["45664.39583333", "45854.795243"])],
    "unix seconds": [text(time=["1736242200", "1752689109"])],
    "unix milliseconds": [text(time=["1736242200000", "1752689109000"])],
    "from an origin": [text(time=["1800", "16448709"]), "--origin=2025-01-07T09:00"],
    "pattern": [text(time=["25.007 09h30m00", "25.197 19h05m09"]), "--time-format=%y.%j %Hh%Mm%S"],
    "date and time apart": [text(header=["Date,Time", *HEADER[1:]], time=[each.replace(" ", ",") for each in MINUTES])],
}


@pytest.mark.parametrize("form", SAME)
def test_gives_the_clean_result(preview, form):
    assert preview(*SAME[form]).out == CLEAN


def zipped():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("contacts.csv", text())
    return data.getvalue()


EITHER_WAY = text(time=["07/01/2025", "08/07/2025"])
REFUSED = {
    "day or month": [EITHER_WAY, "line 2: 07/01/2025", "--time-format day-first"],
    "day and month": [text(time=["13/01/2025", "07/16/2025"]), "line 2 has the day first", "line 3"],
    "relative seconds": [text(time=["28820", "45664"]), "--origin"],
    "decimal or thousands": [text(";", amount=["1.234", "2"]), "1.234", "--decimal"],
    "thousands or decimal": [text(amount=['"1,234"', "2"]), "1,234", "--decimal"],
    "both marks": [text(";", amount=["1.5", "2,5"]), "decimal point (1.5)", "decimal comma (2,5)"],
    "minutes or hours": [text(amount=["12:30", "2"]), "column amount", "line 2 ('12:30')"],
    "unquoted thousands": [text(amount=["1,234.5", "2"]), "more fields than the header", "line 2"],
    "cut off": [text()[:-12], "cut off", "line 3"],
    "stray quote": [text(source=['"open', "wiretap"]), "line 2", "quotation mark"],
    "cyrillic code page": [text(source=["Оперативный отдел", ""]).encode("cp1251"), "line 2", "--encoding"],
    "polish code page": [text(source=["Michał", ""]).encode("cp1250"), "line 2", "--encoding"],
    "stray byte": [text().encode().replace(b"wire", b"w\xe9re"), "line 3", "utf-8"],
    "no header": [text(header=None), "no header", "--map time=COLUMN"],
    "two candidates": [text(header=[*HEADER[:4], "duration", "value"]), "'duration' and 'value'", "--map amount="],
    "ambiguous zone": [text(header=["time (EST)", *HEADER[1:]]), "time (EST)", "--zone"],
    "zone column": [text(header=[*HEADER[:5], "Time zone"]), "Time zone", "--zone"],
    "two sheets": [workbook(May=[HEADER, *ROWS], June=[HEADER, *ROWS]), "May, June", "--sheet"],
    "error cell": [workbook(Calls=[HEADER, [*ROWS[0][:4], "=1/0"]]), "#DIV/0!"],
    "empty": ["", "empty"],
    "zip": [zipped(), "zip archive"],
    "old excel": [b"\xd0\xcf\x11\xe0" + bytes(100), "old or encrypted Excel"],
    "cut-off gzip": [gzip.compress(text().encode())[:-9], "cut-off gzip"],
    "cut-off xlsx": [workbook(Calls=TYPED)[:-99], "damaged workbook"],
    "formula without a result": [uncalculated_workbook(), "cell E3", "save it again"],
    "cut-off parquet": [parquet()[:-9], "Parquet"],
    "cut-off json": [JSON_LINES[:-9], "line 2"],
    "long field": [text(source=["x" * 10_001, ""]), "line 2", "10,000 characters"],
    "long row": [text() + "," * 2**20, "line 4", "characters a row"],
    "many columns": [text(header=HEADER + ["x"] * 1000), "1,000 columns"],
    "packed too well": [gzip.compress(b"\n" * 2**27, 4), "unpacks to more than"],
}


@pytest.mark.parametrize("form", REFUSED)
def test_is_refused_with_its_cause(preview, form):
    content, *phrases = REFUSED[form]
    result = preview(content, code=1)
    assert not result.out
    for phrase in phrases:
        assert phrase in result.err


def test_a_file_beyond_the_limit_is_refused_unread(preview, tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "limit of 2 GB" in preview(tmp_path / "large", code=1).err


def test_the_option_that_a_refusal_names_settles_it(preview):
    assert preview(EITHER_WAY, "--time-format=month-first").column("time")[1] == "2025-08-07T00:00:00+01:00"
    assert preview(EITHER_WAY, "--time-format=%d/%m/%Y").column("time")[1] == "2025-07-08T00:00:00+01:00"
    doubtful = text(";", amount=["1.234", "2"])
    assert preview(doubtful, "--decimal=comma").column("amount") == ["1234.0", "2.0"]
    assert preview(doubtful, "--decimal=point").column("amount") == ["1.234", "2.0"]


def test_the_last_row_of_a_long_file_decides_for_the_first(preview):
    rows = "02/03/2025;x;y;calls;1.234\n" * 61_000 + "02/13/2025;x;y;calls;0,5\n"
    first = preview("time;a;b;channel;amount\n" + rows).rows[0]
    assert (first["time"], first["amount"]) == ("2025-02-03T00:00:00+00:00", "1234.0")


def test_a_repeated_or_skipped_hour_takes_the_offset_from_before_the_change(preview):
    result = preview(text(time=["2025-03-30 01:30", "2025-10-26 01:30"]))
    assert result.column("time") == ["2025-03-30T02:30:00+01:00", "2025-10-26T01:30:00+01:00"]
    assert "2 rows (the first on line 2) fell in the hour" in result.err


def test_a_blank_amount_among_others_is_taken_as_one_with_a_warning(preview):
    result = preview(text(amount=["90", ""]))
    assert result.column("amount") == ["90.0", "1.0"]
    assert "blank amount of 1 row (the first on line 3) as 1" in result.err
    assert "blank amount" not in preview(text(), "--map=amount=").err


def test_an_end_given_as_a_date_includes_that_day(preview):
    rows = [
        ["cell", "suspect", "to"],
        ["c", "p1", date(2025, 3, 30)],
        ["c", "p2", datetime.fromisoformat("2025-03-30")],
    ]
    assert preview(workbook(Cells=rows), kind="cells").column("to") == [
        "2025-03-31T00:00:00+01:00",
        "2025-03-30T00:00:00+00:00",
    ]
    assert preview("cell,suspect,to\nc,p1,9999-12-31", kind="cells").column("to") == [""]


def test_with_no_model_the_zone_is_utc_and_any_channel_will_do(preview):
    (row,) = preview("time,a,b\n1999-07-01 12:00,x,y", "--set=channel=Pigeon", model=False).rows
    assert (row["time"], row["channel"]) == ("1999-07-01T12:00:00+00:00", "pigeon")


def test_a_saved_mapping_reads_the_next_file(preview):
    preview(text(header=None), *BY_NUMBER, "--save-mapping=telco")
    assert preview(text(header=None), "--mapping=telco").out == CLEAN
    assert preview(text(header=None), "--mapping=telco", "--set=channel=texts").column("channel") == ["texts"] * 2
    assert "Did you mean 'telco'?" in preview(text(), "--mapping=telko", code=1).err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_model_file_opens_when_windows_saved_it(tmp_path, encoding):
    path = tmp_path / "model.toml"
    path.write_bytes(MODEL.replace("channels.texts", 'channels."téléphone"').replace("\n", "\r\n").encode(encoding))
    assert list(read_model(path).channels) == ["calls", "téléphone"]
