"""Runs `forewarn` in a process of its own, as a user does, and says what that took."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import click


class Spent(NamedTuple):
    seconds: float
    megabytes: float  # the peak of resident memory


def run_command(home: Path, *arguments: object) -> Spent:
    began, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "forewarn", *map(str, arguments)]
    child = subprocess.Popen(command, env=os.environ | {"FOREWARN_HOME": str(home)}, stdout=subprocess.DEVNULL)
    # The peak is read while it runs, since a child's final account starts from its parent's.
    while child.poll() is None:
        _, found, rest = Path(f"/proc/{child.pid}/status").read_text().partition("VmHWM:")
        peak = int(rest.split()[0]) if found else peak
        time.sleep(0.01)
    if child.returncode:
        raise click.ClickException(f"`forewarn {arguments[0]}` failed.")
    return Spent(time.perf_counter() - began, peak / 1024)
