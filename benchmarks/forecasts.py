"""The table of docs/modeller/fitting.md: fit on the first half of public traffic, and score on the second.

    python -m benchmarks.forecasts DATA [--ablate]

DATA holds copenhagen/{sms,calls}.csv and collegemsg/CollegeMsg.txt, and may hold workplace/ and caviar/.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import polars as pl

from forewarn.intake import read_case
from forewarn.model.forecasting import backtest as testing
from forewarn.model.forecasting import fit as fitting
from forewarn.model.forecasting.fit_ties import EXTRAS
from forewarn.model.forecasting.record import with_ties
from forewarn.model.spec import parse_model
from forewarn.model.ties.gamma import p_active
from forewarn.model.ties.step import step_ties

DAY = 86_400
AHEAD = 4
START = datetime(2024, 1, 1, tzinfo=UTC)
MODEL = """\
time = {{ start = 2024-01-01, slice = "{slice}", zone = "UTC" }}
channels.messages = {{ efficiency = 1, summary = "sum" }}
profiles.none = {{ dangerous = ["Any"], ideal_size = 3, states.Any.prior = 1 }}

[ties]
discount = 0.7
"""


def _log(path: Path, columns: list[int], **options: object) -> pl.DataFrame:
    """`columns` says where the seconds and the two people stand."""
    table = pl.read_csv(path, **options)
    return table.select(pl.nth(i).alias(name) for i, name in zip(columns, ["seconds", "a", "b"], strict=True))


def _college(data: Path) -> pl.DataFrame:
    log = _log(data / "collegemsg/CollegeMsg.txt", [2, 0, 1], separator=" ")
    return log.with_columns(pl.col("seconds") - pl.col("seconds").min())


def _caviar(data: Path) -> pl.DataFrame:
    """A phase's matrix of counts becomes a week of contacts."""
    phases = [
        pl.read_csv(data / f"caviar/phase{phase + 1}.csv")
        .unpivot(index="players", variable_name="b", value_name="amount")
        .select(pl.lit(phase * 7 * DAY).alias("seconds"), pl.col("players").alias("a"), "b", "amount")
        for phase in range(11)
    ]
    return pl.concat(phases, how="vertical_relaxed").filter(pl.col("amount") > 0)


SETS: dict[str, tuple[str, Callable[[Path], pl.DataFrame]]] = {
    "Copenhagen texts, daily": ("1d", lambda data: _log(data / "copenhagen/sms.csv", [0, 1, 2])),
    "Copenhagen calls, daily": ("1d", lambda data: _log(data / "copenhagen/calls.csv", [0, 1, 2])),
    "CollegeMsg, weekly": ("1w", _college),
    "Workplace, daily": (
        "1d",
        lambda data: _log(data / "workplace/tij_InVS13.dat", [0, 1, 2], separator=" ", has_header=False),
    ),
    "Caviar, by phase": ("1w", _caviar),
}


def write_folder(name: str, data: Path, folder: Path) -> Path:
    slice_, read = SETS[name]
    log = read(data).with_columns(pl.col("a", "b").cast(pl.String)).filter(pl.col("a") != pl.col("b"))
    (folder / "model.toml").write_text(MODEL.format(slice=slice_))
    people = pl.concat([log["a"], log["b"]]).unique().to_frame("id")
    people.with_columns(opened=START.date(), authority=pl.lit("public data")).write_csv(folder / "suspects.csv")
    contacts = log.with_columns(time=START + pl.duration(seconds="seconds"), channel=pl.lit("messages"))
    contacts.drop("seconds").write_csv(folder / "contacts.csv", datetime_format="%Y-%m-%dT%H:%M:%SZ")
    return folder


def halves(folder: Path, extras: tuple[str, ...] = EXTRAS) -> tuple[testing.Backtest, str, float]:
    """The backtest of the second half, the model file fitted on the first, and the CPU seconds that took."""
    began = time.process_time()
    model, facts = read_case(folder)
    last = fitting.last_observed(model, facts.contacts)
    fitted = fitting.fit(model, facts, last // 2, lambda warning: None, extras)
    text = fitting.rewritten((folder / "model.toml").read_text(), model, fitted)
    seconds = time.process_time() - began
    return testing.backtest(parse_model(text), facts, last // 2 + 1, last), text, seconds


def p_active_errors(folder: Path, text: str) -> list[float]:
    """Brier scores of the second half's p_active, as a forecast that the next AHEAD slices average over the threshold.

    They are of the paper's model, then of the fitted one without tempering and with it.
    """
    paper, facts = read_case(folder)
    last, errors = fitting.last_observed(paper, facts.contacts), []
    for model in (paper, *(with_ties(parse_model(text), tempered=on) for on in (False, True))):
        steps = list(step_ties(model, facts, 1, last))
        squares = []
        for step in steps[last // 2 : last - AHEAD]:
            ahead = np.mean([later.s[:, 0] for later in steps[step.number : step.number + AHEAD]], axis=0)
            squares.append((p_active(model, step.posterior) - (ahead > model.ties.threshold))[step.live] ** 2)
        errors.append(float(np.concatenate(squares).mean()))
    return errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--ablate", action="store_true", help="what each extra key gives by itself")
    arguments = parser.parse_args()
    variants = {"no extra key": (), **{name: (name,) for name in EXTRAS}, "all": EXTRAS}
    heads = ["forecasts", "paper", "running mean", "weighted mean", "fitted", "within 50%, 90%", "fit, CPU s"]
    heads = [*variants, "Brier: paper, untempered, tempered"] if arguments.ablate else heads
    print(f"| data | {' | '.join(heads)} |\n{'| --- ' * (len(heads) + 1)}|")
    for name in SETS:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                folder = write_folder(name, arguments.data, Path(scratch))
            except FileNotFoundError:
                print(f"| {name} | not found |")
                continue
            if arguments.ablate:
                fits = [halves(folder, extras) for extras in variants.values()]
                cells = [f"{result.scores[testing.THIS].loss:.4f}" for result, _, _ in fits]
                cells.append(", ".join(f"{error:.4f}" for error in p_active_errors(folder, fits[-1][1])))
            else:
                result, _, seconds = halves(folder)
                fitted, *rivals = result.scores.values()
                cells = [f"{fitted.forecasts:,}", *(f"{s.loss:.4f} ({s.surprises:.1f})" for s in [*rivals, fitted])]
                cells += [f"{fitted.within_50:.3f}, {fitted.within_90:.3f}", f"{seconds:.0f}"]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
