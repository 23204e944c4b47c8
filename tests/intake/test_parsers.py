"""Whatever is written in a known way reads back as itself, and no text makes a parser fail."""

from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import polars as pl
import pytest
from babel.dates import format_date
from babel.numbers import format_decimal
from hypothesis import given, settings
from hypothesis import strategies as st

import forewarn
from forewarn.intake.parse import parties, zones
from forewarn.intake.parse.amounts import read_amount, read_amounts
from forewarn.intake.parse.days import read_day
from forewarn.intake.parse.numbers import parse_numbers
from forewarn.intake.parse.people import canonical
from forewarn.intake.parse.times import TimeReader

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=25)

# The first three have rules that changed lately, and the last changes by half an hour.
ZONES = ["America/Vancouver", "America/Havana", "Africa/Casablanca", "Europe/London", "Australia/Lord_Howe"]
YEARS = datetime.fromisoformat("2000-01-01"), datetime.fromisoformat("2040-01-01")
clocks = st.lists(st.datetimes(*YEARS).map(lambda time: time.replace(microsecond=0, fold=0)), min_size=1, max_size=20)
noise = st.lists(
    st.text("0123456789:/.,;-+()<>@ £eEhmsTZ\u0663\u00b2\uff11", max_size=24) | st.text(max_size=9),
    min_size=1,
    max_size=30,
)


def parsed(texts, zone="UTC", form=None):
    return TimeReader(form, None, zone).parse(pl.Series(texts, dtype=pl.String), zone)["time"].to_list()


@seeded
@given(
    clocks,
    st.sampled_from(ZONES),
    st.sampled_from(
        [
            ("%Y-%m-%d %H:%M:%S", None),
            ("%Y%m%dT%H%M%S", None),
            ("%d/%m/%Y %H:%M:%S", "day-first"),
            ("%m/%d/%y %I:%M:%S %p", "month-first"),
            ("%y.%m.%d %H.%M.%S", "year-first"),
            ("%a, %d %b %Y %H:%M:%S", None),
        ]
    ),
)
def test_a_local_time_reads_as_zoneinfo_places_it(times, zone, writing):
    found = parsed([time.strftime(writing[0]) for time in times], zone, writing[1])
    assert found == [time.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC) for time in times]


@seeded
@given(clocks, st.integers(-48, 56), st.sampled_from(["%FT%T%z", "%F %T (UTC%z)", "%d %B %Y %T GMT%z"]))
def test_a_written_offset_outweighs_the_zone(times, quarters, form):
    times = [time.replace(tzinfo=timezone(timedelta(minutes=15 * quarters))) for time in times]
    assert parsed([time.strftime(form) for time in times], "Asia/Tokyo") == times


@pytest.mark.parametrize("zone", ZONES)
def test_every_hour_of_two_years_has_the_calendars_rules(zone):
    times = [datetime(2026, 1, 1, 0, 30) + timedelta(hours=hour) for hour in range(2 * 8760)]  # noqa: DTZ001
    instants = [time.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC) for time in times]
    assert parsed([time.isoformat() for time in times], zone) == instants
    assert zones.to_text(pl.Series(instants), zone).to_list() == [
        t.astimezone(ZoneInfo(zone)).isoformat() for t in instants
    ]


def test_polars_is_never_asked_for_a_zones_rules():
    lines = [
        line for path in Path(forewarn.__file__).parent.rglob("*.py") for line in path.read_text("utf-8").splitlines()
    ]
    asked = [line for line in lines if "_time_zone(" in line]
    assert asked
    assert [line for line in asked if '_time_zone("UTC")' not in line and "_time_zone(None)" not in line] == []


@settings(seeded, max_examples=200)
@given(
    st.dates(YEARS[0].date(), YEARS[1].date()),
    st.sampled_from("en_GB en_US fr de es it pt nl sv da nb pl cs ro el tr ru uk".split()),  # noqa: SIM905
    st.sampled_from(["long", "d MMM y", "EEEE d MMMM y"]),
)
def test_a_month_is_known_by_its_name(day, language, form):
    assert read_day(format_date(day, form, language), None) == day


@seeded
@given(
    st.lists(st.decimals(0, 10**12, places=2), min_size=1, max_size=20),
    st.sampled_from([("en_GB", "."), ("en_IN", "."), ("de_DE", ","), ("fr_FR", ",")]),
    st.sampled_from([("{}", 0), ("£{}", 0), ("-{} EUR", -1), ("({})", -1), ("{}-", -1), ("{} CR", 1)]),
)
def test_an_amount_reads_back_with_its_sign(numbers, writing, marks):
    read = read_amounts(pl.Series([marks[0].format(format_decimal(n, locale=writing[0])) for n in numbers]))
    assert parse_numbers(read["number"], writing[1]).to_list() == list(map(float, numbers))
    assert set(read["sign"]) == {marks[1]}


@seeded
@given(
    st.integers(0, 10**6), st.sampled_from(["{}:{:02}:{:02}", "{}h {}m {}s", "PT{}H{}M{}S", "{} hours, {} min {} sec"])
)
def test_a_duration_reads_as_its_seconds(seconds, form):
    amount = read_amount(form.format(seconds // 3600, seconds // 60 % 60, seconds % 60))
    assert (amount.length, amount.unit) == (seconds, "seconds")


SPELLINGS = [
    "0{}",
    "+44{}",
    "0044 {}",
    "+44 (0){}",
    "44{}.0",
    "Desk <0{}>",
    "sip:+44{}@example.org",
    "44{}@s.whatsapp.net",
]
numbers = st.integers(7_700_900_000, 7_700_900_999)


@seeded
@given(
    st.lists(st.tuples(numbers, st.sampled_from(SPELLINGS)), min_size=1, max_size=5),
    st.sampled_from([";", ", ", "\n", " | "]),
)
def test_a_list_of_numbers_reads_back_however_each_is_spelled(written, between):
    found = parties.split(between.join(form.format(number) for number, form in written))
    assert [canonical(party, "GB") for party in found] == [f"+44{number}" for number, _ in written]


@seeded
@given(st.integers(10**9, 10**15), st.integers(1, 8))
def test_a_number_that_has_lost_digits_is_known_as_rounded(number, decimals):
    assert parties.is_rounded(f"{number:.{decimals}E}")
    assert not parties.is_rounded(str(number))


@settings(seeded, max_examples=30)
@given(noise)
def test_any_text_gives_a_value_or_none(texts):
    reader = TimeReader(None, None, "Europe/London")
    reader.survey(pl.Series(range(len(texts))), pl.Series(texts))
    assert len(parsed(texts, "Europe/London", "day-first")) == len(texts)
    assert len(parse_numbers(read_amounts(pl.Series(texts))["number"], ".")) == len(texts)
    for party in (party for text in texts for party in parties.split(text)):
        assert canonical(canonical(party, "GB"), "GB") == canonical(party, "GB")
