"""The soak's commands. They run in a process of their own, which can be killed, and each is safe to repeat."""

import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor

import psutil

from forewarn.casework.access import Desk
from forewarn.casework.facts import corrections, imports, uploads
from forewarn.casework.privacy import restriction
from forewarn.casework.running import runs
from forewarn.casework.views import observations
from forewarn.errors import InputError, ServiceError
from forewarn.intake.options import Options


class Clerk:
    def __init__(self):
        self._pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        self._pid = self._pool.submit(_pid)
        self.struck = False

    @property
    def process(self):
        return psutil.Process(self._pid.result())

    def begin(self, command, *arguments):
        return self._pool.submit(command, *arguments)

    def dismiss(self):
        self._pool.shutdown(wait=False, cancel_futures=True)


def _pid():
    """Naming this function has the process import this module, and so be ready."""
    return os.getpid()


def _unless_done(words, do, *arguments):
    try:
        do(Desk.local(), *arguments)
    except InputError as error:
        if not any(word in str(error) for word in words):
            raise


def import_file(file):
    imports.import_path(Desk.local(), file)


def upload(file):
    desk = Desk.local()
    with file.open("rb") as opened:
        token = uploads.upload(desk, file.name, opened).token
    uploads.start(desk, token, Options())
    while not (result := uploads.result(desk, token)):
        time.sleep(0.2)
    if result.error:
        raise ServiceError(result.error)


def undo(name):
    desk = Desk.local()
    for one in imports.list_imports(desk, limit=1000):
        if one.file == name and one.state in ("done", "undoing"):
            _unless_done(["taken back"], imports.undo_import, one.id)


def retract(suspect, identity, retracted):
    (number,) = observations.table(Desk.local(), suspect, limit=1000).filter(id=identity)["number"]
    do = corrections.retract if retracted else corrections.reinstate
    _unless_done(["is already", "is not retracted"], do, suspect, number, "soak")


def restrict(suspect, restricted):
    do = restriction.restrict if restricted else restriction.lift
    _unless_done(["restricted already", "is not restricted"], do, suspect, "soak")


def update(until):
    runs.update(Desk.local(), until)


def request_update(until):
    """As the page does. Only a run that shows as failed is tried again: a request must never just vanish."""
    desk = Desk.local()
    runs.request_update(desk, until)
    while desk.graph.rows("schedule/requests"):
        time.sleep(0.2)
    if runs.runs(desk, 1)[0].error:
        update(until)
