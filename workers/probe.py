"""A container's health check: `python -m forewarn_workers.probe NAME` fails unless that worker gets a task done."""

import sys

from forewarn.errors import ServiceError
from forewarn.local.health import probe_worker
from forewarn.settings import Settings

if __name__ == "__main__":
    try:
        probe_worker(Settings.load(), *sys.argv[1:2])
    except ServiceError as error:
        sys.exit(str(error))
