"""Changes and updates a small case while processes are killed and paused at random, on the real time-outs.

    python -m tests.soak --faults 100 --seed 1

Each round makes one change and one update, and up to three faults strike at random moments soon after it reaches a
random stage. A command that fails, dies or stalls is given again, as an operator would. After each round every export
must equal tests/reference.py on what has been acknowledged. The seed fixes the case, the changes and the faults, though
not where in the code each one lands.
"""

import os
import random
import shutil
import signal
import statistics
import tempfile
import time
from concurrent.futures import wait
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from types import SimpleNamespace

import click

from forewarn.casework.access import Desk
from forewarn.casework.admin import users
from forewarn.errors import ServiceError
from forewarn.local import services
from tests.cases import assert_agrees
from tests.services import HARMLESS, SMALL, Cli, start, wait_until
from tests.soak import clerk
from tests.soak.faults import STAGES, Fault, Saboteur, stage_of
from tests.soak.reader import Reader, exported, without
from tests.soak.story import Story

LONGEST_ROUND = 900


class Soak:
    def __init__(self, folder, seed):
        self.story = Story(folder / "case", seed, random.Random(seed))
        self.rng = random.Random(-seed)
        self.desk = Desk.local(start(folder / "home"))
        self.saboteur = Saboteur(folder / "home")
        self.clerks = [clerk.Clerk(), clerk.Clerk()]  # The second stands ready, since starting takes seconds.
        self.faults, self.recoveries = [], []

        cli = Cli(folder / "home")
        cli("import", self.story.opening.folder)
        cli("update", "--until", self.story.opening.until)
        self.expected = self.story.expected()
        users.add_user(self.desk, "reader", "an invented password", ["viewer"])
        self.reader = Reader(self.desk, cli("user", "token", "reader").out.strip())
        self.reader.allow([(self.expected, self.story.slice)])
        self.reader.start()

    def round(self, most):
        story, before, published, restricted = self.story, self.expected, self.story.slice, self.story.facts.restricted
        commands = story.advance()
        self.expected = story.expected()
        between = without(before, story.facts.restricted - restricted)
        after = [(self.expected, published), (self.expected, story.slice)]
        self.reader.allow([(before, published), (between, published), *after])

        faults = sorted((Fault.draw(self.rng) for _ in range(3)), key=lambda fault: fault.delay)[:most]
        stage = self.rng.choice(STAGES)
        began, stragglers = self._carry_out(commands, stage, list(faults))
        ended = time.monotonic()
        if struck := [fault for fault in faults if fault.struck]:
            self.faults += struck
            self.recoveries.append((ended - struck[-1].struck, ", ".join(map(str, struck))))
        for stalled, outcome in stragglers:  # Whatever they do on waking must change nothing.
            _succeeded(outcome)
            stalled.dismiss()
        self.verify()
        self.reader.allow(after[1:])
        click.echo(
            f"{len(self.faults):3} faults  slice {story.slice}  stage {stage}  {ended - began:5.1f} s  "
            f"{' and '.join(command.__name__ for command, *_ in commands)}: {', '.join(map(str, struck))}"
        )

    def _carry_out(self, commands, stage, faults):
        """Until each is acknowledged. A fault whose moment comes only afterwards never strikes."""
        assert self.clerks[0].process.is_running()
        began, reached, stragglers = time.monotonic(), None, []
        for command in commands:
            while True:
                acting = self.clerks[0]
                outcome = acting.begin(*command)
                while not (wait([outcome], 0.03).done or acting.struck):
                    assert time.monotonic() - began < LONGEST_ROUND, f"{command} never ends."
                    if not reached and stage_of(self.desk.graph) >= stage:
                        reached = time.monotonic()
                    if reached and faults and time.monotonic() - reached > faults[0].delay:
                        self.saboteur.strike(faults.pop(0), acting)
                if acting.struck:
                    stragglers.append((acting, outcome))
                    self.clerks = [self.clerks[1], clerk.Clerk()]
                elif _succeeded(outcome):
                    break
                else:
                    time.sleep(1)
        return began, stragglers

    def verify(self):
        def read():
            try:
                return {table: exported(self.desk, table, history=True) for table in self.expected}
            except ServiceError:
                return time.sleep(1)

        assert_agrees(SimpleNamespace(**self.expected), **wait_until(read, "the exports", LONGEST_ROUND))
        if self.reader.faults:
            raise self.reader.faults[0]

    def finish(self):
        self.saboteur.resume_all()
        settings = self.desk.settings
        wait_until(lambda: all(one.healthy for one in services.status(settings).values()), "every service to be back")
        self.verify()
        Cli(settings.home)("audit", "verify")
        counts, (slowest, cause) = self.reader.counts, max(self.recoveries)
        assert counts["whole"]
        click.echo(
            f"{len(self.faults)} faults, {sum(bool(fault.pause) for fault in self.faults)} of them pauses, in "
            f"{len(self.recoveries)} rounds. The exports equalled the reference after every round.\n"
            f"The reader had {counts['whole']} whole answers, {counts['refused']} refusals, and nothing half done.\n"
            f"From a round's last fault until its work was published: "
            f"median {statistics.median(seconds for seconds, _ in self.recoveries):.0f} s, "
            f"slowest {slowest:.0f} s ({cause})."
        )

    def stop(self):
        self.reader.stopped.set()
        self.saboteur.resume_all()
        for each in self.clerks:
            each.process.kill()


def _succeeded(outcome):
    """A command may die, or say that a service failed. Any other error is a fault of the product."""
    try:
        outcome.result(LONGEST_ROUND)
    except (ServiceError, BrokenProcessPool) as error:
        click.echo(f"    {str(error)[:150]}")
        return False
    return True


@click.command(help=__doc__)
@click.option("--faults", default=100, show_default=True, type=click.IntRange(1))
@click.option("--seed", default=1, show_default=True)
def main(faults, seed):
    folder = Path(tempfile.mkdtemp(prefix="forewarn-soak-"))
    for name in [name for name in os.environ if name.startswith("FOREWARN_") and name not in HARMLESS]:
        del os.environ[name]
    os.environ.update(SMALL, FOREWARN_HOME=str(folder / "home"), FOREWARN_SHARDS="2")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no service is left behind
    click.echo(f"The home and its logs are in {folder}, which stays if the soak fails.")
    try:
        soak = Soak(folder, seed)
        try:
            while len(soak.faults) < faults:
                soak.round(faults - len(soak.faults))
            soak.finish()
        finally:
            soak.stop()
    finally:
        services.down(folder / "home")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
