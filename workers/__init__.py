"""The Celery app, its tasks and its schedule."""

import os

# The processes already fill the cores, so these libraries' own threads would only spin. They read this on import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("POLARS_MAX_THREADS", "1")
