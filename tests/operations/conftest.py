import pytest

from tests.cases import random_case
from tests.operations.scene import BEFORE, assert_matches, rows_of
from tests.services import Cli, empty


@pytest.fixture(scope="session")
def case(tmp_path_factory):
    return random_case(tmp_path_factory.mktemp("case"), seed=9)


@pytest.fixture(scope="session")
def victim(case):
    """Someone on the list throughout, who has activities."""
    throughout = {row["id"] for row in rows_of(case.folder / "suspects.csv")[:4]}
    return min(throughout & {row["suspect"] for row in rows_of(case.folder / "activities.csv")})


@pytest.fixture(scope="session")
def undisturbed(services, case):
    empty(services)
    cli = Cli(services.home)
    cli("import", case.folder)
    cli("update", "--until", case.end_of(BEFORE))
    cli("update", "--until", case.until)
    return assert_matches(cli, case)
