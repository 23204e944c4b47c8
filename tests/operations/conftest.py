import pytest

from tests.cases import random_case


@pytest.fixture(scope="session")
def case(tmp_path_factory):
    return random_case(tmp_path_factory.mktemp("case"), seed=9)
