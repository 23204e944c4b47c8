import time

from forewarn.cli import progress
from forewarn.cli.progress import Estimate


def test_the_time_left_follows_the_pace_of_the_stage():
    now = [0.0]
    estimate = Estimate(lambda: now[0])

    def at(seconds, *report):
        now[0] = seconds
        if report:
            estimate.report(*report)
        return str(estimate)

    assert at(100, "Reading", 0) == "Reading"
    assert at(101, "Reading", 0.1) == "Reading"
    assert at(120, "Reading", 0.25) == "Reading: 25%, about 60 s left"
    assert at(150, "Reading", 0.25) == "Reading: 25%, about 30 s left"
    assert at(190) == "Reading: 25%"
    assert at(200, "Storing\x1b", 0.5) == "Storing\\x1b"
    assert at(260, "Storing\x1b", 0.6) == "Storing\\x1b: 60%, about 4 min left"


def test_a_log_gets_a_line_now_and_then(capsys, monkeypatch):
    monkeypatch.setattr(progress, "LINE_SECONDS", 0.01)
    said = ""
    with progress.showing_progress() as report:
        report("Storing contacts", 0)
        for _ in range(3000):
            if said := capsys.readouterr().err:
                break
            time.sleep(0.01)
    assert said.startswith("Storing contacts ...")
