import csv
from datetime import UTC, datetime, timedelta

from tests.cases import write_case
from tests.engine.support import assert_published, small_model

# Four weeks that hold a clock change.
START = datetime(2014, 3, 9, 23, tzinfo=UTC)


def copenhagen(shared_data, folder):
    """The calls and texts of the Copenhagen Networks Study (Sapiezynski et al. 2019) as a case folder."""
    contacts = []
    for file, channel in (("calls", "calls"), ("sms", "texts")):
        with (shared_data / "copenhagen" / f"{file}.csv").open() as rows:
            for seconds, a, b, *duration in list(csv.reader(rows))[1:]:
                time = (START + timedelta(seconds=int(seconds))).isoformat()
                amount = max(int(duration[0]), 0) if duration else 1  # a missed call lasts -1 s
                contacts.append({"time": time, "a": a, "b": b, "channel": channel, "amount": amount})
    model = small_model(START)
    model["channels"] = {
        "calls": {"efficiency": 0.8, "summary": "sum", "max": 3600},
        "texts": {"efficiency": 0.9, "summary": "count"},
    }
    ids = sorted({row[end] for row in contacts for end in "ab"})
    suspects = [{"id": each, "opened": START.isoformat(), "authority": "public data"} for each in ids]
    return write_case(folder, model, 28, suspects=suspects, contacts=contacts)


def test_copenhagens_calls_and_texts_match_the_reference(cli, shared_data, tmp_path):
    case = copenhagen(shared_data, tmp_path)
    cli("import", case.folder)
    cli("update", "--until", case.until)
    assert len(assert_published(cli, case).ties) > 700
