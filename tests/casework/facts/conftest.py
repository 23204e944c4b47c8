import pytest

from tests.casework.facts.support import SUSPECTS, folder_of
from tests.services import Cli


@pytest.fixture
def run(settings):
    """The command line with Neo4j alone, for tests that need no update."""
    return Cli(settings.home)


@pytest.fixture
def load(run, tmp_path):
    """Imports some text as a file, into a home that already has the model and p1 to p4 (import 1)."""
    run("import", folder_of(tmp_path / "case", suspects=SUSPECTS))

    def load(kind, text, *options, code=0):
        (tmp_path / f"{kind}.csv").write_text(text)
        return run("import", tmp_path / f"{kind}.csv", *options, code=code)

    return load
