"""Exports as carriers, banks and phone extractions write them. Each gives the same three contacts, or says why not."""

import io
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import pytest

from forewarn.errors import InputError
from forewarn.intake.check.sheets import check, refuse_bad_rows
from forewarn.intake.options import Options
from forewarn.intake.parse.people import canonical
from forewarn.intake.sheet import Sheet
from forewarn.model.spec import parse_model
from tests.casework.facts.support import MODEL

UNITS = MODEL.replace('summary = "sum"', 'summary = "sum"\nunit = "seconds"').replace(
    'summary = "count"',
    'summary = "count"\nunit = "messages"\n\n[channels.bank]\nefficiency = 1.0\nsummary = "sum"\nunit = "GBP"',
)
HOURS = MODEL.replace('summary = "sum"', 'summary = "sum"\nunit = "hours"\nmax = 35')
NO_UNITS = MODEL.replace('summary = "sum"', 'summary = "sum"\nmax = 35')

S, X, Y = "07700900101", "07700900102", "07700900103"
# London's clocks show 09:42:17, 22:05:00 and 18:30:09.
TIMES = [datetime(2025, *parts, tzinfo=UTC) for parts in [(1, 15, 9, 42, 17), (7, 15, 21, 5), (7, 16, 17, 30, 9)]]
ENDS = [("+447700900101", "+447700900102"), ("+447700900103", "+447700900101"), ("+447700900101", "+447700900103")]
LOCAL = ["2025-01-15 09:42:17", "2025-07-15 22:05:00", "2025-07-16 18:30:09"]
IN_UTC = ["2025-01-15 09:42:17", "2025-07-15 21:05:00", "2025-07-16 17:30:09"]
DATES = ["15/01/2025", "15/07/2025", "16/07/2025"]
CLOCKS = [time[11:] for time in LOCAL]
WHEN, WHO, LONG = {"Time": LOCAL}, {"From": [S, Y, S], "To": [X, S, Y]}, {"Duration": ["41", "150", "7"]}
OWN, OTHER, WAY = {"Subscriber": [S] * 3}, {"Other Party": [X, Y, Y]}, {"Direction": ["OUT", "IN", "OUT"]}
CALLS = {"set": {"channel": "calls"}}
BANK = {"set": {"channel": "bank"}}


def table(*parts, above="", below="", separator=","):
    columns = {name: cells for part in parts for name, cells in part.items()}
    rows = [columns, *zip(*columns.values(), strict=True)]
    quoted = [[f'"{cell}"' if separator in cell or "\n" in cell else cell for cell in row] for row in rows]
    return above + "".join(separator.join(row) + "\n" for row in quoted) + below


def timed(*times, header="Time", **rest):
    return table({header: times}, WHO, LONG, **rest)


def lasting(header, *lengths, **rest):
    return table(WHEN, WHO, {header: lengths}, **rest)


def going(*words, header="Direction"):
    return table(WHEN, OWN, OTHER, LONG, {header: words})


def called(*callers):
    return table(WHEN, WHO, {"From": callers}, LONG)


def ods(text):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, line.split(',')))}</table:table-row>" for line in text.split("\n")
    )
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    sheet = f'<table:table table:name="Calls">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return data.getvalue()


@pytest.fixture
def read(tmp_path):
    def run(content, model=UNITS, kind="contacts", **options):
        (path := tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        checked = check(Sheet.read(path, Options(kind=kind, **options), "file"), parse_model(model, "model"), None)
        refuse_bad_rows([checked])
        return checked

    return run


def contacts(checked):
    rows = checked.frame().select("time", "a", "b", "amount").rows()
    return [(time, canonical(a, "GB"), canonical(b, "GB"), amount) for time, a, b, amount in rows]


def expected(*amounts):
    return [(time, *ends, amount) for time, ends, amount in zip(TIMES, ENDS, amounts, strict=True)]


PLAIN = table(WHEN, WHO, LONG)
SAME_CALLS = {
    # Zones
    "zone in a title": timed(*IN_UTC, above="All times are shown in GMT\n"),
    "zone as a label": timed(
        "2025-01-15 04:42:17", "2025-07-15 17:05", "2025-07-16 13:30:09", above="Time zone:,America/New_York\n"
    ),
    "zone in words": timed(*IN_UTC, above="Times in Coordinated Universal Time\n"),
    "zone in a footer": timed(*IN_UTC, below="Note: all times are UTC\n"),
    "the model's own zone in a title": timed(*LOCAL, above="Times are local (GMT/BST)\nWEST MIDLANDS\n"),
    "the report's own time in a title": timed(*LOCAL, above="Printed 01/12/2025 10:00 GMT\n"),
    "the model's own city": timed(*LOCAL, header="Time (London)"),
    "zone before the name": timed(*IN_UTC, header="UTC Time"),
    "zone glued to the name": timed(*IN_UTC, header="timestampUTC"),
    "half an hour in a header": timed(
        "2025-01-15 15:12:17", "2025-07-16 02:35", "2025-07-16 23:00:09", header="Start Time (UTC+05:30)"
    ),
    "zone on the date": table({"Date (UTC)": DATES, "Time": [time[11:] for time in IN_UTC]}, WHO, LONG),
    "zone in a row of units": timed(*IN_UTC).replace("\n", "\nUTC,,,s\n", 1),
    "offset column": table(
        {"Time": [LOCAL[0], "2025-07-15 16:05", LOCAL[2]], "UTC Offset": ["0", "-05:00", "+1"]}, WHO, LONG
    ),
    "offset in minutes": table(
        {"Time": [LOCAL[0], "2025-07-15 17:05", LOCAL[2]], "TZ": ["0", "-240", "60"]}, WHO, LONG
    ),
    "zone column": table(
        {"Time": [LOCAL[0], IN_UTC[1], "2025-07-16 19:30:09"], "Zone": ["GMT", "UTC", "Europe/Paris"]}, WHO, LONG
    ),
    "offset beside UTC": table({"Time (UTC)": IN_UTC, "Offset": ["+00:00", "+01:00", "+01:00"]}, WHO, LONG),
    "a tariff's zone": table(WHEN, WHO, LONG, {"Zone": ["1", "2", "1"]}),
    "abbreviations": timed(f"{LOCAL[0]} GMT", "2025-07-15 14:05:00 PDT", "2025-07-16 19:30:09 CEST"),
    "brackets": timed("1/15/2025 9:42:17 AM(UTC+0)", "7/15/2025 10:05:00 PM (UTC+1)", "7/16/2025 1:30:09 PM(UTC-4)"),
    "brackets on the clock": table(
        {"Date": DATES, "Time": ["09:42:17(UTC+00)", "22:05 (UTC+01)", "18:30:09 BST"]}, WHO, LONG
    ),
    "other programs": timed(
        "Wed Jan 15 09:42:17 GMT 2025", "15/Jul/2025:23:05:00 +0200", "Wed, 16 Jul 2025 18:30:09 +0100 (BST)"
    ),
    "%Z": (timed("150125 094217 GMT", "150725 140500 PDT", "160725 183009 BST"), {"time_format": "%d%m%y %H%M%S %Z"}),
    "a zone in the pattern": (timed(*(f"{time} UTC" for time in IN_UTC)), {"time_format": "%Y-%m-%d %H:%M:%S UTC"}),
    "a title overruled": (timed(*LOCAL, above="Times in UTC\n"), {"map": {"zone": ""}, "zone": "Europe/London"}),
    "a declined column leaves the header's zone": (
        table({"Time (UTC)": IN_UTC, "TZ": ["x"] * 3}, WHO, LONG),
        {"map": {"zone": ""}},
    ),
    # Dates and clocks
    "clock by another name": table({"Call Date": DATES, "Call Initiation Time": CLOCKS}, WHO, LONG),
    "clock beside a 'timestamp'": table({"Timestamp": DATES, "Connect Time": CLOCKS}, WHO, LONG),
    "an end beside the start": table(WHEN, WHO, LONG, {"End Time": ["09:42:58", "22:07:30", "18:30:16"]}),
    "AM and PM apart": table(
        {"Date": DATES, "Time": ["9:42:17", "10:05", "6:30:09"], "AM/PM": ["AM", "PM", "pm"]}, WHO, LONG
    ),
    "clock without its zeros": table(
        {"Date": ["20250115", "20250715", "20250716"], "Time": ["94217", "220500", "183009"]}, WHO, LONG
    ),
    "a serial beside a clock": table(
        {"Date": ["45672", "45853", "16/07/2025"], "Time": [CLOCKS[0], "0.920138889", "0.7709375"]}, WHO, LONG
    ),
    "year first": (timed("25/01/15 09:42:17", "25/07/15 22:05", "25/07/16 18:30:09"), {"time_format": "year-first"}),
    "German": timed("15. Jänner 2025 09:42:17", "Di., 15. Juli 2025 um 22:05 Uhr", "16. Jul. 2025, 18:30:09"),
    "French": timed("15 janv. 2025 09:42:17", "mar. 15 juillet 2025 à 22h05", "16 JUIL. 2025 18:30:09"),
    "Spanish, Italian and Polish": timed("15 de enero de 2025 09:42:17", "15-lug-25 22:05", "16 lipca 2025 18:30:09"),
    "Oracle": timed("15-JAN-25 09.42.17.000000 AM", "15-JUL-25 10.05.00.000000 PM", "16-JUL-25 06.30.09.000000 PM"),
    # Direction
    "subscriber": going("OUT", "IN", "OUT"),
    "a switch's words": going("MOC", "MTC", "CALL_MO", header="Call Type"),
    "a handset's words": going("Dialled", "Missed", "Outgoing call", header="Type"),
    "letters": going("O", "I", "O"),
    "mapped words": (going("2", "1", "2"), {"value": {"direction:1": "in", "direction:2": "out"}}),
    "mapped words find their column": (
        going("A", "E", "A", header="Kz"),
        {"value": {"direction:E": "in", "direction:A": "out"}},
    ),
    "a bill's destination is a place": table(
        WHEN, {"From": WHO["From"], "Number called": WHO["To"], "Destination": ["UK Mobile"] * 3}, LONG
    ),
    "an extraction's owner given as a": (
        table(WHEN, {"Parties": [f"To: {X}", f"From: {Y}", f"To: {Y}"]}, LONG),
        {"set": {"channel": "calls", "a": S}},
    ),
    "target": table(WHEN, {"Target": [S] * 3}, OTHER, WAY, LONG),
    "target beside both ends": table(WHEN, {"Target": [S] * 3}, WHO, WAY, LONG),
    "caller and callee stay": table(WHEN, WHO, WAY, LONG),
    "A party is the caller": table(WHEN, {"A Party": WHO["From"], "B Party": WHO["To"]}, WAY, LONG),
    "A party is the subscriber": table(WHEN, {"A Party": [S] * 3, "B Party": [X, Y, Y]}, WAY, LONG),
    "subscriber mapped to a": (going("OUT", "IN", "OUT"), {"map": {"a": "Subscriber", "b": "Other Party"}}),
    "subject given": (table(WHEN, {"Number": [X, Y, Y]}, WAY, LONG), {"set": {"channel": "calls", "subject": S}}),
    "subject given as a": (table(WHEN, {"Called Number": [X, Y, Y]}, WAY, LONG), {"set": {"channel": "calls", "a": S}}),
    "subject in the title": table(
        WHEN, OTHER, WAY, LONG, above="Calls of 07700 900101 from 01-01-2025 to 31-07-2025\n"
    ),
    "subject among labels": table(
        WHEN, OTHER, WAY, LONG, above=f"Account:,5550001234\nIMEI:,990000000000011\nMSISDN:,44{S[1:]}\n"
    ),
    "own end left blank": (
        table(WHEN, {"From": ["", Y, ""], "To": [X, "", Y]}, WAY, LONG),
        {"set": {"channel": "calls", "subject": S}},
    ),
    "an extraction's parties": table(
        WHEN,
        {"Parties": [f"To: {X} Desk B", f"From: {Y} Desk C", f"From: {S}\nTo: {Y}"]},
        WAY,
        LONG,
        above=f"Owner: {S}\n",
    ),
    "both ends in one file": table(WHEN, OWN, OTHER, WAY, LONG, below=f"2025-01-15 09:42:20,{X},{S},IN,40\n"),
    # Durations
    "short header": lasting("Dur(s)", "41", "150", "7"),
    "milliseconds": lasting("DurationMs", "41000", "150000", "7000"),
    "words": lasting("Duration", "41s", "2 min 30 sec", "0h 0m 7s"),
    "ISO": lasting("Duration", "PT41S", "PT2M30S", "PT7S"),
    "minutes and seconds": lasting("Duration", "0:41", "2:30", "00:07"),
    "minutes and seconds, given": (lasting("Amount", "0:41", "2:30", "0:07"), {"unit": "m:ss"}),
    "tenths, given": (lasting("Duration", "410", "1500", "70"), {"unit": "0.1s"}),
    "unit column": table(WHEN, WHO, {"Quantity": ["41", "2.5", "7"], "Unit": ["sec", "min", "sec"]}),
    "unit in the title": lasting("Duration", "41000", "150000", "7000", above="Durations are in milliseconds\n"),
    "a multiple in the title": lasting("Duration", "410", "1500", "70", above="Durations in tenths of a second\n"),
    # Layout
    "single quotes": "\n".join(",".join(f"'{cell}'" for cell in line.split(",")) for line in PLAIN.splitlines()),
    "rules, totals and footers": table(
        WHEN,
        WHO,
        LONG,
        above="CALLS\n=====\n",
        below="---,---,---,---\n,Total:,,198\n3 records\nThis report is private, and may not be copied.\n",
    ).replace("tion\n", "tion\n-----\n"),
    "pages": table(WHEN, WHO, LONG, above="Example Mobile\n").replace(
        "41\n", "41\nPage 1 of 2\nExample Mobile\nTime,From,To,Duration\n"
    ),
    "types": PLAIN.replace("\n", "\nDATETIME,VARCHAR(50),VARCHAR(50),INTEGER\n", 1),
    "the request above": table(WHEN, WHO, LONG, above=f"Subscriber,From,To\n{S},01/01/2025,31/07/2025\n\n"),
    "German header": table(
        {
            "Datum": DATES,
            "Uhrzeit": CLOCKS,
            "Anrufer": WHO["From"],
            "Angerufener": WHO["To"],
            "Dauer": LONG["Duration"],
        },
        separator=";",
    ),
    "xls": (Path(__file__).parent / "calls.xls").read_bytes(),
    "ods": ods(PLAIN),
    # Parties
    "names": called(f"Desk A <{S}>", f"Desk C ({Y})", f"+44{S[1:]} Desk A"),
    "SIP": called(
        f"sip:+44{S[1:]}@pbx.example.org;user=phone", f"Doe, C <sip:{Y}@example.org>;tag=1", f"tel:+44{S[1:]}"
    ),
    "WhatsApp": called(f"44{S[1:]}@s.whatsapp.net", f"whatsapp:+44{Y[1:]}", f"44{S[1:]}:12@s.whatsapp.net Desk A"),
    "floats": called(f"44{S[1:]}.0", f"'{Y}", "4.47700900101E+11"),
}


@pytest.mark.parametrize("form", SAME_CALLS)
def test_gives_the_same_calls(read, form):
    content, options = SAME_CALLS[form] if isinstance(SAME_CALLS[form], tuple) else (SAME_CALLS[form], {})
    assert contacts(read(content, **CALLS | options)) == expected(41, 150, 7)


def paid(*amounts, header="Amount", **rest):
    return table(WHEN, OWN, OTHER, {header: amounts}, **rest)


SAME_PAYMENTS = {
    "signs": paid("-250.00", "1200.50", "-7.99"),
    "brackets": paid("(£250.00)", "£1,200.50", "£(7.99)"),
    "trailing signs": paid("250,00-", "1.200,50", "7,99-", separator=";"),
    "DR and CR": paid("250.00 DR", "1200.50 CR", "7.99DR"),
    "codes": paid("-250 GBP", "GBP 1200.5", "-£7.99"),
    "pence": paid("-25000", "120050", "-799", header="Amount (pence)"),
    "a column of sides": table(WHEN, OWN, OTHER, {"Amount": ["250", "1200.5", "-7.99"], "Dr/Cr": ["D", "C", "D"]}),
    "Dutch sides": table(WHEN, OWN, OTHER, {"Amount": ["250", "1200.5", "7.99"], "Direction": ["Af", "Bij", "Af"]}),
    "signs outweigh a type": table(
        WHEN, OWN, OTHER, {"Amount": ["-250", "1200.5", "-7.99"], "Type": ["Credit card"] * 3}
    ),
    "two columns": table(WHEN, OWN, OTHER, {"Money Out": ["250", "0.00", "-7.99"], "Money In": ["", "1200.5", "-"]}),
    "the account in the title": table(
        WHEN,
        OTHER,
        {"Debit": ["250", "", "7.99"], "Credit": ["", "1200.5", ""]},
        above=f"Account number: {S}\n",
        below=f"{LOCAL[2]},Closing balance,,\n",
    ),
    "a rate": (
        table(WHEN, OWN, OTHER, {"Amount": ["-500", "1200.5", "-7.99"], "Currency": ["EUR", "GBP", "GBP"]}),
        {"value": {"unit:EUR": "0.5 GBP"}},
    ),
}


@pytest.mark.parametrize("form", SAME_PAYMENTS)
def test_gives_the_same_payments(read, form):
    content, options = SAME_PAYMENTS[form] if isinstance(SAME_PAYMENTS[form], tuple) else (SAME_PAYMENTS[form], {})
    assert contacts(read(content, **BANK | options)) == expected(250, 1200.5, 7.99)


SEVERAL = table(WHEN, {"A Party": [S, X, Y], "B Party": [X, Y, S]}, WAY, LONG)
STOPPED = {
    "a zone against the title": (
        timed(*IN_UTC, above="Times in UTC\n"),
        {"zone": "Europe/Paris"},
        "are in UTC, but Europe/Paris",
    ),
    "a zone against the header": (timed(*IN_UTC, header="Time (UTC)"), {"zone": "Europe/Paris"}, "--map zone="),
    "a region in the title": (timed(*LOCAL, above="All times are Eastern Time\n"), {}, "--zone"),
    "a region in the header": (timed(*LOCAL, header="Time (Eastern)"), {}, "--zone"),
    "a region alone in the title": (timed(*LOCAL, above="All times are Pacific.\n"), {}, "--zone"),
    "a city in the header": (timed(*LOCAL, header="Time (New York)"), {}, "--zone"),
    "a city in the title": (timed(*LOCAL, above="Shown in Paris time\n"), {}, "--zone"),
    "a second zone further down": (timed(*LOCAL, above="All times UTC\n", below="All times CEST\n"), {}, "--zone"),
    "a flag for the direction": (going("1", "0", "1", header="is_from_me"), {}, "--map direction=is_from_me"),
    "arrows": (going("->", "<-", "->", header="X"), {}, "--map direction=X"),
    "a database's duration": (lasting("ZDURATION", "41", "150", "7"), {}, "--map amount=ZDURATION"),
    "durations among other usage": (lasting("X", "2 mins", "1", "1"), {}, "--map amount=X"),
    "a zone that may be only the report's": (timed(*LOCAL, above="Printed 01/12/2025 10:00 UTC\n"), {}, "--zone"),
    "an abbreviation of several zones": (timed(*(f"{time} IST" for time in LOCAL)), {}, "not a known zone"),
    "minutes or hours of offset": (table(WHEN, WHO, {"TZ": ["-300"] * 3}), {}, "--value zone:"),
    "an unused offset": (table(WHEN, WHO, {"X": ["+01:00"] * 3}), {}, "--map zone=X or --map zone="),
    "an unused AM or PM": (table(WHEN, WHO, {"X": ["AM", "PM", "PM"]}), {}, "--map ampm=X or"),
    "an unused clock": (table({"Date": DATES, "X": CLOCKS}, WHO), {}, "'X' looks like the time of day"),
    "an unused direction": (table(WHEN, OWN, OTHER, {"X": WAY["Direction"]}), {}, "--map direction=X or"),
    "a handset's numbered types": (going("2", "1", "2", header="type"), {}, "--map direction=type"),
    "an unused duration": (lasting("X", "0:00:41", "0:02:30", "0:00:07"), {}, "--map amount=X or --map amount="),
    "a duration beside a cost": (table(WHEN, WHO, LONG, {"Amount": ["1.5"] * 3}), {}, "--map amount=Duration"),
    "the year first": (timed("25/01/15 09:42", "25/02/03 10:05", "25/03/21 18:30"), {}, "year-first"),
    "a lost hour": (table({"Date": DATES, "Time": ["42:17.0"] * 3}, WHO), {}, "dropped the hour"),
    "an unknown direction": (going("OUT", "IN", "FWD"), {}, "line 4 ('FWD')"),
    "a blank direction": (going("OUT", "IN", ""), {}, "column Direction: a value is missing"),
    "an A party that may be either": (SEVERAL, {}, "may be the caller, or the subscriber"),
    "two subscribers in the titles": (
        table(WHEN, OTHER, WAY, above=f"Subscriber: {S}\n", below="Subscriber: 07700900104\n"),
        {},
        "split it",
    ),
    "minutes or hours": (lasting("Amount", "0:41", "2:30", "0:07"), {}, "--unit m:ss"),
    "money as a duration": (lasting("Amount", "£1", "£2", "£3"), {}, "cannot be turned into the seconds"),
    "another currency": (paid("-€5", "€6", "€7"), BANK, "no exchange rate"),
    "in and out at once": (
        table(WHEN, OWN, OTHER, {"Paid in": ["1"] * 3, "Paid out": ["2"] * 3}),
        BANK,
        "both paid in and paid out",
    ),
    "a statement's row with no sum": (paid("-5", "", "7"), BANK, "column Amount: a value is missing"),
    "a negative payment to a payee": (lasting("Amount", "-5", "6", "7"), BANK, "a negative number"),
    "a second table": (
        PLAIN + "Texts\nTime,From,To,IMEI\n" + f"{LOCAL[0]},{S},{X},990000000000011\n",
        {},
        "line 6: a second table",
    ),
    "a second table with a better header": (table(WHEN, WHO) + PLAIN, {}, "line 5: a second table"),
    "a second section": (
        table(WHEN, WHO, above="Voice calls\n") + table(WHEN, WHO, above="Text messages\n"),
        {},
        "line 6: a second table",
    ),
    "a garbled last row": (PLAIN + "2025-07-16 18:3", {}, "line 5"),
    "HTML": ("<html><body><table><tr><td>1</td></tr></table>", {}, "HTML"),
    "XML": ('<?xml version="1.0"?>\n<calls/>', {}, "XML"),
    "a rounded number": (called("4.47701E+11", Y, S), {}, "rounded"),
    "a rounded number with a comma": (called("4,47701E+11", Y, S), {}, "rounded"),
    "a rounded recipient": (table(WHEN, WHO, {"To": [f"{X};4.47701E+11", S, Y]}), {}, "rounded"),
    "a source too long to index": (table(WHEN, WHO, {"Source": ["x" * 501] * 3}), {}, "longer than 500"),
    "words for no column": (PLAIN, {"value": {"channel:GPRS": ""}}, "no column is read as that"),
}


@pytest.mark.parametrize("form", STOPPED)
def test_stops_and_says_why(read, form):
    content, options, phrase = STOPPED[form]
    with pytest.raises(InputError) as refusal:
        read(content, **CALLS | options)
    assert phrase in str(refusal.value)


@pytest.mark.parametrize("form", STOPPED)
def test_each_answer_to_a_question_settles_it(read, form):
    content, options, _ = STOPPED[form]
    with pytest.raises(InputError) as refusal:
        read(content, **CALLS | options)
    for answer in getattr(refusal.value, "answers", {}).values():
        answered = answer.over(Options(**CALLS | options))
        # One of these lies before the model's start, and the others still need their words mapped.
        unmapped = answer.map.get("direction") in ("type", "is_from_me") or (
            form == "arrows" and answer.map["direction"]
        )
        if (form, answer.time_format) != ("the year first", "day-first") and not unmapped:
            assert read(content, **answered.given()).rows.rows == 3


MIXED = table(
    WHEN,
    OWN,
    OTHER,
    {"Type": ["Voice MO", "SMS MT", "Fax MO"], "Duration": ["41", "0", "7"]},
    below=f"{LOCAL[2]},{S},,GPRS,\n",
)


def test_a_files_words_are_known_mapped_or_left_out(read):
    with pytest.raises(InputError, match=r"unknown channel.*\n.*'Fax MO'"):
        read(MIXED, value={"channel:gprs": ""})
    checked = read(MIXED, value={"channel:gprs": "", "channel:Fax": "calls"})
    assert contacts(checked) == expected(41, 1, 7)
    assert checked.frame()["channel"].to_list() == ["calls", "texts", "calls"]
    assert "left out 1 row (the first on line 5)" in " ".join(checked.warnings)


def test_a_channel_that_is_given_does_not_overrule_the_file_in_silence(read):
    assert "though the file has SMS" in " ".join(
        read(table(WHEN, WHO, {"Type": ["Voice", "SMS", "Voice"]}), **CALLS).warnings
    )


def test_a_direction_that_is_mapped_to_a_channel_leaves_longer_words_alone(read):
    text = going("Outgoing", "Incoming SMS", "Outgoing SMS", header="Type")
    assert read(text, value={"channel:Outgoing": "calls"}).frame()["channel"].to_list() == ["calls", "texts", "texts"]


def test_a_statement_of_only_what_was_paid_out(read):
    text = table(WHEN, OWN, OTHER, {"Paid out": ["1", "2", "3"], "Value date": ["15.01.2025"] * 3})
    assert read(text, **BANK).frame().select("a", "amount").rows() == [(S, 1), (S, 2), (S, 3)]


def test_a_possible_refund_is_pointed_out(read):
    def warned(*sums):
        return "refunds" in " ".join(read(paid(*sums, header="Paid out"), **BANK).warnings)

    assert (warned("5", "-6", "7"), warned("-5", "0.00", "-7")) == (True, False)


def test_calls_whose_lengths_are_not_read_are_pointed_out(read):
    assert "no column of durations" in " ".join(read(table(WHEN, WHO, {"End": LOCAL}), **CALLS).warnings)


@pytest.mark.parametrize(
    ("cell", "recipients"),
    [(f"{X}/{Y}", 2), ("07700 900102 / 07700 900103", 2), (f"{X} and {Y}", 2), ("07700/900102", 1)],
)
def test_a_slash_parts_only_whole_numbers(read, cell, recipients):
    checked = read(table({"Time": LOCAL[:1], "From": [S], "To": [cell]}), set={"channel": "texts"})
    assert [b for _, _, b, _ in contacts(checked)] == ["+447700900102", "+447700900103"][:recipients]


def test_the_column_with_the_most_known_words_is_the_channel(read):
    text = table(WHEN, OWN, OTHER, {"Call type": ["OUT", "SMT", "OUT"], "Service": ["Voice", "SMS", "Voice"]})
    assert read(text).frame().select("a", "channel").rows() == [(S, "calls"), (Y, "texts"), (S, "calls")]


def test_words_for_observables_and_grades(read):
    text = "time,suspect,what,grade\n2025-01-15,p1,Recce,good\n2025-01-15,p1,Lunch,good\n"
    words = {"observable:recce": "site_visit", "observable:Lunch": "", "grade:good": "B2"}
    checked = read(text, kind="activities", map={"observable": "what"}, value=words)
    assert checked.frame().select("observable", "grade").rows() == [("site_visit", "B2")]


def test_amounts_are_converted_to_the_channels_unit(read):
    hours = expected(0.5, 0.025, 2)
    assert contacts(read(lasting("Duration (s)", "1800", "90", "7200"), HOURS, **CALLS)) == hours
    assert contacts(read(lasting("Minutes", "30", "1.5", "120"), HOURS, **CALLS)) == hours
    assert contacts(read(lasting("Duration", "0:30:00", "1:30", "2h"), HOURS, **CALLS)) == hours
    assert contacts(read(lasting("Duration", "1800", "90", "7200"), HOURS, unit="seconds", **CALLS)) == hours
    assert contacts(read(lasting("Duration (h:mm)", "0:30", "1:30", ""), HOURS, **CALLS)) == expected(0.5, 1.5, 0)


def test_seconds_are_never_taken_for_hours_without_a_word(read):
    with pytest.raises(InputError, match="does not show its unit"):
        read(PLAIN, HOURS, **CALLS)
    with pytest.raises(InputError, match="a typical one is 41, and the top of the scale is 35 hours"):
        read(lasting("Amount", *LONG["Duration"]), HOURS, **CALLS)
    with pytest.raises(InputError, match="Give the channel a unit"):
        read(lasting("Dur(s)", *LONG["Duration"]), NO_UNITS, **CALLS)
    with pytest.raises(InputError, match="no unit to convert to"):
        read(PLAIN, NO_UNITS, unit="seconds", **CALLS)
    as_released = read(PLAIN, NO_UNITS, **CALLS)
    assert contacts(as_released) == contacts(read(PLAIN, HOURS, unit="as-is", **CALLS)) == expected(41, 150, 7)
    assert "far off its scale" in " ".join(as_released.warnings)
    assert "did not convert the durations on calls" in " ".join(read(PLAIN, MODEL, **CALLS).warnings)


@pytest.mark.parametrize(
    ("columns", "pairs", "share"),
    [
        ({"From": ["a@x.org"], "To": ["b@x.org;c@x.org"]}, "ab ac", 1 / 2),
        ({"From": ["a@x.org"], "To": ["Doe, B <b@x.org>, C <c@x.org>, B@x.org"], "Cc": ["A@x.org"]}, "ab ac", 1 / 2),
        ({"From": ["a@x.org"], "To": ["b@x.org"], "Cc": ["c@x.org"], "Bcc": ["d@x.org"]}, "ab ac ad", 1 / 3),
        ({"From": ["a@x.org"], "To": ["['b@x.org', 'c@x.org']"]}, "ab ac", 1 / 2),
        ({"Sender": ["a1"], "Participants": ["a1, b1, c1"]}, "ab ac", 1 / 2),
        ({"Attendees": ["a1|b1|c1|d1"]}, "ab ac ad bc bd cd", 1 / 3),
        ({"Participants": ["a1;b1"]}, "ab", None),
        ({"From": ["abe"], "To": ["boe, J"]}, "ab", None),
    ],
)
def test_several_parties_become_pairs_under_one_event(read, columns, pairs, share):
    rows = read(table({"Time": LOCAL[:1]}, columns), set={"channel": "texts"}).frame()
    assert " ".join(a[0] + b[0].lower() for a, b in rows.select("a", "b").rows()) == pairs
    assert rows["share"].unique().to_list() == [share]
    assert rows["event"].n_unique() == 1
    assert rows["event"].is_not_null().all() == bool(share)


def test_a_preview_of_a_group_reads_back_the_same(preview):
    first = preview(table({"Time": LOCAL[:1], "Participants": ["p1;p2;p3"]}), "--set=channel=texts").out
    assert preview(first).out == first


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("identifiers", "suspect,identifier\np1,4.47701E+11"),
        ("identifiers", "suspect,identifier\np1,447701000000"),
        ("suspects", "id,opened,authority\n4.47701E+11,2025-01-06,W"),
        ("suspects", "id,opened,authority,phone\np1,2025-01-06,W,4.47701E+11"),
        ("activities", "time,suspect,observable\n2025-01-07,4.47701e+11,site_visit"),
    ],
)
def test_a_rounded_number_is_refused_everywhere(read, kind, text):
    with pytest.raises(InputError, match="a spreadsheet has rounded"):
        read(text, kind=kind)


def test_rejected_rows_keep_what_the_title_said(read, tmp_path):
    text = table({"Time": IN_UTC}, OTHER, WAY, {"Duration": ["41", "x", "7"]}, above=f"Calls of {S}, in UTC\n")
    (tmp_path / "calls").write_text(text)
    checked = check(
        Sheet.read(tmp_path / "calls", Options(kind="contacts", **CALLS)), parse_model(UNITS, "model"), None
    )
    checked.report.write_rejected(rejected := io.StringIO())
    assert contacts(read(rejected.getvalue().replace(",x,", ",150,"), **CALLS)) == expected(41, 150, 7)[1:2]


def test_a_saved_mapping_keeps_words_and_units(preview):
    text = table(WHEN, OWN, OTHER, {"Kz": ["A", "E", "A"], "Amount": ["0:41", "2:30", "0:07"]})
    options = ["--set=channel=texts", "--value=direction:A=out", "--value=direction:E=in", "--unit=m:ss"]
    first = preview(text, *options, "--save-mapping=telco")
    assert (first.column("a"), first.column("amount")) == ([S, Y, S], ["41.0", "150.0", "7.0"])
    assert preview(text, "--mapping=telco").out == first.out
