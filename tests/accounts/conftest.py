import pytest

from forewarn.casework.access import Desk
from forewarn.settings import Settings


@pytest.fixture
def owner(tmp_path):
    """The owner's desk in a home that has the SQL store and no service."""
    return Desk.local(Settings(tmp_path, {"FOREWARN_AUDIT_KEY": "key"}))
