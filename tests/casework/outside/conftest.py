from tests.casework.facts.conftest import load, run  # noqa: F401
